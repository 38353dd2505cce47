"""Any solver over any instances: one job for each instance, run and seed."""

from hvrp.pipeline.jobs import runs as solver_runs


localrules:
    runs,
    runs_pdf,


use rule bound as solver_run with:
    input:
        runner.inputs(solver_runs.run_job),
    output:
        paths.RUN,
    log:
        paths.RUN.replace(".json", ".log"),
    threads: runner.threads(solver_runs.run_job)
    resources:
        **runner.resources(solver_runs.run_job),


use rule small_tables as runs with:
    input:
        runner.report("runs", solver_runs.run_jobs(study, study.run_sets["own"])),
    output:
        paths.record("runs"),
        paths.runs_csv("own"),
        paths.RUN_FINDINGS,
        outputs.tables("runs", "tex", "md"),
        outputs.figures("runs", "pdf"),
        report(outputs.tables("runs", "html"), caption="../report/runs.rst", category="Runs"),
        report(outputs.figures("runs", "png"), caption="../report/runs.rst", category="Runs"),
    log:
        paths.log("runs"),


use rule small_tables as runs_pdf with:
    input:
        runner.report("runs_pdf", rules.runs.output),
    output:
        paths.record("runs_pdf"),
        paths.document("runs"),
    log:
        paths.log("runs_pdf"),

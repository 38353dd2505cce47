"""The paper's open questions. Nothing here is part of the default run."""

from hvrp.pipeline.jobs import beyond

runs_beyond = [solver_runs.run_jobs(study, each) for each in study.runs_beyond]


localrules:
    beyond,


use rule bound as experiment with:
    input:
        runner.inputs(beyond.job),
    output:
        beyond.RESULT,
    log:
        beyond.RESULT.replace(".json", ".log"),
    threads: runner.threads(beyond.job)
    resources:
        **runner.resources(beyond.job),


use rule small_tables as beyond with:
    input:
        runner.report("beyond", beyond.results(study).values(), *runs_beyond),
    output:
        paths.record("beyond"),
        paths.runs_csv("beyond"),
        outputs.tables("beyond", "tex", "md"),
        outputs.figures("beyond", "pdf"),
        report(outputs.tables("beyond", "html"), caption="../report/beyond.rst", category="Beyond the paper"),
        report(outputs.figures("beyond", "png"), caption="../report/beyond.rst", category="Beyond the paper"),
    log:
        paths.log("beyond"),

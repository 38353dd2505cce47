"""The paper's open questions. Nothing here is part of the default run."""

from hvrp.pipeline import beyond


# Numba compiles once, here, and not within a job's time limit.
rule compile_kernels:
    output:
        touch("results/beyond/compiled"),
    log:
        layout.log("compile_kernels"),
    params:
        code=fingerprints.SEARCH,
    run:
        processes.hvrp(["solve", "golden04"], log[0])
        processes.hvrp(["bound", "golden03", "--method=cuts"], log[0])


rule experiment:
    input:
        rules.compile_kernels.output,
    output:
        result=beyond.RESULT,
    log:
        beyond.RESULT.replace(".json", ".log"),
    params:
        code=fingerprints.SEARCH,
        data=lambda wildcards: beyond.fingerprint(wildcards.instance),
        arguments=lambda wildcards: beyond.arguments(settings, **wildcards),
    # These jobs run against the clock, so each needs a real core to itself.
    threads: lambda wildcards: beyond.threads(workflow.cores)
    resources:
        mem_mb=2000,
        runtime=beyond.minutes(settings),
    run:
        processes.hvrp(params.arguments, log[0])


use rule small_tables as beyond with:
    input:
        layout.SETTINGS,
        beyond.results(settings),
    output:
        contents.tables("beyond", "tex", "md"),
        contents.figures("beyond", "pdf"),
        report(contents.tables("beyond", "html"), caption="../report/beyond.rst", category="Beyond the paper"),
        report(contents.figures("beyond", "png"), caption="../report/beyond.rst", category="Beyond the paper"),
    log:
        layout.log("beyond"),
    params:
        step="beyond",
        code=fingerprints.FIGURES,

"""The paper's open questions. Nothing here is part of the default run."""

from hvrp.pipeline import beyond


rule experiment:
    output:
        result=beyond.RESULT,
    log:
        beyond.RESULT.replace(".json", ".log"),
    params:
        code=fingerprints.SEARCH,
        data=lambda wildcards: beyond.fingerprint(wildcards.instance),
        arguments=lambda wildcards: beyond.arguments(settings, **wildcards),
    # These jobs run against the clock, so each worker needs a real core to itself.
    threads: lambda wildcards: beyond.threads(workflow.cores, beyond.workers_of(wildcards.experiment))
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: beyond.minutes(settings, wildcards.experiment),
    run:
        processes.hvrp(beyond.with_workers(params.arguments, threads, workflow.cores), log[0])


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

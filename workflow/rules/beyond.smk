"""The paper's open questions. Nothing here is part of the default run."""

from hvrp.pipeline import beyond


localrules:
    beyond,


# Numba compiles once, here, and not within a job's time limit.
rule compile_kernels:
    input:
        layout.EXTENSION_CODE,
    output:
        touch("results/beyond/compiled"),
    log:
        "results/logs/compile_kernels.log",
    params:
        hvrp=layout.HVRP,
    conda:
        layout.ENVIRONMENT
    shell:
        "({params.hvrp} solve golden04 && {params.hvrp} bound golden03 --method cuts) >{log:q} 2>&1"


rule experiment:
    input:
        rules.compile_kernels.output,
        data=lambda wildcards: beyond.files(wildcards.instance),
        code=layout.MODEL_CODE + layout.EXTENSION_CODE,
    output:
        result=beyond.RESULT,
    log:
        beyond.RESULT.replace(".json", ".log"),
    params:
        hvrp=layout.HVRP,
        arguments=lambda wildcards: beyond.arguments(settings, **wildcards),
    # These jobs run against the clock, so each needs a real core to itself.
    threads: lambda wildcards: beyond.threads(workflow.cores)
    resources:
        mem_mb=2000,
        runtime=beyond.minutes(settings),
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.hvrp} {params.arguments} {output.result:q} >{log:q} 2>&1 || test $? -eq 3"


rule beyond:
    input:
        layout.SETTINGS,
        beyond.results(settings),
        layout.PUBLISHED,
        code=layout.FIGURE_CODE,
    output:
        layout.tables("beyond", "tex", "md"),
        layout.figures("beyond", "pdf"),
        report(layout.tables("beyond", "html"), caption="../report/beyond.rst", category="Beyond the paper"),
        report(layout.figures("beyond", "png"), caption="../report/beyond.rst", category="Beyond the paper"),
    log:
        "results/logs/beyond.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.step} answers beyond 2>{log:q}"

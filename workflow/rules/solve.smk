"""One job for each instance, stage and formulation."""


localrules:
    record_settings,
    collect,


rule bound:
    input:
        data=lambda wildcards: settings.job(**wildcards).subject.files,
        # Snakemake does not see edits to an imported package.
        code=layout.MODEL_CODE,
    output:
        result=layout.BOUND,
    log:
        layout.BOUND.replace(".json", ".log"),
    params:
        hvrp=layout.HVRP,
        arguments=lambda wildcards: settings.job(**wildcards).arguments,
    resources:
        mem_mb=lambda wildcards, attempt: attempt * settings.job(**wildcards).memory_mb,
        runtime=lambda wildcards, attempt: attempt * settings.job(**wildcards).minutes,
    group:
        lambda wildcards: settings.job(**wildcards).cluster_group
    conda:
        layout.ENVIRONMENT
    shell:
        # Exit code 3, a stopped solve, is a result too.
        "{params.hvrp} bound --output {output.result:q} {params.arguments} >{log:q} 2>&1"
        " || test $? -eq 3"


rule record_settings:
    output:
        layout.SETTINGS,
    log:
        "results/logs/record_settings.log",
    params:
        config=settings.config,
    run:
        settings.save()


rule collect:
    input:
        layout.SETTINGS,
        settings.results("small", "large"),
        code=layout.TABLE_CODE,
    output:
        report(layout.BOUNDS_CSV, caption="../report/bounds.rst", category="Data"),
    log:
        "results/logs/collect.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.step} collect paper 2>{log:q}"

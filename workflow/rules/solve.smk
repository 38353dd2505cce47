"""One job for each instance, stage and formulation."""


rule bound:
    input:
        lambda wildcards: settings.job(**wildcards).inputs,
    output:
        result=layout.BOUND,
    log:
        layout.BOUND.replace(".json", ".log"),
    params:
        code=fingerprints.LP,
        data=lambda wildcards: settings.job(**wildcards).subject.fingerprint,
        arguments=lambda wildcards: settings.job(**wildcards).arguments,
    resources:
        mem_mb=lambda wildcards, attempt: attempt * settings.job(**wildcards).memory_mb,
        runtime=lambda wildcards, attempt: attempt * settings.job(**wildcards).minutes,
    group:
        lambda wildcards: settings.job(**wildcards).cluster_group
    run:
        processes.hvrp(params.arguments, log[0])


rule record_settings:
    output:
        layout.SETTINGS,
    log:
        layout.log("record_settings"),
    params:
        config=settings.config,
    localrule: True
    run:
        settings.save()

"""One job for each instance, stage and formulation."""


# Every rule that solves is a copy of this one.
rule bound:
    input:
        runner.inputs(bounds.bound_job),
    output:
        paths.BOUND,
    log:
        paths.BOUND.replace(".json", ".log"),
    threads: runner.threads(bounds.bound_job)
    resources:
        **runner.resources(bounds.bound_job),
    run:
        runner.run(output[0], log[0], threads)


rule record_settings:
    input:
        runner.config_inputs,
    output:
        paths.SETTINGS,
    log:
        paths.log("record_settings"),
    localrule: True
    run:
        study.save()

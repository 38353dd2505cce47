"""The user's own instances and stages. Their LPs are jobs of the rule `bound`."""


rule upper_bound:
    input:
        lambda wildcards: settings.solve_job(**wildcards).subject.files,
    output:
        layout.ROUTES,
    log:
        layout.ROUTES.replace(".json", ".log"),
    params:
        code=fingerprints.SEARCH,
        data=lambda wildcards: settings.solve_job(**wildcards).subject.fingerprint,
        arguments=lambda wildcards: settings.solve_job(**wildcards).arguments,
    threads: lambda wildcards: beyond.threads(workflow.cores, beyond.WORKERS)
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: settings.solve_job(**wildcards).minutes,
    run:
        processes.hvrp(beyond.with_workers(params.arguments, threads, workflow.cores), log[0])


use rule small_tables as own_tables with:
    input:
        layout.SETTINGS,
        lambda wildcards: settings.own_inputs(),
    output:
        layout.OWN_BOUNDS_CSV,
        layout.OWN_FINDINGS,
        contents.tables("own", "tex", "md"),
        report(contents.tables("own", "html"), caption="../report/own.rst", category="Own instances"),
    log:
        layout.log("own_tables"),
    params:
        step="own_tables",
        code=fingerprints.TABLES,


use rule small_tables as own_figures with:
    input:
        layout.SETTINGS,
        lambda wildcards: settings.own_inputs(),
    output:
        contents.figures("own", "pdf"),
        report(contents.figures("own", "png"), caption="../report/own.rst", category="Own instances"),
    log:
        layout.log("own_figures"),
    params:
        step="own_figures",
        code=fingerprints.FIGURES,


rule own:
    input:
        rules.own_tables.output,
        rules.own_figures.output,


use rule small_tables as own_pdf with:
    input:
        rules.own.input,
    output:
        layout.document("own"),
    log:
        layout.log("own_pdf"),
    params:
        step="own_pdf",
        code=fingerprints.TABLES,

"""The user's own instances and stages. Their LPs are jobs of the rule `bound`."""


localrules:
    own_tables,
    own_figures,
    own_pdf,


use rule bound as upper_bound with:
    input:
        runner.inputs(bounds.upper_bound_job),
    output:
        paths.ROUTES,
    log:
        paths.ROUTES.replace(".json", ".log"),
    threads: runner.threads(bounds.upper_bound_job)
    resources:
        **runner.resources(bounds.upper_bound_job),


use rule small_tables as own_tables with:
    input:
        runner.report("own_tables", own_jobs),
    output:
        paths.record("own_tables"),
        paths.OWN_BOUNDS_CSV,
        paths.OWN_FINDINGS,
        outputs.tables("own", "tex", "md"),
        report(outputs.tables("own", "html"), caption="../report/own.rst", category="Own instances"),
    log:
        paths.log("own_tables"),


use rule small_tables as own_figures with:
    input:
        runner.report("own_figures", own_jobs),
    output:
        paths.record("own_figures"),
        outputs.figures("own", "pdf"),
        report(outputs.figures("own", "png"), caption="../report/own.rst", category="Own instances"),
    log:
        paths.log("own_figures"),


rule own:
    input:
        rules.own_tables.output,
        rules.own_figures.output,
        rules.runs.output if study.has_runs else [],


use rule small_tables as own_pdf with:
    input:
        runner.report("own_pdf", rules.own.input),
    output:
        paths.record("own_pdf"),
        paths.document("own"),
    log:
        paths.log("own_pdf"),

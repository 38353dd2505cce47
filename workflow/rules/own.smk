"""The same tables and figures for the user's own instances."""


use rule small_tables as own_tables with:
    input:
        layout.SETTINGS,
        lambda wildcards: settings.results("own"),
    output:
        layout.OWN_BOUNDS_CSV,
        layout.tables("own", "tex", "md"),
        report(layout.tables("own", "html"), caption="../report/own.rst", category="Own instances"),
    log:
        layout.log("own_tables"),
    params:
        step="own_tables",
        code=fingerprints.TABLES,


use rule small_tables as own_figures with:
    input:
        layout.SETTINGS,
        lambda wildcards: settings.results("own"),
    output:
        layout.figures("own", "pdf"),
        report(layout.figures("own", "png"), caption="../report/own.rst", category="Own instances"),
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

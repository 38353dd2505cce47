"""The same tables and figures for the user's own instances."""


localrules:
    own_tables,
    own_figures,
    own_pdf,


rule own_tables:
    input:
        layout.SETTINGS,
        lambda wildcards: settings.results("own"),
        code=layout.TABLE_CODE,
    output:
        layout.OWN_BOUNDS_CSV,
        layout.tables("own", "tex", "md"),
        report(layout.tables("own", "html"), caption="../report/own.rst", category="Own instances"),
    log:
        "results/logs/own_tables.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "({params.step} collect own && {params.step} tables own) 2>{log:q}"


rule own_figures:
    input:
        layout.SETTINGS,
        lambda wildcards: settings.results("own"),
        code=layout.FIGURE_CODE,
    output:
        layout.figures("own", "pdf"),
        report(layout.figures("own", "png"), caption="../report/own.rst", category="Own instances"),
    log:
        "results/logs/own_figures.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.step} figures own 2>{log:q}"


rule own:
    input:
        rules.own_tables.output,
        rules.own_figures.output,


rule own_pdf:
    input:
        rules.own.input,
        code=layout.DOCUMENT_CODE,
    output:
        layout.document("own"),
    log:
        "results/logs/own_pdf.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.step} pdf own 2>&1 | tee {log:q}"

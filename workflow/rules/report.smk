"""The paper's tables and figures, and the comparison with it."""


localrules:
    small_tables,
    large_tables,
    small_figures,
    large_figures,
    compare,
    check,
    provenance,
    pdf,


rule small_tables:
    input:
        layout.SETTINGS,
        settings.results("small"),
        code=layout.TABLE_CODE,
    output:
        layout.tables("small", "tex", "md"),
        report(layout.tables("small", "html"), caption="../report/small_tables.rst", category="Tables"),
    log:
        "results/logs/small_tables.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.step} tables small 2>{log:q}"


rule large_tables:
    input:
        layout.SETTINGS,
        settings.results("large"),
        layout.PUBLISHED,
        code=layout.TABLE_CODE,
    output:
        layout.tables("large", "tex", "md"),
        report(layout.tables("large", "html"), caption="../report/large_tables.rst", category="Tables"),
    log:
        "results/logs/large_tables.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.step} tables large 2>{log:q}"


rule small_figures:
    input:
        layout.SETTINGS,
        settings.results("small"),
        layout.PUBLISHED,
        code=layout.FIGURE_CODE,
    output:
        layout.figures("small", "pdf"),
        report("reports/figures/gap_by_stage.png", caption="../report/gap_by_stage.rst", category="Figures"),
    log:
        "results/logs/small_figures.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.step} figures small 2>{log:q}"


rule large_figures:
    input:
        layout.SETTINGS,
        settings.results("large"),
        layout.PUBLISHED,
        code=layout.FIGURE_CODE,
    output:
        layout.figures("large", "pdf"),
        report("reports/figures/gap_by_instance.png", caption="../report/gap_by_instance.rst", category="Figures"),
        report("reports/figures/gap_vs_time.png", caption="../report/gap_vs_time.rst", category="Figures"),
    log:
        "results/logs/large_figures.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.step} figures large 2>{log:q}"


rule small:
    input:
        rules.small_tables.output,
        rules.small_figures.output,


rule large:
    input:
        rules.large_tables.output,
        rules.large_figures.output,


# Apart from `check`, because Snakemake deletes the outputs of a job that fails.
rule compare:
    input:
        layout.SETTINGS,
        settings.results("small", "large"),
        layout.PUBLISHED,
        code=layout.TABLE_CODE,
    output:
        report(layout.COMPARISON, caption="../report/comparison.rst", category="Comparison"),
    log:
        "results/logs/compare.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.step} compare paper 2>{log:q}"


rule provenance:
    input:
        layout.SETTINGS,
        lambda wildcards: settings.results("small", "large", "own"),
        layout.PUBLISHED,
        code=layout.TABLE_CODE,
    output:
        report(layout.PROVENANCE, caption="../report/provenance.rst", category="Data"),
    log:
        "results/logs/provenance.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.step} provenance paper 2>{log:q}"


# It waits for the tables and figures, so that they exist when it fails.
rule check:
    input:
        rules.compare.output,
        rules.collect.output,
        rules.small.input,
        rules.large.input,
    output:
        layout.VERDICT,
    log:
        "results/logs/check.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.step} check paper 2>&1 | tee {log:q}"


rule pdf:
    input:
        rules.small.input,
        rules.large.input,
        code=layout.DOCUMENT_CODE,
    output:
        layout.document("paper"),
    log:
        "results/logs/pdf.log",
    params:
        step=layout.STEP,
    conda:
        layout.ENVIRONMENT
    shell:
        "{params.step} pdf paper 2>&1 | tee {log:q}"

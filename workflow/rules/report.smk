"""The paper's tables and figures, and the comparison with it."""


# Every rule that reports is a copy of this one. Its step is a case of hvrp/pipeline/steps.py.
rule small_tables:
    input:
        layout.SETTINGS,
        settings.results("small"),
    output:
        contents.tables("small", "tex", "md"),
        report(contents.tables("small", "html"), caption="../report/small_tables.rst", category="Tables"),
    log:
        layout.log("small_tables"),
    params:
        step="small_tables",
        code=fingerprints.TABLES,
    localrule: True
    run:
        processes.step(params.step, log[0])


use rule small_tables as large_tables with:
    input:
        layout.SETTINGS,
        settings.results("large"),
    output:
        contents.tables("large", "tex", "md"),
        report(contents.tables("large", "html"), caption="../report/large_tables.rst", category="Tables"),
    log:
        layout.log("large_tables"),
    params:
        step="large_tables",
        code=fingerprints.TABLES,


use rule small_tables as small_figures with:
    input:
        layout.SETTINGS,
        settings.results("small"),
    output:
        contents.figures("small", "pdf"),
        report("reports/figures/gap_by_stage.png", caption="../report/gap_by_stage.rst", category="Figures"),
    log:
        layout.log("small_figures"),
    params:
        step="small_figures",
        code=fingerprints.FIGURES,


use rule small_tables as large_figures with:
    input:
        layout.SETTINGS,
        settings.results("large"),
    output:
        contents.figures("large", "pdf"),
        report("reports/figures/gap_by_instance.png", caption="../report/gap_by_instance.rst", category="Figures"),
        report("reports/figures/gap_vs_time.png", caption="../report/gap_vs_time.rst", category="Figures"),
    log:
        layout.log("large_figures"),
    params:
        step="large_figures",
        code=fingerprints.FIGURES,


rule small:
    input:
        rules.small_tables.output,
        rules.small_figures.output,


rule large:
    input:
        rules.large_tables.output,
        rules.large_figures.output,


# Apart from `check`, because Snakemake deletes the outputs of a job that fails.
use rule small_tables as compare with:
    input:
        layout.SETTINGS,
        settings.results("small", "large"),
    output:
        report(layout.BOUNDS_CSV, caption="../report/bounds.rst", category="Data"),
        report(layout.COMPARISON, caption="../report/comparison.rst", category="Comparison"),
    log:
        layout.log("compare"),
    params:
        step="compare",
        code=fingerprints.TABLES,


rule collect:
    input:
        layout.BOUNDS_CSV,


use rule small_tables as provenance with:
    input:
        layout.SETTINGS,
        settings.results("small", "large"),
        lambda wildcards: settings.own_inputs(),
    output:
        report(layout.PROVENANCE, caption="../report/provenance.rst", category="Data"),
    log:
        layout.log("provenance"),
    params:
        step="provenance",
        code=fingerprints.TABLES,


# It waits for the tables and figures, so that they exist when it fails.
use rule small_tables as check with:
    input:
        rules.compare.output,
        rules.small.input,
        rules.large.input,
    output:
        layout.VERDICT,
    log:
        layout.log("check"),
    params:
        step="check",
        code=fingerprints.TABLES,


use rule small_tables as pdf with:
    input:
        rules.small.input,
        rules.large.input,
        layout.LEDGER,
    output:
        layout.document("paper"),
    log:
        layout.log("pdf"),
    params:
        step="pdf",
        code=fingerprints.TABLES,

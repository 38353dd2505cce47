"""The paper's tables and figures, and the comparison with it."""

small_lps, large_lps = bounds.bound_jobs(study, "small"), bounds.bound_jobs(study, "large")
own_jobs = [*bounds.bound_jobs(study, "own"), *bounds.upper_bound_jobs(study)]


# A copy of a rule does not inherit `localrule`, so each file lists its own.
localrules:
    small_tables,
    large_tables,
    small_figures,
    large_figures,
    compare,
    provenance,
    check,
    pdf,


# Every rule that reports is a copy of this one. Its step is in hvrp/pipeline/reports/steps.py.
rule small_tables:
    input:
        runner.report("small_tables", small_lps),
    output:
        paths.record("small_tables"),
        outputs.tables("small", "tex", "md"),
        report(outputs.tables("small", "html"), caption="../report/small_tables.rst", category="Tables"),
    log:
        paths.log("small_tables"),
    threads: lambda wildcards: runner.untimed_threads
    run:
        runner.run(output[0], log[0])


use rule small_tables as large_tables with:
    input:
        runner.report("large_tables", large_lps),
    output:
        paths.record("large_tables"),
        outputs.tables("large", "tex", "md"),
        report(outputs.tables("large", "html"), caption="../report/large_tables.rst", category="Tables"),
    log:
        paths.log("large_tables"),


use rule small_tables as small_figures with:
    input:
        runner.report("small_figures", small_lps),
    output:
        paths.record("small_figures"),
        outputs.figures("small", "pdf"),
        report("reports/figures/gap_by_stage.png", caption="../report/gap_by_stage.rst", category="Figures"),
    log:
        paths.log("small_figures"),


use rule small_tables as large_figures with:
    input:
        runner.report("large_figures", large_lps),
    output:
        paths.record("large_figures"),
        outputs.figures("large", "pdf"),
        report("reports/figures/gap_by_instance.png", caption="../report/gap_by_instance.rst", category="Figures"),
        report("reports/figures/gap_vs_time.png", caption="../report/gap_vs_time.rst", category="Figures"),
    log:
        paths.log("large_figures"),


rule small:
    input:
        rules.small_tables.output,
        rules.small_figures.output,


rule large:
    input:
        rules.large_tables.output,
        rules.large_figures.output,


# This is not part of the rule `check`, because Snakemake deletes the outputs of a job that fails.
use rule small_tables as compare with:
    input:
        runner.report("compare", small_lps, large_lps),
    output:
        paths.record("compare"),
        report(paths.BOUNDS_CSV, caption="../report/bounds.rst", category="Data"),
        report(paths.COMPARISON, caption="../report/comparison.rst", category="Comparison"),
    log:
        paths.log("compare"),


rule collect:
    input:
        paths.BOUNDS_CSV,


use rule small_tables as provenance with:
    input:
        runner.report("provenance", small_lps, large_lps, own_jobs),
    output:
        paths.record("provenance"),
        report(paths.PROVENANCE, caption="../report/provenance.rst", category="Data"),
    log:
        paths.log("provenance"),


# It waits for the tables and figures, so that they exist when it fails.
use rule small_tables as check with:
    input:
        runner.report("check", rules.compare.output, rules.small.input, rules.large.input),
    output:
        paths.record("check"),
        paths.VERDICT,
    log:
        paths.log("check"),


use rule small_tables as pdf with:
    input:
        runner.report("pdf", rules.small.input, rules.large.input, paths.LEDGER),
    output:
        paths.record("pdf"),
        paths.document("paper"),
    log:
        paths.log("pdf"),

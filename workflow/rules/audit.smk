"""The paper's claims, a proof of each bound, and Table 10. Nothing here is part of the default run."""

evidence = [*small_lps, *large_lps, *reports.claim_files(), *reports.proof_files(study)]


localrules:
    ledger,
    audit,
    times,


use rule bound as claims with:
    input:
        runner.inputs(reports.claims_job),
    output:
        paths.CLAIMS,
    log:
        paths.CLAIMS.replace(".json", ".log"),
    threads: runner.threads(reports.claims_job)
    resources:
        **runner.resources(reports.claims_job),
    priority: 1  # They take the longest.


use rule bound as certificates with:
    input:
        runner.inputs(reports.certificates_job),
    output:
        paths.PROOFS,
        directory(paths.CERTIFICATES),
    log:
        paths.PROOFS.replace(".json", ".log"),
    threads: runner.threads(reports.certificates_job)
    resources:
        **runner.resources(reports.certificates_job),


# This is not part of the rule `audit`, because Snakemake deletes the outputs of a job that fails.
use rule small_tables as ledger with:
    input:
        runner.report("ledger", evidence),
    output:
        paths.record("ledger"),
        paths.LEDGER,
    log:
        paths.log("ledger"),


# `check` holds the cells of the tables that differ to their pinned values.
use rule small_tables as audit with:
    input:
        runner.report("audit", evidence, rules.ledger.output, rules.check.output),
    output:
        paths.record("audit"),
        paths.AUDIT_VERDICT,
    log:
        paths.log("audit"),


use rule small_tables as times with:
    input:
        runner.report("times", bounds.timed_jobs(study)),
    output:
        paths.record("times"),
        paths.TIME_FINDINGS,
        outputs.tables("times", "tex", "md", "html"),
        outputs.figures("times", "pdf", "png"),
    log:
        paths.log("times"),

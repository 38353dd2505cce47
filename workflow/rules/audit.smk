"""The paper's claims, a proof of each bound, and Table 10. Nothing here is part of the default run."""

from hvrp.pipeline import audit, times


use rule small_tables as claims with:
    input:
        [],
    output:
        audit.CLAIMS,
    log:
        audit.CLAIMS.replace(".json", ".log"),
    params:
        step="claims {part}",
        code=fingerprints.AUDIT,
    priority: 1  # They take the longest.


use rule small_tables as certificates with:
    input:
        layout.SETTINGS,
        lambda wildcards: audit.bounds_of(settings, wildcards.instance),
    output:
        audit.PROOFS,
        directory(audit.CERTIFICATES),
    log:
        audit.PROOFS.replace(".json", ".log"),
    params:
        step="certificates {instance}",
        code=fingerprints.AUDIT,


# Apart from `audit`, because Snakemake deletes the outputs of a job that fails.
use rule small_tables as ledger with:
    input:
        layout.SETTINGS,
        settings.results("small", "large"),
        audit.inputs(settings),
    output:
        layout.LEDGER,
    log:
        layout.log("ledger"),
    params:
        step="ledger",
        code=fingerprints.AUDIT,


# `check` holds the cells of the tables that differ to their pinned values.
use rule small_tables as audit with:
    input:
        rules.ledger.input,
        rules.ledger.output,
        rules.check.output,
    output:
        layout.AUDIT_VERDICT,
    log:
        layout.log("audit"),
    params:
        step="audit",
        code=fingerprints.AUDIT,


rule timed_bound:
    output:
        times.RESULT,
    log:
        times.RESULT.replace(".json", ".log"),
    params:
        code=fingerprints.LP,
        data=lambda wildcards: times.job(settings, **wildcards).subject.fingerprint,
        arguments=lambda wildcards: times.job(settings, **wildcards).arguments,
    threads: lambda wildcards: beyond.threads(workflow.cores)
    resources:
        mem_mb=lambda wildcards: times.job(settings, **wildcards).memory_mb,
        runtime=lambda wildcards: times.job(settings, **wildcards).minutes,
    run:
        processes.hvrp(params.arguments, log[0])


use rule small_tables as times with:
    input:
        layout.SETTINGS,
        times.results(settings),
    output:
        layout.TIME_FINDINGS,
        contents.tables("times", "tex", "md", "html"),
        contents.figures("times", "pdf", "png"),
    log:
        layout.log("times"),
    params:
        step="times",
        code=fingerprints.FIGURES,

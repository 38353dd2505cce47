# Snakemake looks for this beside the root Snakefile, where `profiles` links here.
scheduler: greedy
rerun-incomplete: true
show-failed-logs: true
# Or each job would start a Snakemake of its own.
force-use-threads: true

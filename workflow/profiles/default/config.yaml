# Snakemake looks for this beside the root Snakefile, where `profiles` links here.
scheduler: greedy
rerun-incomplete: true
show-failed-logs: true

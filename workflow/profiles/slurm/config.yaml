# snakemake --profile workflow/profiles/slurm. See docs/pipeline.md.
executor: slurm
jobs: 100
latency-wait: 30

# The most cores that one job may ask for.
cores: 64

# Add your site's values.
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition

# snakemake --profile workflow/profiles/slurm. See docs/cluster.md.
executor: slurm
jobs: 100
latency-wait: 30

# Short jobs go to Slurm twenty at a time, and run two at once there.
group-components:
  short: 20
cores: 2

# Add your site's values.
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition

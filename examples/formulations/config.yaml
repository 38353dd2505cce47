# snakemake --cores 8 own --configfile examples/formulations/config.yaml. See docs/tutorial.md.
families:
  - examples/formulations/single_flow.py
  - examples/formulations/multi_commodity.py
  - examples/formulations/capacity_indexed.py
own:
  instances: [golden03, golden04, golden05, golden06]
  stages:
    base: [1, 2, 3, 4, 5, 6, single-flow, multi-commodity, capacity-indexed]

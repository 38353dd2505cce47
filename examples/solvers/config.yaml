# snakemake --cores 8 runs --configfile examples/solvers/config.yaml. See docs/runs.md.
own:
  instances: [golden03, golden05, golden13]
  seeds: [1, 2]
  runs:
    hvrp: {time_limit: 5}
    HVRP6: {formulation: 6, time_limit: 5}
    PyVRP:
      command: ["{python}", examples/solvers/with_pyvrp.py, "{instance}", "{solution}", "{seconds}", "{seed}"]
      time_limit: 5

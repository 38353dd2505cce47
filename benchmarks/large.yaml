# Our routes beside PyVRP's, on the files in the folder large/. See docs/performance.md.
own:
  instances: [large]
  cited: benchmarks/best_known.csv
  seeds: [1, 2, 3]
  runs:
    hvrp: {cores: 2}
    PyVRP:
      command: ["{python}", examples/solvers/with_pyvrp.py, "{instance}", "{solution}", "{seconds}", "{seed}"]
      grace: 30

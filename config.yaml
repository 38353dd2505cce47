# What `snakemake` solves, and how. docs/pipeline.md has the details. An unknown key is an error.

# cbc (through PuLP) or highs.
solver: cbc

# true hands the solver each whole LP in one call: the same bounds, far more slowly.
literal: false

# Seconds for each job, or null. A stopped job shows as "stopped" in the tables.
time_limit: null

# Tables 1 to 7. Each stage lists the formulations to solve at it; [] leaves it out.
small:
  instances: [golden03, golden04, golden05, golden06]
  stages:
    base: [1, 2, 3, 4, 5, 6]
    covering: [1, 2, 3, 4, 5, 6]
    covering-by-type: [2, 3, 4, 5]
    subtour: [1, 2, 3, 4, 5, 6]
    multistar: [1, 2, 3, 4]
    lifted: [1, 2, 3, 4]

# Tables 8 to 10.
large:
  instances: [golden13, golden14, golden15, golden16, golden17, golden18, golden19, golden20]
  stages:
    lifted-no-multistar: [1, 2, 3, 4, 5, 6]

# Python files with your own families of inequalities and formulations. They are code, and are run.
families: []

# Your own stages, for own.stages below. docs/tutorial.md walks through one.
stages: {}
# stages:
#   with-no-return: {after: subtour, add: [no-return, "28:2,3,4"]}

# Your own instances get the same tables and figures, in reports/own/.
own:
  instances: []
  # instances:
  #   - file: examples/customers.csv
  #     fleet: examples/fleet.csv  # only with a CSV file of customers
  #     name: Town & country       # default: the file's name
  #     upper_bound: 700           # without one, the tables give bounds and not gaps
  #   - file: sets/*.vrp           # or a folder; a .sol file beside each gives its upper bound
  #     upper_bound: solve         # or search for routes, for solve_time_limit seconds
  #   - file: golden13
  #     variant: hvrp              # likewise rounding, distance_scale and decimal
  stages:
    base: [1, 2, 3, 4, 5, 6]
    covering: [1, 2, 3, 4, 5, 6]
    covering-by-type: [2, 3, 4, 5]
    subtour: [1, 2, 3, 4, 5, 6]
    multistar: [1, 2, 3, 4]
    lifted: [1, 2, 3, 4]
    lifted-no-multistar: [1, 2, 3, 4, 5, 6]
    # A formulation of your own goes into these lists by its name, as in base: [6, single-flow].
  solve_time_limit: 60
  # A CSV file of lower bounds and best known costs from other papers.
  cited: null
  # Solvers to compare on those instances, each with each seed. A command is a program, and is run.
  seeds: [1]
  runs: {}
  # runs:
  #   ours: {time_limit: 60}
  #   hvrp6: {formulation: 6, time_limit: 60}
  #   mine: {command: [./my-solver, "{instance}", "{solution}", "{seconds}", "{seed}"]}

# `snakemake beyond`: the paper's open questions. Not part of the default run.
beyond:
  instances: [golden03, golden04, golden05, golden06, golden13, golden14, golden15, golden16,
              golden17, golden18, golden19, golden20]
  # Those on which branch and cut solves all eight integer programs, and the best two.
  integer_instances: [golden03, golden04, golden05, golden06]
  larger_integer_instances: [golden13, golden14, golden15, golden16]
  # Seconds for each job.
  time_limits: {cuts: 60, routes: 60, solve: 1800, integer: 180, larger: 120}

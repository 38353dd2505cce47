"""Checks that two runs on different solvers agree on all 168 bounds.

python scripts/same_bounds.py results/bounds.csv other/results/bounds.csv
"""

import sys

import pandas as pd

JOBS, TOLERANCE = 168, 1e-5

first, second = (pd.read_csv(path) for path in sys.argv[1:])
both = first.merge(second, on=["instance", "formulation", "stage"])
difference = (both["lower_bound_x"] / both["lower_bound_y"] - 1).abs()
agreeing = int(((difference <= TOLERANCE) & (both["solver_x"] != both["solver_y"])).sum())
print(
    f"{agreeing} of {JOBS} bounds agree; the largest relative difference is {difference.max():.1e}"
)
sys.exit(agreeing != JOBS)

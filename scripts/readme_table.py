"""Checks that the README's Table 9 is the last run's, and prints the right one if it is not.

python scripts/readme_table.py
"""

import sys
from pathlib import Path

import pandas as pd

from hvrp.reporting.render import markdown_table
from hvrp.reporting.study import paper_number

cells = pd.read_csv("reports/comparison.csv").query("table == 9")
rows = [
    [
        "Ave" if instance == "average" else paper_number(instance),
        *(f"{cell.ours:.2f} / {cell.published:.2f}" for cell in row.itertuples()),
    ]
    for instance, row in cells.groupby("instance", sort=False)
]
table = markdown_table(["No.", *cells["column"].unique()], rows, ["left", *["right"] * 6])
if table not in Path("README.md").read_text(encoding="utf-8"):
    sys.exit(f"README.md does not hold this run's Table 9:\n\n{table}")
print("The README's Table 9 is this run's.")

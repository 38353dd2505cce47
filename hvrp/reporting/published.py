"""The published figures. They are compared with ours, and never enter a bound."""

from functools import cache

import pandas as pd

from hvrp.problem.bundled import GOLDEN

AVERAGE = "average"
# Table 8's column of Golden et al.'s lower bounds, which our radial bound reconstructs.
RADIAL_COLUMN = "golden_lower_bound"

# A cell of a table: its number, the family (in Table 7), the instance and the column.
Place = tuple[int, str, str, str]


@cache
def figures() -> dict[Place, float]:
    """Every number in the paper's ten tables."""
    found = {}
    for number in range(1, 11):
        for row in pd.read_csv(GOLDEN / "paper" / f"table{number:02}.csv").to_dict("records"):
            family, instance = row.pop("family", ""), row.pop("instance")
            for column, value in row.items():
                if pd.notna(value):
                    found[number, family, instance, str(column)] = float(value)
    return found


def figure(table: int, instance: str, column: str) -> float | None:
    return figures().get((table, "", instance, column))


def radial_bounds() -> dict[str, float]:
    """Our reconstruction of Table 8's lower bounds, as it was pinned."""
    return dict(pd.read_csv(GOLDEN / "radial_bounds.csv").itertuples(index=False))


def known_differences() -> dict[Place, tuple[float, str]]:
    """The cells where the stated model differs from the print: our pinned value, and why."""
    rows = pd.read_csv(GOLDEN / "known_differences.csv", keep_default_na=False).to_dict("records")
    return {
        (row["table"], row["family"], row["instance"], row["column"]): (
            row["pinned"],
            row["reason"],
        )
        for row in rows
    }

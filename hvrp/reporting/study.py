"""The results of many jobs, and the figures that the tables derive from them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any, NamedTuple

import pandas as pd

from hvrp.reporting import names
from hvrp.reporting.table import Cell, Label

# The blocks of Table 7: the stage that adds the family, and each formulation's stage before it.
IMPROVEMENTS = {
    "(24)": ("covering", dict.fromkeys((1, 2, 3, 4, 5, 6), "base")),
    "(25)": ("covering-by-type", dict.fromkeys((2, 3, 4, 5), "covering")),
    "(26)": ("subtour", {1: "covering", 2: "covering-by-type"}),
    "(27) and (29)": ("subtour", {**dict.fromkeys((3, 4, 5), "covering-by-type"), 6: "covering"}),
    "(35)": ("multistar", dict.fromkeys((3, 4), "subtour")),
    "Lifting": ("lifted", dict.fromkeys((1, 2, 3, 4), "multistar")),
}


class Facts(NamedTuple):
    customers: int | None
    types: int | None
    upper_bound: float | None


@dataclass(frozen=True, eq=False)
class Study:
    """`results` has a row for each job, and `facts` an entry for each instance."""

    results: pd.DataFrame
    facts: dict[str, Facts]
    is_paper: bool

    @cached_property
    def _rows(self) -> dict[tuple[str, str, int], dict[Any, Any]]:
        rows = self.results.to_dict("records")
        return {(row["instance"], row["stage"], row["formulation"]): row for row in rows}

    def cell(self, column: str, instance: str, stage: str, formulation: int) -> Cell:
        """A figure of a job that reached its optimum; for any other job, how it ended."""
        row = self._rows.get((instance, stage, formulation))
        if row is None:
            return None
        if row["status"] != "optimal":
            return str(row["status"])
        return None if pd.isna(row[column]) else float(row[column])

    def formulations(self, stage: str) -> list[int]:
        return sorted({formulation for _, at, formulation in self._rows if at == stage})

    def best_bound(self, instance: str) -> float | None:
        return self._best_bounds.get(instance)

    @cached_property
    def _best_bounds(self) -> dict[Any, float]:
        solved = self.results[self.results["status"] == "optimal"]
        return solved.groupby("instance")["lower_bound"].max().to_dict()

    def improvement(self, family: str, instance: str, formulation: int) -> Cell:
        """The share of the gap, in percent, that a family closes."""
        stage, earlier = IMPROVEMENTS[family]
        if formulation not in earlier:
            return None
        before, after = (
            self.cell("gap", instance, at, formulation) for at in (earlier[formulation], stage)
        )
        if isinstance(before, float) and isinstance(after, float):
            return 100 * (before - after) / before if before > 1e-6 else None
        if before is None or after is None:
            return None
        return before if isinstance(before, str) else after

    def label(self, instance: str) -> Label:
        """For tables."""
        return self._labels[instance]

    def plot_label(self, instance: str) -> str:
        return self._short(names.IN_PLOTS)[instance]

    @cached_property
    def _labels(self) -> dict[str, Label]:
        return {
            name: Label(short if self.is_paper else name, short)
            for name, short in self._short(names.IN_LATEX).items()
        }

    def _short(self, glyphs: re.Pattern[str]) -> dict[str, str]:
        shown = [paper_number(name) if self.is_paper else name for name in self.facts]
        return dict(zip(self.facts, names.short_labels(shown, glyphs), strict=True))


def paper_number(instance: str) -> str:
    """The paper calls golden03 just 3."""
    return instance.removeprefix("golden").lstrip("0")


def average(cells: Iterable[Cell]) -> Cell:
    """The mean over the jobs that there are, unless one of them has no number."""
    present = [cell for cell in cells if cell is not None]
    if any(isinstance(cell, str) for cell in present):
        return "incomplete"
    return fmean(map(float, present)) if present else None

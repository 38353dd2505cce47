"""The results of many jobs, and the figures that the tables derive from them."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean
from typing import Any, NamedTuple

import pandas as pd

from hvrp.formats.cited import Citation
from hvrp.model.formulation import FORMULATIONS, Formulation, Key, title_of
from hvrp.problem.results import exceeds, gap_percent
from hvrp.reporting import names
from hvrp.reporting.stages import IMPROVEMENTS, TABLE_OF_STAGE, OwnStage
from hvrp.reporting.table import Cell, Label

ABOVE_UPPER_BOUND = "above UB"


class Facts(NamedTuple):
    customers: int | None
    types: int | None
    upper_bound: float | None
    bound_of_search: float | None = None  # The lower bound that `hvrp solve` proved.
    citation: int | None = None  # The number of the cited column that the upper bound is from.


@dataclass(frozen=True, eq=False)
class Study:
    """The LPs of a study: `results` has a row for each job, `facts` an entry for each instance.

    `refusals` says why a stage and formulation lacks the jobs of some instances.
    """

    results: pd.DataFrame
    facts: dict[str, Facts]
    is_paper: bool
    own_stages: dict[str, OwnStage] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    own_formulations: tuple[str, ...] = ()
    refusals: dict[tuple[str, Key], list[str]] = field(default_factory=dict)
    cited: Sequence[Citation] = ()

    @property
    def all_formulations(self) -> list[Key]:
        """The paper's formulations, then the user's. The place in this list fixes a colour."""
        return [*FORMULATIONS, *self.own_formulations]

    @cached_property
    def _rows(self) -> dict[tuple[str, str, Key], dict[Any, Any]]:
        rows = self.results.to_dict("records")
        return {(row["instance"], row["stage"], row["formulation"]): row for row in rows}

    def cell(self, column: str, instance: str, stage: str, formulation: Key) -> Cell:
        """Return a figure of a job that reached its optimum, or else how the job ended."""
        row = self._rows.get((instance, stage, formulation))
        if row is None:
            return None
        if row["status"] != "optimal":
            return str(row["status"])
        if column == "gap" and self._is_too_high(row):
            return ABOVE_UPPER_BOUND
        return None if pd.isna(row[column]) else float(row[column])

    @cached_property
    def stages(self) -> list[str]:
        """The stages that have jobs, in the paper's order, each own one behind its start."""

        def with_followers(stage: str) -> list[str]:
            followers = [name for name, own in self.own_stages.items() if own.after == stage]
            return [stage, *(each for name in followers for each in with_followers(name))]

        ordered = (each for stage in TABLE_OF_STAGE for each in with_followers(stage))
        return [stage for stage in ordered if self.formulations(stage)]

    def gap(self, instance: str, stage: str, formulation: Key) -> Cell:
        """Return the gap to the upper bound or, without one, to the best LP bound."""
        lower = self.cell("lower_bound", instance, stage, formulation)
        if not isinstance(lower, float):
            return lower
        upper = self.facts[instance].upper_bound
        if exceeds(lower, upper):
            return ABOVE_UPPER_BOUND
        percent = gap_percent(lower, upper or self._best_lps[instance]["lower_bound"])
        return None if percent is None else round(percent, 6)

    def seconds(self, instance: str, stage: str, formulation: Key) -> Cell:
        return self.cell("cpu_seconds", instance, stage, formulation)

    @cached_property
    def cells(self) -> list[tuple[str, Key]]:
        return [(stage, f) for stage in self.stages for f in self.formulations(stage)]

    def least(self, measure: Callable[[str, str, Key], Cell], instance: str) -> float:
        """An instance's best `gap` or `seconds`, over all stages and formulations."""
        figures = (measure(instance, *cell) for cell in self.cells)
        return min((each for each in figures if isinstance(each, float)), default=math.inf)

    def formulations(self, stage: str) -> list[Key]:
        """Return the stage's formulations that have jobs, and the user's that it refused."""
        keys = {formulation for _, at, formulation in self._rows if at == stage}
        keys |= {key for key in self.own_formulations if (stage, key) in self.refusals}
        return [key for key in self.all_formulations if key in keys]

    def dash_note(self, *stages: str) -> str:
        """Return the sentence of a caption that says why some cells have no job."""
        cells = ((stage, key) for stage in stages for key in self.formulations(stage))
        reasons = dict.fromkeys(each for cell in cells for each in self.refusals.get(cell, ()))
        return f" A dash: {'; '.join(reasons)}." if reasons else ""

    def is_searched(self, stage: str) -> bool:
        """Tell whether a stage's bounds come from a heuristic search for violated rows."""
        own = self.own_stages.get(stage)
        return bool(
            own and (any(f.endswith(":any") for f in own.added) or self.is_searched(own.after))
        )

    def stage_label(self, stage: str) -> str:
        return stage + "*" * self.is_searched(stage)

    def search_note(self, *stages: str) -> str:
        """Return the sentence of a caption that explains the * of a searched stage."""
        words = (
            " * The result of a heuristic search for sets: proved, but an exact one may give more."
        )
        return words * any(map(self.is_searched, stages))

    def size(self, column: str, stage: str, formulation: Key) -> Cell:
        """Return a formulation's mean number of "rows" or "columns", as text."""
        rows = (self._rows.get((name, stage, formulation), {}) for name in self.facts)
        counts = [row[column] for row in rows if not pd.isna(row.get(column))]
        return f"{fmean(counts):,.0f}" if counts else None

    def best_bound(self, instance: str) -> tuple[float | None, str | None]:
        """The best lower bound of the study, and what proved it."""
        row, searched = self._best_lps.get(instance), self.facts[instance].bound_of_search
        if row and (searched is None or row["lower_bound"] >= searched):
            source = f"{title_of(row['formulation'])}, {self.stage_label(row['stage'])}"
            return float(row["lower_bound"]), source
        return searched, None if searched is None else "hvrp solve"

    @cached_property
    def _best_lps(self) -> dict[str, dict[Any, Any]]:
        """For each instance, the first row with its best bound."""
        best: dict[str, dict[Any, Any]] = {}
        for (name, _, _), row in self._rows.items():
            if row["status"] == "optimal" and not self._is_too_high(row):
                so_far = best.setdefault(name, row)["lower_bound"]
                best[name] = row if row["lower_bound"] > so_far * (1 + 1e-9) else best[name]
        return best

    def _is_too_high(self, row: dict[Any, Any]) -> bool:
        return exceeds(row.get("lower_bound"), self.facts[row["instance"]].upper_bound)

    def improvement(self, family: str, instance: str, formulation: Key) -> Cell:
        """The share of the gap, in percent, that a family closes."""
        stage, earlier = IMPROVEMENTS[family]
        before = earlier.get(formulation if isinstance(formulation, int) else Formulation.number)
        return before and self.share_closed(instance, before, stage, formulation)

    def share_closed(self, instance: str, start: str, stage: str, formulation: Key) -> Cell:
        """The share of the gap at `start`, in percent, that is gone at `stage`."""
        before, after = (self.cell("gap", instance, at, formulation) for at in (start, stage))
        if isinstance(before, float) and isinstance(after, float):
            return 100 * (before - after) / before if before > 1e-6 else None
        if before is None or after is None:
            return None
        return before if isinstance(before, str) else after

    def label(self, instance: str) -> Label:
        """Return the name that an instance has in tables."""
        return self._labels[instance]

    def plot_label(self, instance: str) -> str:
        return self._short(names.IN_PLOTS, names.WIDEST)[instance]

    @cached_property
    def _labels(self) -> dict[str, Label]:
        return {
            name: Label(short if self.is_paper else name, short)
            for name, short in self._short(names.IN_LATEX, names.WIDEST_IN_TABLES).items()
        }

    def _short(self, glyphs: re.Pattern[str], widest: float) -> dict[str, str]:
        shown = [paper_number(name) if self.is_paper else name for name in self.facts]
        return dict(zip(self.facts, names.short_labels(shown, glyphs, widest), strict=True))


def paper_number(instance: str) -> str:
    """Return the paper's number of an instance, such as "3" for golden03."""
    return instance.removeprefix("golden").lstrip("0")


def average(cells: Iterable[Cell]) -> Cell:
    """Return the mean of the cells that have a job, or "incomplete" if one has no number."""
    present = [cell for cell in cells if cell is not None]
    if any(isinstance(cell, str) for cell in present):
        return "incomplete"
    return fmean(map(float, present)) if present else None

"""The tables that compare solvers: by instance, and in summary."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean
from typing import Any

import pandas as pd

from hvrp.problem.results import gap_percent
from hvrp.reporting import names
from hvrp.reporting.table import Bold, Cell, Label, Table, as_text

STATED, STATED_OPTIMAL, CONTRADICTED = "stated", "stated optimal", "its lower bound"
PROVED = ("optimal", STATED_OPTIMAL)
ENDED_BADLY = ("failed", "overran", "invalid", "no solution")
TIE = 0.005  # Published costs have two decimals.
SHIFT = 1.0  # In seconds, so that the quickest jobs do not decide a geometric mean.

MEANINGS = {
    "Known": "the best known cost",
    "Gap": "its cost above the best known or, without that, the best found (%)",
    "Root": "its bound before branching",
    "R. gap": "how far that is below the same cost (%)",
    "LB": "its final lower bound",
    "F. gap": "its final lower bound, below its own cost (%)",
    "Time": "wall seconds, start-up included",
}

Row = dict[Any, Any]


@dataclass(frozen=True, eq=False)
class Runs:
    """The results of runs, with a row for each job, and each instance's `known` best cost."""

    results: pd.DataFrame
    known: dict[str, float | None]
    names: Sequence[str]
    cited_from: dict[str, str] = field(default_factory=dict)  # The source of a known cost.
    notes: tuple[str, ...] = ()

    @cached_property
    def rows(self) -> list[Row]:
        return self.results.to_dict("records")

    @cached_property
    def by_cell(self) -> dict[tuple[str, str], list[Row]]:
        """The jobs of each instance and run, one for each seed."""
        cells: dict[tuple[str, str], list[Row]] = {
            (i, r): [] for i in self.known for r in self.names
        }
        for row in self.rows:
            cells[row["instance"], row["run"]].append(row)
        return cells

    def of_run(self, run: str) -> list[Row]:
        return [row for name in self.known for row in self.by_cell[name, run]]

    def least(self, instance: str, *runs: str) -> float | None:
        """The best cost that these runs found, by default all."""
        rows = (row for run in runs or self.names for row in self.by_cell[instance, run])
        return min((row["cost"] for row in rows if row["cost"] is not None), default=None)

    def reference(self, instance: str) -> float | None:
        """Return the best known cost or, without one, the best that a run found."""
        return self.known[instance] or self.least(instance)

    def gap(self, row: Row) -> float | None:
        """How far a job's cost is above the reference, in percent."""
        below = gap_percent(row["cost"], self.reference(row["instance"]))
        return None if below is None else -below

    def is_best(self, instance: str, run: str) -> bool:
        own = self.least(instance, run)
        return own is not None and own <= (self.least(instance) or 0) + TIE


def by_instance(runs: Runs) -> Table:
    sources = list(dict.fromkeys(runs.cited_from.values()))
    instances, solvers = _labels(list(runs.known)), _labels(runs.names, 18)
    blocks: list[list[list[Cell]]] = []
    for name, cost in runs.known.items():
        source = runs.cited_from.get(name)
        mark = f" [{sources.index(source) + 1}]" if source else ""
        block: list[list[Cell]] = [
            ["", solvers[r], "", *_figures(runs, name, r)] for r in runs.names
        ]
        block[0][0], block[0][2] = instances[name], cost and as_text(float(cost)) + mark
        blocks.append(block)
    header = ["Instance", "Run", "Known", "Best", "Mean", "Gap", "Root", "R. gap", "LB"]
    header += ["F. gap", "Nodes", "Time", "Status"]
    has_seeds = any(len(rows) > 1 for rows in runs.by_cell.values())
    # Beside a cost, the final gap says all that the bound would.
    shows_bounds = any(
        (row["cost"] is None and row["lower_bound"]) or _is_contradicted(row) for row in runs.rows
    )
    omitted = ["Mean"] * (not has_seeds) + ["LB"] * (not shows_bounds)
    shown = [
        place
        for place, title in enumerate(header)
        if (place < 2 or any(row[place] not in (None, "") for block in blocks for row in block))
        and title not in omitted
    ]
    blocks = [[[row[place] for place in shown] for row in block] for block in blocks]
    caption = (
        "Each run's best cost, in bold where no run found a better. "
        + "The other figures are means over the seeds. " * has_seeds
        + " ".join(f"{header[p]}: {MEANINGS[header[p]]}." for p in shown if header[p] in MEANINGS)
        + _mark_notes(runs)
        + "".join(f" [{n}] is cited from {each}." for n, each in enumerate(sources, start=1))
    )
    together = [[row for block in blocks for row in block]]
    return Table(caption, [header[p] for p in shown], blocks if runs.names[1:] else together, 2)


def summary(runs: Runs) -> Table:
    lines: list[list[Cell]] = []
    for run, label in _labels(runs.names).items():
        rows = runs.of_run(run)
        gaps = [gap for row in rows if (gap := runs.gap(row)) is not None]
        bounds = [gap_percent(_bound(r), runs.reference(r["instance"])) for r in rows]
        # A job that ended badly must not look quick.
        seconds = [
            max(r["wall_seconds"] or 0, r["time_limit"] * (r["status"] in ENDED_BADLY))
            for r in rows
        ]
        lines.append(
            [
                label,
                *(f"{rows[0][key]:g}" if rows else None for key in ("cores", "time_limit")),
                f"{len(gaps)} / {len(rows)}",
                _marked(str(sum(row["status"] in PROVED for row in rows)), rows),
                f"{sum(runs.is_best(name, run) for name in runs.known)} / {len(runs.known)}",
                _mean(gaps),
                _marked(_mean(bounds), rows),
                math.exp(fmean(math.log(s + SHIFT) for s in seconds)) - SHIFT if rows else None,
            ]
        )
    caption = (
        "For each run: the jobs that gave valid routes, those that proved them optimal, and the "
        "instances on which no run found better ones. Mean gap and mean bound gap: how far its "
        "costs are above the best known, and its bounds below (%), over the jobs that have one. "
        f"Seconds: the geometric mean with a shift of {SHIFT:g} s, where a job that ended badly "
        "counts with at least its time limit." + _mark_notes(runs)
    )
    header = ["Run", "Cores", "Limit", "Routes", "Proved", "Best found", "Mean gap"]
    return Table(caption, [*header, "Mean bound gap", "Seconds"], [lines])


def findings(runs: Runs) -> list[str]:
    """Return a line for each new best cost, each run's warning, and each way it ended badly."""
    lines = []
    for name, known in runs.known.items():
        least = runs.least(name)
        if known and least is not None and least < known - TIE:
            row = next(r for r in runs.rows if (r["instance"], r["cost"]) == (name, least))
            lines.append(
                f"NEW BEST on {name}: {row['run']} found {least:.12g}, below the best known "
                f"{known:.12g}. The checked routes are in {row['solution']}"
            )
    for run in runs.names:
        rows = runs.of_run(run)
        warned = [row for row in rows if row["warning"]]
        lines += [
            f"WARNING: {run} on {_first_and_count(warned)}: {row['warning']}" for row in warned[:1]
        ]
        for status in ENDED_BADLY:
            bad = [row for row in rows if row["status"] == status]
            lines += [
                f"{run} on {_first_and_count(bad)}: {status}: {r['reason']}; see {r['log']}"
                for r in bad[:1]
            ]
    return [*lines, *runs.notes]


def _figures(runs: Runs, instance: str, run: str) -> list[Cell]:
    rows, reference = runs.by_cell[instance, run], runs.reference(instance)
    best, nodes = runs.least(instance, run), _mean(row["nodes"] for row in rows)
    return [
        Bold(as_text(best)) if runs.is_best(instance, run) else best,
        _mean(row["cost"] for row in rows),
        _mean(map(runs.gap, rows)),
        _marked(_mean(row["root_bound"] for row in rows), rows),
        _mean(gap_percent(_bound(row, "root_bound"), reference) for row in rows),
        _marked(_mean(row["lower_bound"] for row in rows), rows),
        _marked(_mean(gap_percent(_bound(row), row["cost"]) for row in rows), rows),
        None if nodes is None else f"{nodes:,.0f}",
        _mean(row["wall_seconds"] for row in rows),
        _status([row["status"] for row in rows]),
    ]


def _status(statuses: list[str]) -> str | None:
    """Return the seeds' one status, or count those that ended badly, else those with a proof."""
    if len(set(statuses)) < 2:
        return next(iter(statuses), None)
    for kinds in (ENDED_BADLY, PROVED, ("feasible",), statuses):
        if found := [each for each in statuses if each in kinds]:
            break
    return f"{len(found)}/{len(statuses)} {found[0] if len(set(found)) == 1 else 'went wrong'}"


def _is_contradicted(row: Row) -> bool:
    return str(row["warning"]).startswith(CONTRADICTED)


def _bound(row: Row, column: str = "lower_bound") -> float | None:
    return None if _is_contradicted(row) else row[column]


def _marked(cell: Cell, rows: Sequence[Row]) -> Cell:
    """Add * to a bound that the program only stated, and ! to one above a checked cost."""
    mark = "*" * any(r["bound_from"] == STATED for r in rows)
    mark += "!" * any(map(_is_contradicted, rows))
    return f"{as_text(cell)}{mark}" if mark and cell is not None else cell


def _mark_notes(runs: Runs) -> str:
    """Return the sentences of a caption that explain the marks * and !."""
    stated = any(row["bound_from"] == STATED for row in runs.rows)
    wrong = any(map(_is_contradicted, runs.rows))
    return (
        " * Stated by the program, and not checked." * stated
        + " ! A bound is above a checked cost, and is in no gap." * wrong
    )


def _mean(figures: Iterable[float | None]) -> float | None:
    present = [each for each in figures if each is not None]
    return fmean(present) if present else None


def _labels(whole: Sequence[str], widest: float = names.WIDEST) -> dict[str, Label]:
    short = names.short_labels(whole, names.IN_LATEX, widest)
    return {name: Label(name, each) for name, each in zip(whole, short, strict=True)}


def _first_and_count(rows: Sequence[Row]) -> str:
    return f"{rows[0]['instance']}" + f" and in {len(rows) - 1} more jobs" * (len(rows) > 1)

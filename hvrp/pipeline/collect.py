"""Gathers the result files of a study."""

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from hvrp.pipeline.jobs import Job
from hvrp.pipeline.settings import Settings
from hvrp.pipeline.upper_bounds import upper_bound
from hvrp.problem.results import FORMAT_VERSION, Bound, gap_percent
from hvrp.reporting.stages import OwnStage
from hvrp.reporting.study import Facts, Study

COLUMNS = [
    "instance", "formulation", "stage", "status", "lower_bound", "upper_bound", "gap",
    "bound_when_stopped", "cpu_seconds", "wall_seconds", "peak_memory_mb", "rows", "columns",
    "solved_rows", "solved_columns", "rounds", "solver", "solver_version", "literal", "variant",
    "rounding", "distance_scale", "format_version",
]  # fmt: skip


def load_study(settings: Settings, group: str, *, allow_missing: bool = False) -> Study:
    """The results of "small", "large", both ("paper"), or "own"."""
    groups = ("small", "large") if group == "paper" else (group,)
    facts: dict[str, Facts] = {}
    notes: list[str] = []
    for subject in (each for name in groups for each in settings.subjects[name]):
        customers, types = subject.shape[:2] if subject.shape else (None, None)
        facts[subject.name] = Facts(customers, types, upper_bound(subject, notes))
    own_stages = {
        name: OwnStage(stage.after.name, tuple(each.label for each in stage.added))
        for name, stage in settings.stages.items()
        if stage.after and group == "own" and name in settings.asked[group]
    }
    results = _frame(settings.jobs(*groups), facts, allow_missing)
    return Study(results, facts, group != "own", own_stages, tuple(notes))


def _frame(jobs: Iterable[Job], facts: dict[str, Facts], allow_missing: bool) -> pd.DataFrame:
    rows = []
    for job in jobs:
        row: dict[str, Any] = {
            "instance": job.subject.name,
            "formulation": job.formulation,
            "stage": job.stage.name,
        }
        if allow_missing and not Path(job.result).exists():
            row |= {"status": "failed", "format_version": FORMAT_VERSION}
        else:
            row = asdict(Bound.load(job.result)) | row
            upper = facts[job.subject.name].upper_bound
            row |= {"upper_bound": upper, "gap": gap_percent(row["lower_bound"], upper)}
        if row["status"] == "stopped":
            # Proved, but not the LP's value, so it stays out of that column.
            row |= {"bound_when_stopped": row["lower_bound"], "lower_bound": None, "gap": None}
        rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object)

"""Gathers the result files of a study."""

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from hvrp.pipeline.jobs import Job
from hvrp.pipeline.settings import Settings
from hvrp.problem.results import FORMAT_VERSION, Bound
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
    facts = {
        subject.name: Facts(subject.shape.customers, subject.shape.types, subject.shape.upper_bound)
        if subject.shape
        else Facts(None, None, None)
        for each in groups
        for subject in settings.subjects[each]
    }
    return Study(_frame(settings.jobs(*groups), allow_missing), facts, is_paper=group != "own")


def _frame(jobs: Iterable[Job], allow_missing: bool) -> pd.DataFrame:
    rows = []
    for job in jobs:
        row = {"instance": job.subject.name, "formulation": job.formulation, "stage": job.stage}
        if allow_missing and not Path(job.result).exists():
            row |= {"status": "failed", "format_version": FORMAT_VERSION}
        else:
            row = asdict(Bound.load(job.result)) | row
        if row["status"] == "stopped":
            # Proved, but not the LP's value, so it stays out of that column.
            row |= {"bound_when_stopped": row["lower_bound"], "lower_bound": None, "gap": None}
        rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object)

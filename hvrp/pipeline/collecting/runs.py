"""Gathers the results of runs, and holds each claim to the costs that we have checked."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from hvrp.pipeline.config import Config
from hvrp.pipeline.config.best_known import best_known
from hvrp.pipeline.config.runs import RunSet
from hvrp.pipeline.jobs.runs import RunJob, run_jobs
from hvrp.problem.results import exceeds
from hvrp.reporting.runs import CONTRADICTED, STATED, STATED_OPTIMAL, Runs

COLUMNS = [
    "instance", "run", "seed", "status", "cost", "best_known", "lower_bound", "root_bound", "nodes",
    "wall_seconds", "cpu_seconds", "peak_memory_mb", "bound_from", "cuts", "cores", "time_limit",
    "reason", "warning", "solution", "log", "format_version",
]  # fmt: skip


def load_runs(config: Config, runs: RunSet) -> Runs:
    notes: list[str] = []
    known = {e.name: best_known(e, config.cited_for(e), notes) for e in runs.instances}
    rows = [_row(job, known[job.instance.name].cost) for job in run_jobs(config, runs)]
    least = {name: each.cost for name, each in known.items() if each.cost and not each.citation}
    for row in (row for row in rows if row.get("cost") is not None):
        least[row["instance"]] = min(row["cost"], least.get(row["instance"], row["cost"]))
    for row in rows:
        _judge(row, least.get(row["instance"]))
    frame = pd.DataFrame(
        [[row.get(c) for c in COLUMNS] for row in rows], columns=COLUMNS, dtype=object
    )
    costs = {name: each.cost for name, each in known.items()}
    sources = {name: config.cited[n - 1].source for name, (_, n) in known.items() if n}
    return Runs(frame, costs, [run.name for run in runs.runs], sources, tuple(notes))


def _row(job: RunJob, known: float | None) -> dict[str, Any]:
    path = Path(job.result)
    row = json.loads(path.read_bytes())
    row |= {"instance": job.instance.name, "run": job.run.name, "seed": job.seed}
    row |= {"time_limit": job.run.time_limit, "best_known": known}
    row["cuts"] = " ".join(f"{name}={count}" for name, count in (row.get("cuts") or {}).items())
    for column, file in (("solution", path.with_suffix(".sol")), ("log", path.with_suffix(".log"))):
        row[column] = str(file) if file.exists() else None
    if row["cores"] < job.run.cores:
        row["warning"] = f"it had {row['cores']} of the {job.run.cores} cores that it asks for"
    if row.get("cpu_seconds", 0) > 1 + 1.25 * row["cores"] * row.get("wall_seconds", 0):
        row["warning"] = "it used more cores than it states, so times are not comparable"
    return row


def _judge(row: dict[str, Any], least_cost: float | None) -> None:
    """Warn of a row's bound above `least_cost`, or mark a stated bound that meets its cost."""
    bound, cost = row.get("lower_bound") or 0, row.get("cost") or 0
    highest = max(bound, row.get("root_bound") or 0)
    if exceeds(highest, least_cost):
        row["warning"] = f"{CONTRADICTED} {highest:.12g} is above the cost {least_cost:.12g}"
        row["status"] = "feasible" if row["status"] == "optimal" else row["status"]
    elif row["status"] == "feasible" and row["bound_from"] == STATED and bound >= cost * (1 - 1e-6):
        row["status"] = STATED_OPTIMAL

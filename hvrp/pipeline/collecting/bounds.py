"""Gathers the bounds of a study into one table."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import pandas as pd

from hvrp.pipeline.config import Config
from hvrp.pipeline.config.best_known import upper_bound
from hvrp.pipeline.config.instances import SOLVE, InstanceEntry
from hvrp.pipeline.jobs.bounds import TIMED_PATHS, BoundJob, bound_jobs, timed_jobs, upper_bound_job
from hvrp.problem.results import FORMAT_VERSION, Bound, Solution, gap_percent
from hvrp.reporting.stages import OwnStage
from hvrp.reporting.study import Facts, Study
from hvrp.reporting.timing import PAPER, Times, Timings
from hvrp.runtime.machine import describe_machine

COLUMNS = [
    "instance", "formulation", "stage", "status", "lower_bound", "upper_bound", "gap",
    "bound_when_stopped", "cpu_seconds", "wall_seconds", "peak_memory_mb", "rows", "columns",
    "solved_rows", "solved_columns", "rounds", "solver", "solver_version", "literal", "variant",
    "rounding", "distance_scale", "bound_from", "format_version",
]  # fmt: skip


def load_study(config: Config, group: str, *, allow_missing: bool = False) -> Study:
    """Load the results of the group "small", "large" or "own"; "paper" is the first two."""
    groups = ("small", "large") if group == "paper" else (group,)
    notes: list[str] = []
    entries = (each for name in groups for each in config.instances[name])
    facts = {entry.name: facts_about(config, entry, notes) for entry in entries}
    own_stages = {
        name: OwnStage(stage.after.name, tuple(each.label for each in stage.added))
        for name, stage in config.stages.items()
        if stage.after and group == "own" and name in config.asked[group]
    }
    results = _frame(bound_jobs(config, *groups), facts, allow_missing)
    if group != "own":
        return Study(results, facts, True)
    refusals = {
        (stage, each.key): list(dict.fromkeys(filter(None, reasons)))
        for stage, formulations in config.asked[group].items()
        for each in formulations
        if any(reasons := [entry.refusal(stage, each) for entry in config.instances[group]])
    }
    if unknown := sorted({name for each in config.cited for name in each.figures} - set(facts)):
        named = ", ".join(unknown[:5]) + ", ..." * (len(unknown) > 5)
        notes.append(f"{config.values['own']['cited']}: the study has no instance named {named}")
    models = tuple(config.own_formulations)
    return Study(results, facts, False, own_stages, tuple(notes), models, refusals, config.cited)


def facts_about(config: Config, entry: InstanceEntry, notes: list[str]) -> Facts:
    """Return an instance's size and known bounds, and add any warnings to `notes`."""
    if entry.shape is None:
        return Facts(None, None, None)
    found = None
    if entry.upper_bound_from == SOLVE:
        job = upper_bound_job(config, entry.key)
        found = Solution.load(job.result) if job.is_current() else None
        if found is None or found.cost is None:
            cause = "found none; raise own.solve_time_limit" if found else "has not finished"
            notes.append(f"{entry.name} has no upper bound from routes: the search {cause}")
    known = upper_bound(entry, config.cited_for(entry), notes, found.cost if found else None)
    searched = found.lower_bound if found else None
    return Facts(entry.shape.customers, entry.shape.types, known.cost, searched, known.citation)


def load_timings(config: Config) -> Timings:
    names = tuple(entry.name for entry in config.instances["large"])
    by_source = {PAPER: Times.printed(names)}
    for path in TIMED_PATHS:
        jobs = timed_jobs(config, path)
        solved = {(job.instance.name, int(job.formulation)): Bound.load(job.result) for job in jobs}
        seconds = {cell: r.cpu_seconds for cell, r in solved.items() if r.status == "optimal"}
        by_source[path] = Times(names, seconds)
    return Timings(by_source, config.values["solver"], describe_machine())


def _frame(jobs: Iterable[BoundJob], facts: dict[str, Facts], allow_missing: bool) -> pd.DataFrame:
    rows = []
    for job in jobs:
        row: dict[str, Any] = {
            "instance": job.instance.name,
            "formulation": job.formulation,
            "stage": job.stage,
        }
        if allow_missing and not job.is_current():
            row |= {"status": "failed", "format_version": FORMAT_VERSION}
        else:
            row = asdict(Bound.load(job.result)) | row
            upper = facts[job.instance.name].upper_bound
            row |= {"upper_bound": upper, "gap": gap_percent(row["lower_bound"], upper)}
        if row["status"] == "stopped":
            # A stopped job's bound is proved, but is not the LP's value, so it has its own column.
            row |= {"bound_when_stopped": row["lower_bound"], "lower_bound": None, "gap": None}
        rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object)

"""The jobs that solve one LP each, and those that search for an instance's upper bound."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from hvrp.model.formulation import Key
from hvrp.pipeline import paths
from hvrp.pipeline.config import Config
from hvrp.pipeline.config.instances import SOLVE, InstanceEntry
from hvrp.pipeline.config.runs import SEARCH_WORKERS, formulation_argument
from hvrp.pipeline.jobs import checksums
from hvrp.pipeline.jobs.job import Job
from hvrp.reporting.stages import LARGE_STAGE

# On a cluster, a job also holds two processes of Snakemake.
LEAST_MEMORY_MB = 800
TIMED_PATHS = ("literal", "fast")


@dataclass(frozen=True, kw_only=True)
class BoundJob(Job):
    instance: InstanceEntry
    stage: str
    formulation: Key


def bound_job(config: Config, folder: str, instance: str, stage: str, formulation: Key) -> BoundJob:
    """Return the job of one LP. The arguments after `config` are parts of the result's path."""
    entry, model = config.instance(folder, instance), config.formulation(formulation)
    file = model.title.lower()
    result = paths.BOUND.format(folder=folder, instance=instance, stage=stage, formulation=file)
    solver, literal, limit = (config.values[key] for key in ("solver", "literal", "time_limit"))
    if is_timed := folder.startswith("times/"):
        literal = folder == "times/literal"
    families = config.stages[stage].families(model)
    searches = any(each.any_size for each in families)
    # Only the files of this job's families, so that an edit to another does not run it again.
    code_files = list(dict.fromkeys(each.source.path for each in families if each.source))
    flags = [
        f"--formulation={formulation_argument(model)}",
        f"--stage={config.stages[stage].lineage[0]}",
        *(f"--families-from={path}" for path in code_files),
        *(f"--family={each.label}" for each in families),
        f"--solver={solver}",
        *["--literal"] * (literal and not searches),
        *[f"--time-limit={limit}"] * bool(limit),
        f"--output={result}",
    ]
    memory_mb, minutes = _resources(entry, solver == "highs" and model.number >= 5, literal)
    if model.source:  # The size of a user's formulation is unknown.
        memory_mb, minutes = max(memory_mb, 4000), max(minutes, 60)
    return BoundJob(
        result=result,
        arguments=["bound", *flags, *entry.arguments],
        code=code_and_data(checksums.SEARCH if searches else checksums.LP, entry),
        files=[*entry.files, *code_files, *([model.source.path] if model.source else ())],
        workers=1 if is_timed else None,
        memory_mb=memory_mb,
        minutes=math.ceil(min(minutes, 3 + (limit or math.inf) / 60)),
        instance=entry,
        stage=stage,
        formulation=model.key,
    )


@cache
def bound_jobs(config: Config, *groups: str) -> list[BoundJob]:
    return [
        bound_job(config, entry.folder, entry.key, stage, formulation.key)
        for group in groups
        for entry in config.instances[group]
        for stage, formulations in config.asked[group].items()
        for formulation in formulations
        if not entry.refusal(stage, formulation)
    ]


def timed_jobs(config: Config, *timed_paths: str) -> list[BoundJob]:
    """Return the jobs of Table 10 on the literal path or the fast path, by default on both."""
    return [
        bound_job(config, f"times/{path}", job.instance.key, job.stage, job.formulation)
        for path in timed_paths or TIMED_PATHS
        for job in bound_jobs(config, "large")
        if job.stage == LARGE_STAGE
    ]


def upper_bound_job(config: Config, instance: str) -> Job:
    """The search for routes whose cost is the upper bound of one of the user's instances."""
    entry, seconds = config.instance("own", instance), config.values["own"]["solve_time_limit"]
    result = paths.ROUTES.format(instance=instance)
    return Job(
        result=result,
        arguments=["solve", f"--time-limit={seconds}", f"--result={result}", *entry.arguments],
        code=code_and_data(checksums.SEARCH, entry),
        files=entry.files,
        workers=SEARCH_WORKERS,
        minutes=3 + math.ceil(seconds / 60),
    )


def upper_bound_jobs(config: Config) -> Iterator[Job]:
    for entry in config.instances["own"]:
        if entry.upper_bound_from == SOLVE:
            yield upper_bound_job(config, entry.key)


def code_and_data(code: str, entry: InstanceEntry) -> str:
    """The checksum of some code, with that of the instance if it comes with the package."""
    files = entry.bundled_files
    return f"{code} {checksums.of_files(files)}" if files else code


def _resources(entry: InstanceEntry, has_interior_point: bool, literal: bool) -> tuple[int, float]:
    """Estimate a job's megabytes and minutes, at twice what docs/performance.md reports."""
    customers, types = entry.shape[:2] if entry.shape else (0, 0)
    arcs = customers**2 * types
    listed_rows = 2 * arcs + math.comb(customers, 3) if literal else 0
    # On large LPs, the interior-point method is far quicker than the simplex method.
    per_mb, per_minute = (2000, 400_000) if has_interior_point and not literal else (1000, 25_000)
    memory_mb = math.ceil(LEAST_MEMORY_MB + arcs / per_mb + listed_rows / 150)
    return memory_mb, 3 + arcs / per_minute + listed_rows / 5000

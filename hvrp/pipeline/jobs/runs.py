"""The jobs that run one solver on one instance with one seed."""

import json
import math
import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass

from hvrp.pipeline import paths
from hvrp.pipeline.config import Config
from hvrp.pipeline.config.best_known import best_known
from hvrp.pipeline.config.instances import InstanceEntry
from hvrp.pipeline.config.runs import Run, RunSet
from hvrp.pipeline.config.schema import config_error
from hvrp.pipeline.jobs import checksums
from hvrp.pipeline.jobs.bounds import code_and_data
from hvrp.pipeline.jobs.job import Job
from hvrp.runtime.files import checksum

COST_PLACEHOLDER = "{best_known}"


@dataclass(frozen=True, kw_only=True)
class RunJob(Job):
    instance: InstanceEntry
    run: Run
    seed: int


def run_job(config: Config, runs: str, instance: str, run: str, seed: str) -> RunJob:
    """Return the job of one run. The arguments after `config` are parts of the result's path."""
    run_set = config.run_sets[runs]
    for each in (each for each in run_set.runs if each.key == run):
        return _job(config, runs, config.instance(runs, instance), each, int(seed))
    raise config_error("own.runs", f"no run has the folder results/runs/{runs}/{instance}/{run}")


def run_jobs(config: Config, runs: RunSet) -> Iterator[RunJob]:
    for entry in runs.instances:
        for run in runs.runs:
            if not (run.formulation and entry.refusal("base", run.formulation)):
                yield from (_job(config, runs.folder, entry, run, seed) for seed in runs.seeds)


def _job(config: Config, folder: str, entry: InstanceEntry, run: Run, seed: int) -> RunJob:
    result = paths.RUN.format(runs=folder, instance=entry.key, run=run.key, seed=seed)
    command = run.command
    if any(COST_PLACEHOLDER in each for each in command):
        cost = best_known(entry, config.cited_for(entry), []).cost or math.inf
        command = [each.replace(COST_PLACEHOLDER, f"{cost:.12g}") for each in command]
    # All that the job needs, so that it depends on no other part of the configuration.
    order = {"result": result, "source": entry.source, "options": entry.options, "seed": seed}
    order |= {"name": entry.name, "command": command, "flags": run.flags}
    order |= {"time_limit": run.time_limit, "grace": run.grace, "stated_cores": run.cores}
    code = checksums.RUN + (_program_checksum(run.command[0]) if run.command else checksums.SEARCH)
    return RunJob(
        result=result,
        module="hvrp.pipeline",
        arguments=["run", json.dumps(order, sort_keys=True)],
        code=code_and_data(code, entry),
        files=[*entry.files, *run.files, *filter(_is_script, run.command[1:])],
        workers=run.cores,
        memory_mb=run.memory_mb,
        minutes=3 + math.ceil((run.time_limit + run.grace) / 60),
        instance=entry,
        run=run,
        seed=seed,
    )


def _program_checksum(name: str) -> str:
    """Return a program's checksum, which unlike its path survives the move of a folder."""
    found = shutil.which(name)
    return f" {found and checksum(found)}"


def _is_script(argument: str) -> bool:
    """Tell whether an argument is a file of code. `solver_run` records the other files."""
    is_code = argument.endswith((".py", ".sh", ".jl", ".jar", ".R")) or os.access(argument, os.X_OK)
    return is_code and checksum(argument) is not None

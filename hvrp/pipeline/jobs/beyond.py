"""The jobs behind `snakemake beyond`."""

import math
from pathlib import Path

from hvrp.api.solutions import INTEGER_PROGRAMS
from hvrp.pipeline.config import Config
from hvrp.pipeline.jobs import checksums
from hvrp.pipeline.jobs.bounds import SEARCH_WORKERS, code_and_data
from hvrp.pipeline.jobs.job import Job
from hvrp.problem.results import Bound, Solution

RESULT = "results/beyond/{instance}/{experiment}.json"

# The families that are separated alone, to see what each adds.
SINGLE_CUTS = ("27", "28", "29", "35", "36", "fleet-polytope", "rounded-capacity")
# The key of each experiment's time limit, and its command.
EXPERIMENTS = {
    "lp": ("cuts", "bound --solver highs"),
    **{f"cuts-{name}": ("cuts", f"bound --method cuts --cut {name}") for name in SINGLE_CUTS},
    "cuts": ("cuts", "bound --method cuts"),
    "routes": ("routes", "bound --method routes"),
    "solve": ("solve", "solve"),
}
INTEGER_EXPERIMENTS = {
    f"integer-{name}": ("integer", f"solve --formulation {name}") for name in INTEGER_PROGRAMS
} | {"integer-default": ("integer", "solve")}


def job(config: Config, instance: str, experiment: str) -> Job:
    limit, command = (EXPERIMENTS | INTEGER_EXPERIMENTS)[experiment]
    seconds = config.values["beyond"]["time_limits"][limit]
    store = "--result" if command.startswith("solve") else "--output"
    result = RESULT.format(instance=instance, experiment=experiment)
    return Job(
        result=result,
        arguments=[*command.split(), instance, f"--time-limit={seconds}", f"{store}={result}"],
        code=code_and_data(checksums.SEARCH, config.instance("beyond", instance)),
        workers=SEARCH_WORKERS if experiment in ("routes", "solve", "integer-default") else 1,
        minutes=3 + math.ceil(seconds / 60),
    )


def results(config: Config) -> list[str]:
    return [RESULT.format(instance=name, experiment=each) for name, each in _jobs(config)]


def load(config: Config) -> dict[tuple[str, str], Bound | Solution]:
    """The result of each instance and experiment."""
    commands = EXPERIMENTS | INTEGER_EXPERIMENTS
    return {
        job: (Solution if commands[job[1]][1].startswith("solve") else Bound).load(Path(path))
        for job, path in zip(_jobs(config), results(config), strict=True)
    }


def _jobs(config: Config) -> list[tuple[str, str]]:
    chosen = config.values["beyond"]
    return [
        *((name, each) for name in chosen["instances"] for each in EXPERIMENTS),
        *((name, each) for name in chosen["integer_instances"] for each in INTEGER_EXPERIMENTS),
    ]

"""The jobs behind `snakemake beyond`."""

import math
from pathlib import Path

from hvrp.api.solutions import INTEGER_PROGRAMS
from hvrp.pipeline.settings import Settings
from hvrp.pipeline.subjects import Subject
from hvrp.problem.results import Bound, Solution
from hvrp.runtime.machine import core_count

RESULT = "results/beyond/{instance}/{experiment}.json"
WORKERS = 2  # For a search over routes.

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


def arguments(settings: Settings, instance: str, experiment: str) -> list[str]:
    """For `hvrp`."""
    limit, command = (EXPERIMENTS | INTEGER_EXPERIMENTS)[experiment]
    seconds = settings.config["beyond"]["time_limits"][limit]
    store = "--result" if command.startswith("solve") else "--output"
    result = RESULT.format(instance=instance, experiment=experiment)
    return [*command.split(), instance, f"--time-limit={seconds}", f"{store}={result}"]


def fingerprint(instance: str) -> str:
    return Subject("bounds", instance, instance).fingerprint


def results(settings: Settings) -> list[str]:
    return [RESULT.format(instance=name, experiment=each) for name, each in _jobs(settings)]


def load(settings: Settings) -> dict[tuple[str, str], Bound | Solution]:
    """The result of each instance and experiment."""
    commands = EXPERIMENTS | INTEGER_EXPERIMENTS
    return {
        job: (Solution if commands[job[1]][1].startswith("solve") else Bound).load(Path(path))
        for job, path in zip(_jobs(settings), results(settings), strict=True)
    }


def workers_of(experiment: str) -> int:
    return WORKERS if experiment in ("routes", "solve", "integer-default") else 1


def threads(cores: int | None, workers: int = 1) -> int:
    """What a job must claim to have so many real cores, when --cores says more than there are."""
    return workers * math.ceil((cores or 1) / core_count())


def with_workers(arguments: list[str], granted: int, cores: int | None) -> list[str]:
    """The threads that a job was granted are no parameter, or other cores would solve it again."""
    return [arguments[0], f"--workers={max(1, granted // threads(cores))}", *arguments[1:]]


def minutes(settings: Settings, experiment: str) -> int:
    limit, _ = (EXPERIMENTS | INTEGER_EXPERIMENTS)[experiment]
    return 3 + math.ceil(float(settings.config["beyond"]["time_limits"][limit]) / 60)


def _jobs(settings: Settings) -> list[tuple[str, str]]:
    chosen = settings.config["beyond"]
    return [
        *((name, each) for name in chosen["instances"] for each in EXPERIMENTS),
        *((name, each) for name in chosen["integer_instances"] for each in INTEGER_EXPERIMENTS),
    ]

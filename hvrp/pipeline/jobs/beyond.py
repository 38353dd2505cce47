"""The bounds of `snakemake beyond`. Its proofs and integer programs are runs."""

import math

from hvrp.pipeline.config import Config
from hvrp.pipeline.config.runs import SEARCH_WORKERS
from hvrp.pipeline.jobs import checksums
from hvrp.pipeline.jobs.bounds import code_and_data
from hvrp.pipeline.jobs.job import Job

RESULT = "results/beyond/{instance}/{experiment}.json"

# The families that are separated alone, to see what each adds.
SINGLE_CUTS = ("27", "28", "29", "35", "36", "fleet-polytope", "rounded-capacity")
# The key of each experiment's time limit, and its command.
EXPERIMENTS = {
    "lp": ("cuts", "bound --solver highs"),
    **{f"cuts-{name}": ("cuts", f"bound --method cuts --cut {name}") for name in SINGLE_CUTS},
    "cuts": ("cuts", "bound --method cuts"),
    "routes": ("routes", "bound --method routes"),
}


def job(config: Config, instance: str, experiment: str) -> Job:
    limit, command = EXPERIMENTS[experiment]
    seconds = config.values["beyond"]["time_limits"][limit]
    result = RESULT.format(instance=instance, experiment=experiment)
    return Job(
        result=result,
        arguments=[*command.split(), instance, f"--time-limit={seconds}", f"--output={result}"],
        code=code_and_data(checksums.SEARCH, config.instance("beyond", instance)),
        workers=SEARCH_WORKERS if experiment == "routes" else 1,
        minutes=3 + math.ceil(seconds / 60),
    )


def results(config: Config) -> dict[tuple[str, str], str]:
    """The file of each instance and experiment."""
    return {
        (name, each): RESULT.format(instance=name, experiment=each)
        for name in config.values["beyond"]["instances"]
        for each in EXPERIMENTS
    }

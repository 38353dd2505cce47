"""What `hvrp.bound` adds to building and solving a formulation by hand. Give it an idle machine."""

import math
import sys
import time
from pathlib import Path

import pulp
from tabulate import tabulate

import hvrp
from hvrp.lp.cbc import cbc_programs
from hvrp.model.user_file import load_files
from hvrp.problem.preprocess import preprocess

EXAMPLES = sorted(Path(__file__).parents[1].glob("examples/formulations/*.py"))
SOLVERS = {
    "cbc": lambda: pulp.COIN_CMD(path=cbc_programs()[0], mip=False, msg=False),
    "highs": lambda: pulp.HiGHS(mip=False, msg=False, threads=1),
}


def seconds(instance: hvrp.Instance, model: hvrp.Formulation, solver: str) -> tuple[float, float]:
    """By hand, and through us."""
    assert model.build
    start = time.perf_counter()
    problem, _ = model.build(hvrp.Data.of(preprocess(instance)))
    problem.solve(SOLVERS[solver]())
    middle = time.perf_counter()
    ours = hvrp.bound(instance, model, "base", solver=solver).lower_bound
    if not math.isclose(ours or 0, problem.objective.value(), rel_tol=1e-6):
        sys.exit(f"the bounds differ on {model.name}")
    return middle - start, time.perf_counter() - middle


if __name__ == "__main__":
    golden = hvrp.read_instance(sys.argv[1] if sys.argv[1:] else "golden03")
    rows = [
        [model.name, *(each for solver in SOLVERS for each in seconds(golden, model, solver))]
        for model in load_files(EXAMPLES).formulations
    ]
    header = ["seconds", *(f"{name}, {way}" for name in SOLVERS for way in ("by hand", "hvrp"))]
    print(tabulate(rows, header, "pipe", floatfmt=".2f"))

"""`hvrp solve` beside VRPSolverEasy, on instances 13 to 20 in five variants, on an idle machine.

The peer needs `pip install --no-deps VRPSolverEasy==0.1.2`. It is told the best known cost + 0.1,
and we are told nothing.
"""

import argparse
import importlib.util
import sys
from statistics import geometric_mean

import measure
from measure import Run

from hvrp.problem import bundled
from hvrp.problem.instance import VARIANTS
from hvrp.runtime.machine import describe_machine


def is_proved(run: Run) -> bool:
    return run.result["status"] == "optimal"


def cell(run: Run, best: float) -> str:
    if is_proved(run):
        return f"{run.result['wall_seconds']:.1f} s"
    return f"{100 * (1 - (run.result['lower_bound'] or 0) / best):.2f} %"


def main(instances: list[str], variants: list[str], seconds: float) -> None:
    if importlib.util.find_spec("VRPSolverEasy") is None:
        sys.exit("the peer is missing: pip install --no-deps VRPSolverEasy==0.1.2")
    print(describe_machine())
    best = {
        (name, variant): bundled.best_known(name, variant)
        for name in instances
        for variant in variants
    }
    ours = [
        measure.hvrp("solve", name, "--variant", variant, "--time-limit", seconds)
        for name, variant in best
    ]
    theirs = measure.one_to_a_core(
        lambda case: measure.peer("vrpsolvereasy", *case, seconds, best[case] + 0.1), best
    )
    pairs = dict(zip(best, zip(ours, theirs, strict=True), strict=True))
    cells = {
        case: " / ".join(cell(run, best[case]) for run in pair) for case, pair in pairs.items()
    }
    measure.show(
        ["No.", *variants],
        [[name[-2:], *(cells[name, each] for each in variants)] for name in instances],
    )

    both = [pair for pair in pairs.values() if all(map(is_proved, pair))]
    proofs = [sum(map(is_proved, runs)) for runs in (ours, theirs)]
    print(
        f"We prove {proofs[0]} of {len(pairs)}, and the peer {proofs[1]}; both prove {len(both)}."
    )
    for clock in ("wall", "cpu") if both else ():
        ratios = [
            our.result[f"{clock}_seconds"] / their.result[f"{clock}_seconds"] for our, their in both
        ]
        print(f"There, our {clock} time is {geometric_mean(ratios):.2f} of its (geometric mean).")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", nargs="+", choices=bundled.LARGE, default=bundled.LARGE)
    parser.add_argument("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    parser.add_argument("--seconds", type=float, default=60)
    main(**vars(parser.parse_args()))

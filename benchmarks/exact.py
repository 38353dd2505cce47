"""`hvrp solve` beside VRPSolverEasy, on instances 13 to 20 in five variants, on an idle machine.

The peer needs `pip install --no-deps VRPSolverEasy==0.1.2`. It is told the best known cost + 0.1,
and we are told nothing. On a generated instance, the cost of our routes is the best known.
"""

import argparse
import importlib.util
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import measure
from generated import generated
from measure import Run

from hvrp.formats.vrplib_writer import write_instance
from hvrp.problem import bundled
from hvrp.problem.instance import VARIANTS
from hvrp.runtime.machine import describe_machine


class Case(NamedTuple):
    source: str
    variant: str
    best: float | None


def is_proved(run: Run) -> bool:
    return run.result["status"] == "optimal"


def cell(run: Run, best: float) -> str:
    if is_proved(run):
        return f"{run.result['wall_seconds']:.1f} s"
    return f"{100 * (1 - (run.result['lower_bound'] or 0) / best):.2f} %"


def compare(cases: list[Case], seconds: float) -> tuple[list[str], list[tuple[Run, Run]]]:
    """For each case: its cell of the table, and the two runs."""
    ours = [
        measure.hvrp("solve", source, "--variant", variant, "--time-limit", seconds)
        for source, variant, _ in cases
    ]
    bests = [case.best or run.result["cost"] for case, run in zip(cases, ours, strict=True)]
    theirs = measure.one_to_a_core(
        lambda n: measure.peer("vrpsolvereasy", *cases[n][:2], seconds, bests[n] + 0.1),
        range(len(cases)),
    )
    pairs = list(zip(ours, theirs, strict=True))
    cells = [
        " / ".join(cell(run, best) for run in pair) for pair, best in zip(pairs, bests, strict=True)
    ]
    return cells, pairs


def on_bundled(names: list[str], variants: list[str], seconds: float) -> list[tuple[Run, Run]]:
    cases = [
        Case(name, each, bundled.best_known(name, each)) for name in names for each in variants
    ]
    cells, pairs = compare(cases, seconds)
    left = iter(cells)
    measure.show(
        ["No.", *variants], [[name[-2:], *(next(left) for _ in variants)] for name in names]
    )
    return pairs


def on_generated(count: int, seconds: float) -> list[tuple[Run, Run]]:
    instances = [generated(seed) for seed in range(count)]
    with tempfile.TemporaryDirectory() as folder:
        cases = [Case(f"{folder}/{each.name}.vrp", each.variant, None) for each in instances]
        for case, instance in zip(cases, instances, strict=True):
            write_instance(Path(case.source), instance)
        cells, pairs = compare(cases, seconds)
    measure.show(
        ["instance", "customers (types)", "ours / the peer's"],
        [
            [each.name, f"{each.customer_count} ({len(each.vehicle_types)})", text]
            for each, text in zip(instances, cells, strict=True)
        ],
    )
    return pairs


def summarise(pairs: list[tuple[Run, Run]]) -> None:
    both = [pair for pair in pairs if all(map(is_proved, pair))]
    ours, theirs = (sum(map(is_proved, runs)) for runs in zip(*pairs, strict=True))
    print(f"We prove {ours} of {len(pairs)}, and the peer {theirs}; both prove {len(both)}.")
    for clock in ("wall", "cpu") if both else ():
        ratios = [
            our.result[f"{clock}_seconds"] / their.result[f"{clock}_seconds"] for our, their in both
        ]
        print(f"There, our {clock} time is {geometric_mean(ratios):.2f} of its (geometric mean).")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", nargs="+", choices=bundled.LARGE, default=bundled.LARGE)
    parser.add_argument("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    parser.add_argument("--generated", type=int, metavar="N", help="N generated instances instead")
    parser.add_argument("--seconds", type=float, default=60)
    asked = parser.parse_args()
    if importlib.util.find_spec("VRPSolverEasy") is None:
        sys.exit("the peer is missing: pip install --no-deps VRPSolverEasy==0.1.2")
    print(describe_machine())
    if asked.generated:
        summarise(on_generated(asked.generated, asked.seconds))
    else:
        summarise(on_bundled(asked.instances, asked.variants, asked.seconds))


if __name__ == "__main__":
    main()

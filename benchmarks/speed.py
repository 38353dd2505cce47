"""Times the fast paths against the literal LP, then scales up. Give it an idle machine."""

import argparse
import math
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import measure
from tabulate import tabulate

from hvrp.runtime.machine import describe_machine

CASES = [
    ("golden13", 6),
    ("golden15", 6),
    ("golden20", 6),
    ("golden17", 5),
    ("golden20", 1),
    ("golden20", 4),
]
PATHS = {
    "literal CBC": ("--solver", "cbc", "--literal"),
    "literal HiGHS": ("--solver", "highs", "--literal"),
    "CBC": ("--solver", "cbc"),
    "HiGHS": ("--solver", "highs"),
}
SIZES = (200, 400, 1000)
FLEET = "capacity,fixed_cost\n60,100\n140,300\n200,500\n"  # That of instance 20.


def speed() -> None:
    rows, totals = [], np.zeros(len(PATHS))
    for instance, formulation in CASES:
        print(f"{instance}, HVRP{formulation} ...", file=sys.stderr)
        runs = [measure(instance, "--formulation", formulation, *flags) for flags in PATHS.values()]
        if not all(
            math.isclose(run.lower_bound, runs[0].lower_bound, rel_tol=1e-5) for run in runs
        ):
            sys.exit(f"the paths disagree: {runs}")
        rows.append([f"{instance}, HVRP{formulation}", *(f"{run.seconds:.2f}" for run in runs)])
        totals += [run.seconds for run in runs]
    rows.append(["sum", *(f"{total:.2f}" for total in totals)])
    rows.append(["times faster", *(f"{totals[0] / total:.1f}" for total in totals)])
    _show(["seconds", *PATHS], rows)


def scale() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        customers, fleet = Path(folder, "customers.csv"), Path(folder, "fleet.csv")
        fleet.write_text(FLEET)
        for size in SIZES:
            print(f"{size} customers ...", file=sys.stderr)
            customers.write_text(_random_customers(size))
            run = measure(customers, "--fleet", fleet, "--solver", "highs")
            per_arc = run.megabytes * 1e6 / (3 * size**2)
            rows.append([str(size), f"{run.seconds:.1f}", f"{run.megabytes:.0f}", f"{per_arc:.0f}"])
    _show(["customers", "seconds", "peak MB", "bytes an arc"], rows)


def _random_customers(size: int) -> str:
    random = np.random.default_rng(size)
    places, demands = random.uniform(0, 100, (size, 2)), random.integers(1, 31, size)
    rows = (f"{n + 1},{x},{y},{demands[n]}\n" for n, (x, y) in enumerate(places))
    return "id,x,y,demand\n0,50,50,0\n" + "".join(rows)


def _show(header: list[str], rows: list[list[str]]) -> None:
    align = ["left", *["right"] * (len(header) - 1)]
    print(
        f"\n{tabulate(rows, header, 'pipe', disable_numparse=True, colalign=align)}\n", flush=True
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("speed", "scale"))
    only = parser.parse_args().only
    print(describe_machine())
    for part in (speed, scale):
        if only in (None, part.__name__):
            part()

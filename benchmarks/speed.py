"""Times the fast paths against the literal LP. Give it an idle machine."""

import math
import sys

import measure
import numpy as np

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


def speed() -> None:
    rows, totals = [], np.zeros(len(PATHS))
    for instance, formulation in CASES:
        print(f"{instance}, HVRP{formulation} ...", file=sys.stderr)
        runs = [
            measure.hvrp("bound", instance, "--formulation", formulation, *flags)
            for flags in PATHS.values()
        ]
        if not all(
            math.isclose(run.result["lower_bound"], runs[0].result["lower_bound"], rel_tol=1e-5)
            for run in runs
        ):
            sys.exit(f"the paths disagree: {runs}")
        rows.append([f"{instance}, HVRP{formulation}", *(f"{run.seconds:.2f}" for run in runs)])
        totals += [run.seconds for run in runs]
    rows.append(["sum", *(f"{total:.2f}" for total in totals)])
    rows.append(["times faster", *(f"{totals[0] / total:.1f}" for total in totals)])
    measure.show(["seconds", *PATHS], rows)


if __name__ == "__main__":
    print(describe_machine())
    speed()

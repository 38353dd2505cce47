"""Times the fast paths against the literal LP. Give it an idle machine."""

import json
import math
import subprocess
import sys
import time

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


def timed(instance: str, formulation: int, flags: tuple[str, ...]) -> tuple[float, float]:
    """The seconds of a whole process, and its bound."""
    command = ["-m", "hvrp", "bound", instance, f"--formulation={formulation}", "--json", *flags]
    start, output = time.perf_counter(), subprocess.check_output([sys.executable, *command])
    return time.perf_counter() - start, json.loads(output)["lower_bound"]


if __name__ == "__main__":
    rows = {}
    for instance, number in CASES:
        seconds, bounds = zip(*(timed(instance, number, f) for f in PATHS.values()), strict=True)
        if not math.isclose(min(bounds), max(bounds), rel_tol=1e-5):
            sys.exit(f"the paths disagree on {instance}, HVRP{number}: {bounds}")
        rows[f"{instance}, HVRP{number}"] = seconds
    rows["sum"] = sums = tuple(map(sum, zip(*rows.values(), strict=True)))
    rows["times faster"] = tuple(sums[0] / each for each in sums)
    lines = [(name, *figures) for name, figures in rows.items()]
    print(describe_machine(), tabulate(lines, ["seconds", *PATHS], "pipe", ".2f"), sep="\n\n")

"""What the commands' output has in common."""

import json
import sys
from collections.abc import Callable, Iterable, Sequence

from hvrp.problem.instance import Instance
from hvrp.problem.results import FORMAT_VERSION, Record
from hvrp.problem.summary import Summary
from hvrp.runtime.program import Exit

INFEASIBLE = "infeasible: the fleet cannot serve the customers"
EXIT_OF_STATUS = {"infeasible": Exit.NO, "stopped": Exit.STOPPED}


def remark(message: str) -> None:
    print(message, file=sys.stderr)


def deliver(report: str, writers: Iterable[Callable[[], object]]) -> None:
    """Write the files, then print. Neither a closed pipe nor a failed file loses anything else."""
    failures = []
    for write in writers:
        try:
            write()
        except OSError as failure:
            failures.append(failure)
    for other in failures[:-1]:
        remark(f"hvrp: {other.filename}: {other.strerror}")
    try:
        print(report, flush=True)
    finally:
        if failures:
            raise failures[-1]


def noted(notes: Iterable[str]) -> list[tuple[str, str]]:
    """Return the notes as pairs for `fields`."""
    return [("note", note) for note in notes]


def conventions(of: Instance | Record | Summary) -> str:
    return f"variant {of.variant}, rounding {of.rounding}, distance scale {of.distance_scale:g}"


def fields(*pairs: tuple[str, object]) -> str:
    return "\n".join(f"{name:<12} {value}" for name, value in pairs if value is not None)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], last: str = "right") -> str:
    from tabulate import tabulate

    align = ["left", *["right"] * (len(headers) - 2), last]
    return tabulate(rows, headers, disable_numparse=True, colalign=align)


def as_json(facts: dict[str, object]) -> str:
    return json.dumps({"format_version": FORMAT_VERSION, **facts}, indent=2)

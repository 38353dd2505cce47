"""What the commands' output has in common."""

import json
import sys
from collections.abc import Iterable, Sequence

from hvrp.problem.instance import Instance
from hvrp.problem.results import FORMAT_VERSION, Record
from hvrp.problem.summary import Summary
from hvrp.runtime.program import Exit

INFEASIBLE = "infeasible: the fleet cannot serve the customers"
EXIT_OF_STATUS = {"infeasible": Exit.NO, "stopped": Exit.STOPPED}


def remark(message: str) -> None:
    print(message, file=sys.stderr)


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

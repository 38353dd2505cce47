"""Writes the variables of an LP's point that are not 0 as CSV, in the user's ids."""

import csv
import io
from collections.abc import Iterable

from hvrp.problem.instance import Instance

# A variable's name, the instance's numbers of its subscripts i, j and k, and its value.
Entry = tuple[str, dict[str, int], float]


def point_as_csv(instance: Instance, entries: Iterable[Entry]) -> str:
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(["variable", "i", "j", "type", "value"])
    for name, subscripts, value in entries:
        nodes = (instance.node_ids[subscripts[key]] if key in subscripts else "" for key in "ij")
        kind = instance.type_name(subscripts["k"]) if "k" in subscripts else ""
        writer.writerow([name, *nodes, kind, f"{value:.10g}"])
    return text.getvalue()

"""Results as text for a terminal."""

import math
import sys
from collections.abc import Iterable, Sequence

from hvrp.api.solutions import Solution
from hvrp.formats.solution_file import SolutionFile
from hvrp.problem.instance import Instance
from hvrp.problem.results import Bound, Record
from hvrp.problem.routes import Check
from hvrp.problem.summary import Summary

BOUND_STATUS = {
    "optimal": "optimal",
    "stopped": "stopped; any bound below is proved, but is not the relaxation's value",
    "infeasible": "infeasible: the fleet cannot serve the customers",
}
SOLUTION_STATUS = BOUND_STATUS | {
    "feasible": "feasible; stopped at the time limit without a proof",
    "stopped": "stopped at the time limit without routes",
}


def remark(message: str) -> None:
    print(message, file=sys.stderr)


def conventions(of: Instance | Record | Summary) -> str:
    return f"variant {of.variant}, rounding {of.rounding}, distance scale {of.distance_scale:g}"


def summary(facts: Summary) -> str:
    fleet = [
        (
            k,
            f"{t.capacity:.12g}",
            f"{t.fixed_cost:.12g}",
            f"{t.unit_cost:.12g}",
            "no limit" if t.count is None else t.count,
        )
        for k, t in enumerate(facts.vehicle_types, start=1)
    ]
    head = _fields(
        ("instance", f"{facts.name} ({conventions(facts)})"),
        ("customers", f"{facts.customers}, with total demand {facts.total_demand:.12g}"),
        ("depot", f"node {facts.depot}"),
        ("distances", "symmetric" if facts.symmetric else "asymmetric"),
        ("upper bound", facts.upper_bound),
    )
    table = _table(("type", "capacity", "fixed cost", "unit cost", "count"), fleet)
    steps = "\n".join(f"  {step}" for step in facts.preprocessing or ["nothing to do"])
    left = f"{len(facts.model_nodes) - 1} customers; types {', '.join(map(str, facts.model_types))}"
    return f"{head}\n\n{table}\n\npreprocessing:\n{steps}\nthe model has {left}"


def bound(result: Bound) -> str:
    path = "literal" if result.literal else f"{result.rounds} rounds"
    return _fields(
        ("instance", f"{result.instance} ({conventions(result)})"),
        ("model", f"HVRP{result.formulation}, stage {result.stage}, method {result.method}"),
        ("families", " ".join(result.families) or "none"),
        ("status", BOUND_STATUS[result.status]),
        ("lower bound", "none" if result.lower_bound is None else f"{result.lower_bound:.4f}"),
        ("gap", None if result.gap is None else f"{result.gap:.2f} % to {result.upper_bound:.12g}"),
        ("size", result.rows and f"{result.rows:,} rows, {result.columns:,} columns"),
        ("solved", f"{result.solved_rows:,} rows, {result.solved_columns:,} columns ({path})"),
        ("time", f"{result.cpu_seconds:.2f} s CPU, {result.solver} {result.solver_version}"),
        *(("note", note) for note in result.notes),
    )


def grid(results: Sequence[Bound]) -> str:
    def cell(result: Bound) -> str:
        if result.status != "optimal":
            return result.status
        return f"{result.lower_bound:.2f}" + ("" if result.gap is None else f" ({result.gap:.2f})")

    cells = {(result.stage, result.formulation): cell(result) for result in results}
    stages, numbers = (list(dict.fromkeys(keys)) for keys in zip(*cells, strict=True))
    rows = [(stage, *(cells[stage, number] for number in numbers)) for stage in stages]
    first = results[0]
    gaps = "" if first.upper_bound is None else f" (gaps to {first.upper_bound:.12g} in %)"
    table = _table(("stage", *(f"HVRP{number}" for number in numbers)), rows)
    return f"{first.instance} ({conventions(first)}): lower bounds{gaps}\n\n{table}"


def verdict(instance: Instance, stored: SolutionFile, checked: Check) -> str:
    stated = stored.stated_cost
    differs = stated is not None and not math.isclose(
        stated, checked.cost, rel_tol=1e-6, abs_tol=0.0051
    )
    used = sum(bool(route.customers) for route in stored.routes)
    return _fields(
        ("instance", f"{instance.name} ({conventions(instance)})"),
        ("solution", "feasible" if checked.feasible else "infeasible"),
        ("routes", f"{used}, with vehicle types from {stored.types_from}"),
        ("cost", f"{checked.cost:.2f}"),
        ("note", f"the file states another cost, {stated:.12g}" if differs else None),
        *(("violation", violation) for violation in checked.violations),
    )


def solution(instance: Instance, result: Solution) -> str:
    head = _fields(
        ("instance", f"{result.instance} ({conventions(result)})"),
        ("status", SOLUTION_STATUS[result.status]),
        ("cost", None if result.cost is None else f"{result.cost:.2f}"),
        ("lower bound", "none" if result.lower_bound is None else f"{result.lower_bound:.2f}"),
        ("gap", None if result.gap is None else f"{result.gap:.2f} %"),
        ("time", f"{result.wall_seconds:.1f} s"),
        *(("note", note) for note in result.notes),
    )
    rows = [
        (
            route.vehicle_type + 1,
            f"{instance.demands[list(route.customers)].sum():g} / "
            f"{instance.vehicle_types[route.vehicle_type].capacity:g}",
            " ".join(instance.node_ids[customer] for customer in route.customers),
        )
        for route in result.routes
    ]
    return f"{head}\n\n{_table(('type', 'load', 'node ids'), rows, last='left')}" if rows else head


def _fields(*fields: tuple[str, object]) -> str:
    return "\n".join(f"{name:<12} {value}" for name, value in fields if value is not None)


def _table(headers: Sequence[str], rows: Iterable[Sequence[object]], last: str = "right") -> str:
    from tabulate import tabulate

    align = ["left", *["right"] * (len(headers) - 2), last]
    return tabulate(rows, headers, disable_numparse=True, colalign=align)

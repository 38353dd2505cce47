"""The small instances that `hvrp validate` shows, as text."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING

from hvrp.problem.instance import VehicleType
from hvrp.problem.routes import Route

if TYPE_CHECKING:
    from hvrp.workbench.verdicts import Figures

Lines = Iterable[tuple[str, str]]


def example(title: str, *parts: Lines) -> str:
    wrapped = (
        textwrap.fill(value, 100, initial_indent=f"  {name:<9}", subsequent_indent=" " * 11)
        for part in parts
        for name, value in part
        if value
    )
    return "\n".join([f"{title}:", *wrapped])


def route_lines(routes: Iterable[Route] | None) -> Lines:
    for route in routes or ():
        stops = " -> ".join(map(str, (0, *route.customers, 0)))
        yield "route", f"{stops} with type {route.vehicle_type}"


def point_lines(point: dict[str, float]) -> Lines:
    yield "point", ", ".join(f"{name}={value:.6g}" for name, value in point.items())


def instance_lines(of: Figures, *, with_distances: bool, with_costs: bool = False) -> Lines:
    yield "demands", ", ".join(f"q[{i}] = {q}" for i, q in enumerate(of.demands) if i)
    yield "fleet", ", ".join(_vehicle(k, kind, with_costs) for k, kind in enumerate(of.fleet))
    if any(q == 0 or q % 1 for q in of.demands[1:]):
        loads = [f"q[{i}] = {q}" for i, q in enumerate(of.model_demands) if i]
        loads += [f"Q[{k}] = {Q}" for k, Q in enumerate(of.model_capacities)]
        yield "model", f"{', '.join(loads)}, since its loads are whole and positive"
    if of.lone_customers:
        lone = ", ".join(map(str, of.lone_customers))
        yield "alone", f"{lone}: fits with nobody, and so is not in the model"
    arcs = {(i, j): d for i, row in enumerate(of.distances) for j, d in enumerate(row) if i != j}
    if forbidden := [f"{i} -> {j}" for (i, j), d in arcs.items() if d == math.inf]:
        yield "arcs", f"forbidden: {', '.join(forbidden)}"
    if not with_distances:
        return
    # Shrinking has made all weights and distances 1, unless they matter.
    if (weights := (of.fixed_cost_weight, of.distance_weight)) != (1, 1):
        yield "weights", "{:g} for fixed costs, {:g} for distances".format(*weights)
    if set(arcs.values()) - {1, math.inf}:
        for i, row in enumerate(of.distances):
            yield f"d[{i},:]", " ".join(f"{d:g}" for d in row)
    elif with_costs:
        yield "d", "1 on each arc"


def _vehicle(k: int, kind: VehicleType, with_costs: bool) -> str:
    count = "" if kind.count is None else f" (at most {kind.count})"
    costs = f" (fixed cost {kind.fixed_cost:g}, unit cost {kind.unit_cost:g})"
    is_plain = kind.unit_cost == 1 and kind.fixed_cost > 0 and not with_costs
    return f"Q[{k}] = {kind.capacity:.16g}{count}{'' if is_plain else costs}"

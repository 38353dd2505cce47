"""Routes, their cost, and the check of a solution against its instance."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from hvrp.problem.distances import charged
from hvrp.problem.instance import Instance


@dataclass(frozen=True)
class Route:
    """A trip: its vehicle's position in `Instance.vehicle_types`, and its customers (1 to n)."""

    vehicle_type: int
    customers: tuple[int, ...]


@dataclass(frozen=True)
class Check:
    """What a solution costs (infinite with a forbidden arc), and the rules that it breaks."""

    cost: float
    violations: tuple[str, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations


def route_cost(instance: Instance, route: Route) -> float:
    kind = instance.vehicle_types[route.vehicle_type]
    stops = [0, *route.customers, 0]
    length = instance.distances[stops[:-1], stops[1:]].sum()
    return float(
        instance.fixed_cost_weight * kind.fixed_cost
        + charged(instance.distance_weight * kind.unit_cost, length)
    )


def vehicle_labels(instance: Instance, routes: Sequence[Route]) -> list[str]:
    """The name of a vehicle for each route, where single vehicles have names; else its type's."""
    spare: dict[int, list[str]] = {}
    for k, name in zip(instance.vehicles or (), instance.vehicle_names or (), strict=False):
        spare.setdefault(k, []).append(name)
    return [
        names.pop(0)
        if (names := spare.get(route.vehicle_type))
        else instance.type_name(route.vehicle_type)
        for route in routes
    ]


def check(instance: Instance, routes: Sequence[Route]) -> Check:
    """Check that the routes visit every customer once, within capacities, counts and arcs."""
    demands, capacities, scale = instance.whole_loads()
    violations: list[str] = []
    valid: list[Route] = []
    for number, route in enumerate(routes, start=1):
        strangers = [c for c in route.customers if not 1 <= c <= instance.customer_count]
        if strangers:
            violations.append(f"route {number}: there is no customer {strangers[0]}")
        elif not 0 <= route.vehicle_type < len(capacities):
            violations.append(f"route {number}: there is no vehicle type {route.vehicle_type + 1}")
        elif route.customers:
            valid.append(route)
            load = demands[list(route.customers)].sum()
            if load > capacities[route.vehicle_type]:
                violations.append(
                    f"route {number}: load {load / scale:g} exceeds the capacity "
                    f"{instance.vehicle_types[route.vehicle_type].capacity:g}"
                )
            violations += [
                f"route {number}: the arc from node {instance.node_ids[start]} "
                f"to node {instance.node_ids[end]} is forbidden"
                for start, end in pairwise((0, *route.customers, 0))
                if instance.distances[start, end] == math.inf
            ]
    visits = Counter(customer for route in routes for customer in route.customers)
    for customer in range(1, instance.customer_count + 1):
        if visits[customer] != 1:
            how = f"visited {visits[customer]} times" if visits[customer] else "not visited"
            violations.append(f"customer {customer} is {how}")
    for k, used in sorted(Counter(route.vehicle_type for route in valid).items()):
        count = instance.vehicle_types[k].count
        if count is not None and used > count:
            violations.append(
                f"vehicle type {k + 1} is used {used} times, and its count is {count}"
            )
    return Check(float(sum(route_cost(instance, route) for route in valid)), tuple(violations))

"""The preprocessing of Section 2, with unit costs, counts, demands of 0 and forbidden arcs."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hvrp.problem.distances import charged, longest, round_trips
from hvrp.problem.instance import Instance
from hvrp.problem.routes import Route, route_cost
from hvrp.runtime.arrays import Flags, Floats, Ints

# A cost this many times the usual ones forbids something, and is not meant to be paid.
PROHIBITIVE = 1e3
# What an instance may have, and a formulation may be unable to take.
FEATURES = {
    "counts": "limited numbers of vehicles",
    "unit_costs": "unit costs that differ by vehicle type",
    "forbidden_arcs": "forbidden arcs",
    "asymmetry": "distances that differ by direction",
    "several_types": "more than one vehicle type",
}


@dataclass(frozen=True, eq=False)
class Reduced:
    """What is left to solve: positive whole loads, weighted costs, and the largest type first."""

    demands: Ints
    distances: Floats  # Infinite where an arc is forbidden.
    capacities: Ints
    fixed_costs: Floats
    unit_costs: Floats
    counts: Ints  # An unlimited type counts one vehicle for each customer.
    nodes: Ints  # The instance's number of each node that is left.
    types: Ints  # The instance's number of each type that is left.
    lone_routes: tuple[Route, ...]
    lone_cost: float
    steps: tuple[str, ...]  # What was done, in words.
    obstacle: str | None = None  # Why forbidden arcs leave no solution, where that is plain.

    @property
    def customer_count(self) -> int:
        return len(self.demands) - 1

    @property
    def typed_arcs(self) -> int:
        return self.customer_count**2 * len(self.capacities)

    @property
    def limited(self) -> Flags:
        return self.counts < self.customer_count

    @cached_property
    def cost_scale(self) -> float:
        """A positive estimate of what a solution pays for each customer.

        It is made of the cheapest costs, so one that can be avoided does not raise it.
        """
        d = self.distances
        nearest = (d + np.diag(np.full(len(d), np.inf))).min(axis=0)[1:]
        lengths = nearest + d[0, 1:].min() + d[1:, 0].min()
        # Customers who share their places can be next to each other, yet far from the depot.
        lengths = np.maximum(lengths, round_trips(d) / self.customer_count)
        trips = self.fixed_costs + charged(self.unit_costs, lengths[:, None])
        can_serve = self.demands[1:, None] <= self.capacities
        mean = float(np.where(can_serve, trips, np.inf).min(axis=1).mean())
        if 0 < mean < np.inf:
            return mean
        least_arc = _least_positive(self.unit_costs) * _least_positive(d)
        least = min(least_arc, _least_positive(self.fixed_costs))
        return least if least < np.inf else 1.0

    def capped(self, most: float) -> "Reduced":
        """A relaxation in which the vehicles and arcs that cost over `most` are cheaper."""
        d, farthest = self.distances, most / _least_positive(self.unit_costs)
        distances = np.where(d < np.inf, d.clip(max=farthest or np.inf), np.inf)
        return replace(
            self,
            distances=distances,
            fixed_costs=self.fixed_costs.clip(max=most),
            unit_costs=self.unit_costs.clip(max=most / _least_positive(distances) or np.inf),
        )

    @property
    def most_cost_per_customer(self) -> float:
        """No solution costs more than this for each customer."""
        return float(self.fixed_costs.max() + 2 * self.unit_costs.max() * longest(self.distances))

    @property
    def has_one_unit_cost(self) -> bool:
        return bool((self.unit_costs == self.unit_costs[0]).all())

    @cached_property
    def features(self) -> frozenset[str]:
        """Return the keys of `FEATURES` that apply to this instance."""
        is_there = {
            "counts": self.limited.any(),
            "unit_costs": not self.has_one_unit_cost,
            "forbidden_arcs": np.isinf(self.distances).any(),
            "asymmetry": (self.distances != self.distances.T).any(),
            "several_types": len(self.capacities) > 1,
        }
        return frozenset(name for name in FEATURES if is_there[name])


def _least_positive(values: Floats) -> float:
    return float(np.asarray(values, dtype=float).min(where=values > 0, initial=np.inf))


def preprocess(instance: Instance) -> Reduced:
    """Shrink an instance without changing its optimal cost."""
    fleet = instance.vehicle_types
    demands, capacities, scale = instance.whole_loads()
    steps: list[str] = []
    types = _usable_types(instance, demands, capacities, steps)

    total, divisor = int(demands.sum()), int(np.gcd.reduce(demands)) or 1
    for k in types:
        if capacities[k] > total:
            capacities[k] = total
            steps.append(f"type {k + 1}: capacity capped at the total demand, {total / scale:g}")
        elif capacities[k] % divisor:
            capacities[k] -= capacities[k] % divisor
            steps.append(
                f"type {k + 1}: capacity rounded down to {capacities[k] / scale:g}, "
                f"a multiple of the demands' common divisor {divisor / scale:g}"
            )

    if weightless := int((demands[1:] == 0).sum()):
        # Loads must grow along a trip. Together, these customers weigh less than any real unit.
        demands = demands // divisor * (weightless + 1)
        demands[1:] = demands[1:].clip(min=1)
        capacities[types] = capacities[types] // divisor * (weightless + 1) + weightless
        steps.append(
            f"demand 0 counts as 1, a load of {divisor / scale:g} as {weightless + 1}, "
            f"and each capacity gains {weightless}"
        )

    types = _undominated_types(instance, types, capacities, steps)
    lone_routes = _lone_routes(instance, types, demands, capacities, steps)
    is_left = np.ones(len(demands), dtype=bool)
    is_left[[route.customers[0] for route in lone_routes]] = False
    nodes = np.flatnonzero(is_left)
    left = len(nodes) - 1
    return Reduced(
        demands=demands[nodes],
        distances=instance.distances[np.ix_(nodes, nodes)],
        capacities=capacities[types],
        fixed_costs=np.array([instance.fixed_cost_weight * fleet[k].fixed_cost for k in types]),
        unit_costs=np.array([instance.distance_weight * fleet[k].unit_cost for k in types]),
        counts=np.array([min(int(fleet[k].count or left), left) for k in types]),
        nodes=nodes,
        types=np.array(types),
        lone_routes=lone_routes,
        lone_cost=float(sum(route_cost(instance, route) for route in lone_routes)),
        steps=tuple(steps),
        obstacle=_obstacle(instance, demands, int(capacities[types[0]])),
    )


def _usable_types(
    instance: Instance, demands: Ints, capacities: Ints, steps: list[str]
) -> list[int]:
    usable = []
    for k, kind in enumerate(instance.vehicle_types):
        if kind.count == 0:
            steps.append(f"type {k + 1}: dropped, its count is 0")
        elif capacities[k] < demands[1:].min():
            steps.append(f"type {k + 1}: dropped, it fits no customer")
        else:
            usable.append(k)
    return usable


def _undominated_types(
    instance: Instance, types: list[int], capacities: Ints, steps: list[str]
) -> list[int]:
    """Only a type that cannot run out, and is no worse in any figure, can stand in for another."""
    fleet = instance.vehicle_types

    def best_first(k: int) -> tuple[int, float, float, bool]:
        kind = fleet[k]
        return -int(capacities[k]), kind.fixed_cost, kind.unit_cost, instance.is_limited(kind)

    kept: list[int] = []
    for k in sorted(types, key=best_first):
        better = [
            other
            for other in kept
            if not instance.is_limited(fleet[other])
            and fleet[other].fixed_cost <= fleet[k].fixed_cost
            and fleet[other].unit_cost <= fleet[k].unit_cost
        ]
        if better:
            steps.append(f"type {k + 1}: dropped, dominated by type {better[0] + 1}")
        else:
            kept.append(k)
    return kept


def _lone_routes(
    instance: Instance, types: list[int], demands: Ints, capacities: Ints, steps: list[str]
) -> tuple[Route, ...]:
    """The trips of customers who fit with nobody, unless their best vehicle can run out."""
    fits_with = demands[1:, None] + demands[1:] <= capacities[types[0]]
    np.fill_diagonal(fits_with, False)
    routes = []
    for customer in (np.flatnonzero(~fits_with.any(axis=1)) + 1).tolist():
        cost, is_limited, k = min(
            (route_cost(instance, Route(k, (customer,))), instance.is_limited(kind), k)
            for k, kind in enumerate(instance.vehicle_types)
            if k in types and demands[customer] <= capacities[k]
        )
        if not is_limited and cost < np.inf:
            routes.append(Route(k, (customer,)))
            steps.append(
                f"customer {instance.node_ids[customer]}: fits with nobody, "
                f"served alone by type {k + 1} at cost {cost:.2f}"
            )
    return tuple(routes)


def _obstacle(instance: Instance, demands: Ints, capacity: int) -> str | None:
    """Names a customer whom forbidden arcs cut off from the depot."""
    arcs = (instance.distances < np.inf) & (demands[:, None] + demands <= capacity)
    for steps, way in ((arcs, "from the depot to {}"), (arcs.T, "from {} back to the depot")):
        reached = newest = np.arange(len(demands)) == 0
        while (newest := steps[newest].any(axis=0) & ~reached).any():
            reached = reached | newest
        if not reached.all():
            customer = f"customer {instance.node_ids[reached.argmin()]}"
            return f"forbidden arcs leave no vehicle a way {way.format(customer)}"
    return None

"""The `separate` functions of our own families. Each returns flags over the nodes, or rows."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from hvrp.cuts import set_search
from hvrp.cuts.fleet_polytope import FleetPolytope, minimal_fleets
from hvrp.model.algebra import Numbers, Rows
from hvrp.model.point import Point
from hvrp.problem.preprocess import Reduced
from hvrp.runtime.arrays import Flags, Floats, ceil_div
from hvrp.runtime.deadline import Deadline


class Flows:
    """The arcs that a point uses, and the sets that several searches share."""

    def __init__(self, point: Point) -> None:
        self.model = model = point.model
        self.i, self.j, self.k = (key[point.graph.arcs] for key in model.arcs)
        self.amount = model.travel.take(point.graph.arcs).value(point.values)

    def matrix(self, factor: Numbers = 1.0) -> Floats:
        """Return the sum of `factor` * amount over the used arcs from each node to each other."""
        weights = np.zeros((self.model.n + 1, self.model.n + 1))
        np.add.at(weights, (self.i, self.j), factor * self.amount)
        return weights

    @cached_property
    def closely_knit_sets(self) -> Flags:
        return set_search.closely_knit(self.matrix(), self.model.q, 2 * self.model.Q1)

    @cached_property
    def sets_short_of_vehicles(self) -> Flags:
        return set_search.short_of_vehicles(self.matrix(), self.model.q, self.model.Q1)


def flows_of(point: Point) -> Flows:
    """Return the point's `Flows`, which are computed once and then kept on the point."""
    if "_flows" not in vars(point):
        vars(point)["_flows"] = Flows(point)
    return vars(point)["_flows"]


def subtour(point: Point) -> Flags:
    return np.vstack([flows_of(point).sets_short_of_vehicles, flows_of(point).closely_knit_sets])


def subtour_by_type(point: Point, k: int) -> Flags:
    m, flows = point.model, flows_of(point)
    weights = flows.matrix(flows.k == k)
    # What other types serve of a customer is slack in (28), like an arc from the depot.
    weights[0, 1:] += 1 - weights.sum(axis=0)[1:]
    return np.vstack(
        [set_search.short_of_vehicles(weights, m.q, int(m.Q[k])), flows.closely_knit_sets]
    )


def multistar(point: Point, k: int | None = None) -> Flags:
    """Return the worst set for (30), (32) or (33), and others, to try in (34), (35) or (36)."""
    m, flows = point.model, flows_of(point)
    counts = 1.0 if k is None else flows.k == k
    room = flows.matrix(counts * (m.Q[flows.k] - m.q[flows.i] - m.q[flows.j]))
    successors = flows.matrix(counts * m.q[flows.j]).sum(axis=1)
    return np.vstack([set_search.most_profitable(room, successors), flows.closely_knit_sets])


def rounded_capacity(point: Point, Q: int) -> Flags:
    flows = flows_of(point)
    weights = flows.matrix(ceil_div(point.model.Q[flows.k], Q).astype(float))
    return set_search.short_of_vehicles(weights, point.model.q, Q)


def fleet_polytope(point: Point) -> list[Rows]:
    trips, polytope = point.model.trips, polytope_of(point.model.problem)
    facet = polytope and polytope.violated_facet(trips.value(point.values))
    return [(facet.weights * trips).sum() >= facet.least] if facet else []


@lru_cache(maxsize=1)
def polytope_of(problem: Reduced) -> FleetPolytope | None:
    """Return the problem's fleet polytope, or None if there are too many fleets to list."""
    fleets = minimal_fleets(problem)
    return None if fleets is None else FleetPolytope(fleets, Deadline())


# By the family's number or name, in the order in which they are tried.
SEARCHES: dict[int | str, Callable[..., Any]] = {
    26: subtour,
    27: subtour,
    28: subtour_by_type,
    29: subtour,
    34: multistar,
    35: multistar,
    36: multistar,
    "rounded-capacity": rounded_capacity,
    "fleet-polytope": fleet_polytope,
}

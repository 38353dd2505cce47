"""The arcs of one vehicle type, with their reduced costs."""

from typing import NamedTuple

import numpy as np

from hvrp.problem.preprocess import Reduced
from hvrp.routes.rows import RouteRows
from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.compiled import compiled


class Way(NamedTuple):
    """One direction of travel. The steps into j come from `tails[j, :degree[j]]`, nearest first."""

    tails: Ints
    degree: Ints
    steps: Floats  # Their costs.
    least_later: Floats  # The least cost among a step and those after it.

    @classmethod
    def of(cls, costs: Floats, order: Ints) -> "Way":
        """`costs[j, i]` is for the step from i to j. Each row of `order` starts with the depot."""
        way = cls(
            np.empty_like(order), np.empty(len(costs), np.int64), *np.empty((2, *costs.shape))
        )
        _list_tails(np.ascontiguousarray(costs), order, way)
        return way


def fitting_arcs(problem: Reduced) -> Flags:
    """For each type, the arcs that are not forbidden, and whose two ends it can carry."""
    arcs = problem.demands[:, None] + problem.demands <= problem.capacities[:, None, None]
    return arcs & (problem.distances < np.inf) & ~np.eye(len(problem.demands), dtype=bool)


def arc_costs(
    problem: Reduced, k: int, arcs: Flags, rows: RouteRows, duals: Floats, *, is_symmetric: bool
) -> Floats:
    """Infinite outside `arcs`. In a symmetric problem an arc and its reverse get their mean."""
    places, sets, weights = rows.entering
    entry = np.append(problem.fixed_costs[k], -duals[: rows.customers])
    costs = np.empty(arcs.shape)
    share = 0.5 if is_symmetric else 0.0
    prizes = duals[places] * weights[:, k]
    _fill_costs(problem.distances, problem.unit_costs[k], arcs, entry, sets, prizes, share, costs)
    return costs


@compiled
def _fill_costs(
    distances: Floats,
    unit_cost: float,
    arcs: Flags,
    entry: Floats,
    sets: Flags,
    prizes: Floats,
    share: float,
    costs: Floats,
) -> None:
    """A route leaves a node or a set as often as it enters, so leaving may bear a `share`."""
    nodes = len(costs)
    for i in range(nodes):
        for j in range(nodes):
            cost = unit_cost * distances[i, j] + share * entry[i] + (1 - share) * entry[j]
            costs[i, j] = cost if arcs[i, j] else np.inf
    for row in range(len(prizes)):
        if prizes[row]:
            for i in range(nodes):
                if not sets[row, i]:
                    for j in range(nodes):
                        if sets[row, j]:
                            costs[i, j] -= (1 - share) * prizes[row]
                            costs[j, i] -= share * prizes[row]


@compiled
def _list_tails(costs: Floats, order: Ints, way: Way) -> None:
    for j in range(len(costs)):
        degree, least = 0, np.inf
        for place in range(len(costs)):
            i = order[j, place]
            way.tails[j, degree], way.steps[j, degree] = i, costs[j, i]
            degree += costs[j, i] < np.inf
        way.degree[j] = degree
        for place in range(degree - 1, -1, -1):
            way.least_later[j, place] = least = min(least, way.steps[j, place])

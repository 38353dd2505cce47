"""The arcs of one vehicle type, with their reduced costs."""

from typing import NamedTuple

import numpy as np

from hvrp.problem.preprocess import Reduced
from hvrp.routes.columns import NODE
from hvrp.routes.rank_one import BITS, price_of
from hvrp.routes.rows import RouteRows
from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.compiled import compiled, inner


class Way(NamedTuple):
    """One direction of travel. The steps into j come from `tails[j, :degree[j]]`, nearest first."""

    tails: Ints
    degree: Ints
    steps: Floats  # Their costs.
    least_later: Floats  # The least cost among a step and those after it.

    @classmethod
    def empty(cls, nodes: int) -> "Way":
        shape = (nodes, nodes)
        return cls(np.empty(shape, NODE), np.empty(nodes, np.int64), *np.empty((2, *shape)))


class Neighbours(NamedTuple):
    """Arcs are tried between j and `nodes[j, :degree[j]]`: the depot first, then the nearest."""

    nodes: Ints
    degree: Ints

    @classmethod
    def within(cls, ranks: Ints, most: float) -> "Neighbours":
        """The depot, and the pairs of which one is among the other's `most` nearest."""
        order, is_near, nodes = np.empty(ranks.shape, NODE), ranks <= most, len(ranks)
        np.put_along_axis(order, (ranks + 1) % nodes, np.arange(nodes, dtype=NODE)[None], axis=1)
        is_near[0] = True
        is_kept = np.take_along_axis(is_near | is_near.T, order, axis=1)
        kept_first = np.argsort(~is_kept, axis=1, kind="stable")
        return cls(np.take_along_axis(order, kept_first, axis=1), is_kept.sum(axis=1))


class Graph(NamedTuple):
    """What the reduced cost of an arc is made of. Those outside `arcs` are infinite."""

    distances: Floats
    unit_cost: float
    arcs: Flags
    entry: Floats  # The cost of entering each node.
    members: Ints  # For each node and word, the sets that it is in.
    prizes: Floats  # For entering each set.
    # A route leaves a node or a set as often as it enters, so leaving may bear a share. With a
    # half, an arc costs as much as its reverse.
    share: float

    @classmethod
    def of(
        cls, problem: Reduced, k: int, arcs: Flags, rows: RouteRows, duals: Floats, share: float
    ) -> "Graph":
        places, sets, weights = rows.entering
        prizes = duals[places] * weights[:, k]
        priced = np.flatnonzero(prizes)
        flags = np.zeros((len(arcs), -(-len(priced) // BITS) * BITS), dtype=bool)
        flags[:, : len(priced)] = sets[priced].T
        members = np.packbits(flags, axis=1, bitorder="little").view("<i8")
        entry = np.append(problem.fixed_costs[k], -duals[: rows.customers])
        unit_cost = float(problem.unit_costs[k])
        return cls(problem.distances, unit_cost, arcs, entry, members, prizes[priced], share)


def fitting_arcs(problem: Reduced) -> Flags:
    """For each type, the arcs that are not forbidden, and whose two ends it can carry."""
    arcs = problem.demands[:, None] + problem.demands <= problem.capacities[:, None, None]
    return arcs & (problem.distances < np.inf) & ~np.eye(len(problem.demands), dtype=bool)


@inner
def _cost(graph: Graph, i: int, j: int) -> float:
    share = graph.share
    cost = graph.unit_cost * graph.distances[i, j]
    cost += share * graph.entry[i] + (1 - share) * graph.entry[j]
    for word in range(graph.members.shape[1]):
        of_tail, of_head = graph.members[i, word], graph.members[j, word]
        cost -= (1 - share) * price_of(of_head & ~of_tail, word, graph.prizes)
        if share:
            cost -= share * price_of(of_tail & ~of_head, word, graph.prizes)
    return cost


@compiled
def fill_costs(graph: Graph, costs: Floats) -> None:
    for i in range(len(costs)):
        for j in range(len(costs)):
            costs[i, j] = _cost(graph, i, j) if graph.arcs[i, j] else np.inf


@compiled
def fill_way(graph: Graph, neighbours: Neighbours, is_backward: bool, way: Way) -> None:
    """Going backward, the steps into j are the arcs that leave it."""
    for j in range(len(way.degree)):
        degree, least = 0, np.inf
        for place in range(neighbours.degree[j]):
            i = int(neighbours.nodes[j, place])
            tail, head = (j, i) if is_backward else (i, j)
            if graph.arcs[tail, head]:
                way.tails[j, degree], way.steps[j, degree] = i, _cost(graph, tail, head)
                degree += 1
        way.degree[j] = degree
        for place in range(degree - 1, -1, -1):
            way.least_later[j, place] = least = min(least, way.steps[j, place])

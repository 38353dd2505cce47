"""Cuts for the master problem."""

import numpy as np

from hvrp.cuts import set_search
from hvrp.model.inequalities import divisors
from hvrp.problem.preprocess import Reduced
from hvrp.routes.master import Answer
from hvrp.routes.rows import RouteRows
from hvrp.runtime.arrays import Floats, Ints, ceil_div
from hvrp.runtime.compiled import compiled

MIN_VIOLATION = 0.02
CAPACITY_CUTS_PER_ROUND = 30
SUBSET_ROWS_PER_ROUND = 40
SUBSET_ROWS_PER_CUSTOMER = 3


def capacity_cuts(problem: Reduced, answer: Answer) -> RouteRows:
    """The rounded capacity inequalities of `cuts.separator`, on the arcs of the routes."""
    nodes, found = len(problem.demands), []
    for size in divisors(problem.capacities):
        worth = ceil_div(problem.capacities, size)
        weights = np.zeros((nodes, nodes))
        np.add.at(weights, answer.used.arcs, (worth[answer.used.types] * answer.amounts)[:, None])
        weights[:, 0] = 0
        sets = set_search.short_of_vehicles(weights, problem.demands, size)
        found.append(RouteRows.entering(sets, worth, ceil_div(sets @ problem.demands, size)))
    cuts = RouteRows.joined(found)
    shortfall = cuts.lowers - cuts.coefficients(answer.used) @ answer.amounts
    violations = shortfall / cuts.weights.mean(axis=1)
    best = np.argsort(-violations, kind="stable")[:CAPACITY_CUTS_PER_ROUND]
    return cuts.take(best[violations[best] > MIN_VIOLATION])


def subset_rows(problem: Reduced, answer: Answer) -> RouteRows:
    """At most one route can serve two of any three customers.

    Each cut remembers only the nodes that the present routes pass between its customers, which
    keeps labelling tractable.
    """
    nodes, paths = len(problem.demands), answer.used.paths
    visits = np.zeros((nodes, len(paths)), dtype=np.int64)
    np.add.at(visits, (paths, np.arange(len(paths))[:, None]), 1)
    triples, violations = _violated_triples(
        visits, answer.amounts, (visits * answer.amounts) @ visits.T
    )
    spread = problem.distances[triples, np.roll(triples, 1, axis=1)].sum(axis=1)
    uses, chosen = np.zeros(nodes, dtype=np.int64), []
    for triple in triples[np.lexsort((spread, -violations.round(2)))]:
        if uses[triple].max() < SUBSET_ROWS_PER_CUSTOMER:
            uses[triple] += 1
            chosen.append(triple)
            if len(chosen) == SUBSET_ROWS_PER_ROUND:
                break
    sets = np.zeros((len(chosen), nodes), dtype=bool)
    memories = sets.copy()
    for members, memory, triple in zip(sets, memories, chosen, strict=True):
        members[triple] = memory[triple] = True
        for path in paths[visits[triple].sum(axis=0) >= 2]:
            places = np.flatnonzero(members[path])
            for first, second in zip(places[::2], places[1::2], strict=False):
                memory[path[first:second]] = True
    weights = np.ones((len(sets), len(problem.capacities)))
    return RouteRows(sets, memories, weights, np.full(len(sets), -np.inf), np.ones(len(sets)))


@compiled
def _violated_triples(visits: Ints, amounts: Floats, together: Floats) -> tuple[Ints, Floats]:
    nodes, count = len(visits), 0
    triples, violations = np.empty((200_000, 3), dtype=np.int64), np.empty(200_000)
    for i in range(1, nodes):
        for j in range(i + 1, nodes):
            for k in range(j + 1, nodes):
                if together[i, j] + together[i, k] + together[j, k] <= 1 + MIN_VIOLATION:
                    continue
                total = 0.0
                for route in range(len(amounts)):
                    total += (
                        (visits[i, route] + visits[j, route] + visits[k, route])
                        // 2
                        * amounts[route]
                    )
                if total > 1 + MIN_VIOLATION and count < len(violations):
                    triples[count, 0], triples[count, 1], triples[count, 2] = i, j, k
                    violations[count], count = total - 1, count + 1
    return triples[:count], violations[:count]

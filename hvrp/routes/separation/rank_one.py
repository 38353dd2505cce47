"""Rank-1 cuts on three, four and five customers, with the least memory that the LP needs."""

from typing import NamedTuple

import numpy as np

from hvrp.problem.preprocess import Reduced
from hvrp.routes.master import MasterSolution
from hvrp.routes.parameters import Parameters
from hvrp.routes.rank_one import RankOne
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.compiled import compiled, inner

# Numerators and their denominator.
Plan = tuple[tuple[int, ...], int]
TRIPLE: Plan = ((1, 1, 1), 2)
LARGER: tuple[Plan, ...] = (((2, 1, 1, 1), 3), ((1,) * 5, 2), ((1,) * 5, 3), ((2, 2, 2, 1, 1), 3))
MOST_TRIPLES, STARTS_PER_CUSTOMER, NEIGHBOURS = 50_000, 3, 12


class Support(NamedTuple):
    """The routes in use. Those that visit customer j are `routes[starts[j] : starts[j + 1]]`."""

    amounts: Floats
    visits: Ints  # For each node and route.
    starts: Ints
    routes: Ints


def rank_one_cuts(
    problem: Reduced,
    solution: MasterSolution,
    parameters: Parameters,
    random: np.random.Generator,
    *,
    larger: bool,
) -> list[RankOne]:
    """A cut that the master has with too little memory comes again, with more."""
    support = _support(solution)
    together = np.zeros((len(support.visits),) * 2)
    _count_pairs(support, together)
    triples, violations = np.empty((MOST_TRIPLES, 3), dtype=np.int64), np.empty(MOST_TRIPLES)
    count = _violated_triples(support, together, parameters.min_violation, triples, violations)
    chosen = _best(problem, [(TRIPLE, triples[:count], violations[:count])], parameters)
    if larger or len(chosen) < parameters.rank_one_cuts // 2:
        searched = [_searched(support, together, plan, random) for plan in LARGER]
        chosen += _best(problem, searched, parameters)
    known = {row.key: row for row in solution.rows.others if isinstance(row, RankOne)}
    return [_with_memory(solution, support, plan, customers, known) for plan, customers in chosen]


def _support(solution: MasterSolution) -> Support:
    paths = solution.used.paths
    visits = np.zeros((solution.rows.customers + 1, len(paths)), dtype=np.int64)
    np.add.at(visits, (paths, np.arange(len(paths))[:, None]), 1)
    visits[0] = 0
    nodes, routes = np.nonzero(visits)
    starts = np.searchsorted(nodes, np.arange(len(visits) + 1))
    return Support(solution.amounts, visits, starts, np.ascontiguousarray(routes))


def _searched(
    support: Support, together: Floats, plan: Plan, random: np.random.Generator
) -> tuple[Plan, Ints, Floats]:
    """Sets from a local search, which starts around each customer."""
    (numerators, denominator), customers = plan, len(together) - 1
    if customers < len(numerators):
        return plan, np.empty((0, len(numerators)), dtype=np.int64), np.empty(0)
    # Customers who share some of their routes but not all.
    liking = (together * (1 - together))[1:, 1:] + np.eye(customers)
    near = np.argsort(-liking, axis=1, kind="stable")[:, :NEIGHBOURS] + 1
    near = np.repeat(near, STARTS_PER_CUSTOMER, axis=0)
    sets = np.ascontiguousarray(random.permuted(near, axis=1)[:, : len(numerators)])
    sums, totals = np.zeros(len(support.amounts), dtype=np.int64), np.empty(len(sets))
    wholes = np.arange(2 * sum(numerators) * support.visits.max() + 1) // denominator
    _climb(support, together, np.array(numerators), wholes, sums, sets, totals)
    return plan, sets, totals - sum(numerators) // denominator


def _best(
    problem: Reduced, found: list[tuple[Plan, Ints, Floats]], parameters: Parameters
) -> list[tuple[Plan, tuple[int, ...]]]:
    """The most violated and then the most compact, with few for any one customer."""
    ranked = []
    for plan, sets, violations in found:
        spread = problem.distances[sets[:, :, None], sets[:, None]].mean(axis=(1, 2))
        merits = -(violations / np.sqrt(sum(plan[0]) // plan[1])).round(2)
        order = np.lexsort((spread, merits))[: 40 * parameters.rank_one_cuts]
        ranked += [
            (merits[place], spread[place], plan, sets[place].tolist())
            for place in order[violations[order] > parameters.min_violation]
        ]
    uses, chosen = [0] * len(problem.demands), {}
    for _, _, plan, customers in sorted(ranked):
        key = (
            plan,
            tuple(
                -each
                for _, each in sorted(
                    zip(plan[0], (-c for c in customers), strict=True), reverse=True
                )
            ),
        )
        if (
            key not in chosen
            and max(uses[each] for each in customers) < parameters.rank_one_per_customer
        ):
            chosen[key] = True
            for each in customers:
                uses[each] += 1
            if len(chosen) == parameters.rank_one_cuts:
                break
    return list(chosen)


def _with_memory(
    solution: MasterSolution,
    support: Support,
    plan: Plan,
    customers: tuple[int, ...],
    known: dict[object, RankOne],
) -> RankOne:
    """Remembers the edges on which a route in use carries a fraction that it completes later."""
    numerators, denominator = plan
    share = dict(zip(customers, numerators, strict=True))
    edges = {(i, j): 0 for i in customers for j in customers if i < j}
    if earlier := known.get((customers, numerators, denominator)):
        edges |= {(i, j): k for i, j, k in earlier.edges.tolist()}
    counted = np.array(numerators) @ support.visits[list(customers)] >= denominator
    for k, path in zip(
        solution.used.types[counted].tolist(), solution.used.paths[counted].tolist(), strict=True
    ):
        parts, start = 0, 0
        for stop, node in enumerate(path):
            if node in share:
                start = start if parts else stop
                parts += share[node]
                if parts >= denominator:
                    for i, j in zip(path[start:stop], path[start + 1 :], strict=False):
                        edge = (i, j) if i < j else (j, i)
                        edges[edge] = min(k, edges.get(edge, k))
                    parts, start = parts - denominator, stop
    return RankOne(
        customers, numerators, denominator, np.array([(*e, k) for e, k in edges.items()])
    )


@compiled
def _count_pairs(support: Support, together: Floats) -> None:
    for i in range(len(together)):
        for place in range(support.starts[i], support.starts[i + 1]):
            route = support.routes[place]
            for j in range(len(together)):
                together[i, j] += (
                    support.amounts[route] * support.visits[i, route] * support.visits[j, route]
                )


@compiled
def _violated_triples(
    support: Support, together: Floats, margin: float, triples: Ints, violations: Floats
) -> int:
    nodes, visits, count = len(together), support.visits, 0
    for i in range(1, nodes):
        for j in range(i + 1, nodes):
            for k in range(j + 1, nodes):
                if together[i, j] + together[i, k] + together[j, k] <= 1 + margin:
                    continue
                total = 0.0
                for route in range(len(support.amounts)):
                    total += (
                        (visits[i, route] + visits[j, route] + visits[k, route]) >> 1
                    ) * support.amounts[route]
                if total > 1 + margin and count < len(violations):
                    triples[count, 0], triples[count, 1], triples[count, 2] = i, j, k
                    violations[count], count = total - 1, count + 1
    return count


@compiled
def _climb(
    support: Support,
    together: Floats,
    numerators: Ints,
    wholes: Ints,
    sums: Ints,
    sets: Ints,
    totals: Floats,
) -> None:
    """Exchange one member at a time for the best customer, while the left side grows."""
    size = len(numerators)
    for row in range(len(sets)):
        total = 0.0
        for place in range(size):
            total += _gain(support, wholes, sums, sets[row, place], numerators[place])
            _add(support, sums, sets[row, place], numerators[place])
        place, idle = 0, 0
        while idle < size:
            held = best = sets[row, place]
            _add(support, sums, held, -numerators[place])
            before = most = _gain(support, wholes, sums, held, numerators[place])
            for j in range(1, len(together)):
                link, is_member = 0.0, False
                for other in range(size):
                    link += together[sets[row, other], j] * (other != place)
                    is_member |= sets[row, other] == j
                if link > most and not is_member:
                    gain = _gain(support, wholes, sums, j, numerators[place])
                    if gain > most + 1e-6:
                        most, best = gain, j
            sets[row, place], total = best, total + most - before
            _add(support, sums, best, numerators[place])
            place, idle = (place + 1) % size, idle + 1 if best == held else 1
        totals[row] = total
        for place in range(size):
            _add(support, sums, sets[row, place], -numerators[place])


@inner
def _add(support: Support, sums: Ints, j: int, numerator: int) -> None:
    for place in range(support.starts[j], support.starts[j + 1]):
        sums[support.routes[place]] += numerator * support.visits[j, support.routes[place]]


@inner
def _gain(support: Support, wholes: Ints, sums: Ints, j: int, numerator: int) -> float:
    gain = 0.0
    for place in range(support.starts[j], support.starts[j + 1]):
        route = support.routes[place]
        more = wholes[sums[route] + numerator * support.visits[j, route]] - wholes[sums[route]]
        gain += more * support.amounts[route]
    return gain

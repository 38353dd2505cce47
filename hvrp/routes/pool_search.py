"""Finishes a node whose routes are all enumerated, by a depth-first search that solves no LP.

A solution costs the node's Lagrangian bound, plus its routes' reduced costs, plus the price of the
slack that it leaves in each row. A partial solution is dropped once those pass the gap.
"""

from typing import NamedTuple

import numpy as np

from hvrp.problem.preprocess import Reduced
from hvrp.routes.columns import SALTS, Columns
from hvrp.routes.context import Context
from hvrp.routes.master import MasterSolution
from hvrp.routes.node import Node
from hvrp.routes.pricing.pricer import TOLERANCE
from hvrp.routes.rank_one import BITS, Counters, has_bit, leftovers, price_of, stepped
from hvrp.runtime import clock
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.compiled import compiled, inner

DEPTH, UNSERVED, STEPS = range(3)
GOING_ON, FOUND, FINISHED, OUT_OF_ROOM = range(4)
STEPS_PER_CALL = 3_000_000


class _Pool(NamedTuple):
    """The routes, in the order of their reduced costs."""

    paths: Ints
    types: Ints
    costs: Floats
    reduced: Floats
    loads: Ints
    # What a route adds to a state: a bit for each of its customers, then 1 for a limited type.
    parts: Ints
    keys: Ints  # Their sums say where a state is kept.
    words: int  # So many of the parts hold the customers.

    @classmethod
    def of(cls, problem: Reduced, routes: Columns, reduced: Floats) -> "_Pool":
        words, paths = problem.customer_count // BITS + 1, routes.paths
        visits = np.zeros((len(routes), words * BITS), dtype=bool)
        visits[np.arange(len(routes))[:, None], paths] = paths > 0
        vehicles = routes.types[:, None] == np.flatnonzero(problem.limited)
        parts = np.hstack([np.packbits(visits, axis=1, bitorder="little").view("<i8"), vehicles])
        keys = SALTS[paths].sum(axis=1) + vehicles.any(axis=1) * (routes.types + 1) ** 5
        loads, costs = problem.demands[paths].sum(axis=1), routes.costs(problem)
        return cls(paths, routes.types, costs, reduced, loads, parts.copy(order="C"), keys, words)


class _Fleet(NamedTuple):
    """The vehicles, and the rows with a price that ask for at least so many."""

    capacities: Ints
    most: Ints
    used: Ints
    weights: Floats  # For each row and type. They are whole.
    lowers: Floats
    prices: Floats

    @classmethod
    def of(cls, problem: Reduced, node: Node, solution: MasterSolution) -> "_Fleet":
        places, sets, weights = solution.rows.entering
        is_whole = (weights == weights.round()).all(axis=1)
        chosen = (solution.duals[places] > 0) & sets[:, 1:].all(axis=1) & is_whole
        most = node.rows.most_vehicles.astype(np.int64) * np.isin(range(len(node.arcs)), node.types)
        lowers, prices = solution.rows.lowers[places[chosen]], solution.duals[places[chosen]]
        return cls(problem.capacities, most, 0 * most, weights[chosen], lowers, prices)


class _Stack(NamedTuple):
    """A partial solution for each depth. Its candidates follow those of the depth before."""

    candidates: Ints
    end: Ints
    cursor: Ints
    customer: Ints  # The next route must serve this one.
    route: Ints
    key: Ints
    cost: Floats
    spent: Floats  # Of the gap.
    state: Ints
    counters: Ints
    choices: Ints  # For each customer, at the deepest level only.
    tally: Ints  # The DEPTH, the demand that is UNSERVED, and the STEPS of work.

    @classmethod
    def of(cls, problem: Reduced, pool: _Pool, cuts: Counters) -> "_Stack":
        nodes, count = len(problem.demands), len(pool.types)
        candidates = np.empty(8 * count + 100_000, dtype=np.int32)
        candidates[:count] = np.arange(count)
        end, cursor, customer, route, key = np.zeros((5, nodes), dtype=np.int64)
        cost, spent = np.zeros((2, nodes))
        state = np.zeros((nodes, pool.parts.shape[1]), dtype=np.int64)
        counters = np.zeros((nodes, len(cuts.halves), 2), dtype=np.int64)
        choices = np.bincount(pool.paths.ravel(), minlength=nodes)
        end[0], customer[0] = count, 1 + choices[1:].argmin()
        tally = np.array([0, problem.demands.sum(), 0])
        return cls(
            candidates,
            end,
            cursor,
            customer,
            route,
            key,
            cost,
            spent,
            state,
            counters,
            choices,
            tally,
        )


class _Seen(NamedTuple):
    """The least cost at which a state was reached. A newer state may overwrite an older one."""

    states: Ints
    costs: Floats

    @classmethod
    def of(cls, pool: _Pool, size: int) -> "_Seen":
        return cls(np.zeros((size, pool.parts.shape[1]), dtype=np.int64), np.full(size, np.inf))


def search_pools(node: Node, context: Context) -> bool:
    """Offer better solutions. Returns whether the node can hold no optimum that is better still."""
    problem, parameters, deadline = context.problem, context.parameters, context.deadline
    assert node.proved
    solution, bound = node.proved
    pools = {k: each for k in node.types if (each := node.pools[k]) is not None}
    by_type = [context.pricer.inspect(node.prices(k, solution), pools[k]) for k in pools]
    # The bound has already paid for the reduced costs that are negative.
    reduced = np.concatenate([[], *by_type]).clip(min=0)
    order = np.argsort(reduced, kind="stable")
    routes = Columns.joined(list(pools.values()))[order]
    pool, fleet = _Pool.of(problem, routes, reduced[order]), _Fleet.of(problem, node, solution)
    cuts = leftovers(routes.paths, solution.rows.counters(None, solution.duals))
    stack, seen = _Stack.of(problem, pool, cuts), _Seen.of(pool, parameters.remembered_states)
    steps, outcome = 0, GOING_ON
    while outcome in (GOING_ON, FOUND) and steps < parameters.pool_search_steps:
        cutoff, stack.tally[STEPS] = context.cutoff(), 0
        outcome = _search(pool, cuts, fleet, stack, seen, cutoff - bound + TOLERANCE, cutoff)
        if outcome == FOUND:
            context.events["solutions from pools"] += 1
            context.offer(routes[stack.route[: stack.tally[DEPTH]]].routes())
        steps += stack.tally[STEPS]
        deadline.count(clock.POOL_STEP * stack.tally[STEPS])
        deadline.check()
    return outcome == FINISHED


def exercise(problem: Reduced, node: Node, solution: MasterSolution) -> None:
    """Call the compiled loops once, on the routes of a solution."""
    pool = _Pool.of(problem, solution.used, np.zeros(len(solution.used)))
    cuts = leftovers(pool.paths, solution.rows.counters(None, solution.duals))
    fleet, stack = _Fleet.of(problem, node, solution), _Stack.of(problem, pool, cuts)
    _search(pool, cuts, fleet, stack, _Seen.of(pool, 1), 1.0, 1.0)


@compiled
def _search(
    pool: _Pool,
    cuts: Counters,
    fleet: _Fleet,
    stack: _Stack,
    seen: _Seen,
    gap: float,
    cutoff: float,
) -> int:
    """Go on for a while. After FOUND, the solution is in `stack.route`, up to the DEPTH."""
    tally = stack.tally
    while tally[STEPS] < STEPS_PER_CALL:
        route = _next_route(pool, stack, tally[DEPTH])
        if route < 0 and not tally[DEPTH]:
            return FINISHED
        step = 1 if route >= 0 else -1
        if route >= 0:
            _take(pool, cuts, stack, tally[DEPTH], route)
        else:
            route = stack.route[tally[DEPTH] - 1]
        depth = tally[DEPTH] = tally[DEPTH] + step
        fleet.used[pool.types[route]] += step
        tally[UNSERVED] -= step * pool.loads[route]
        if step < 0:
            continue
        if not tally[UNSERVED] and stack.cost[depth] < cutoff:
            return FOUND
        left = gap - stack.spent[depth] - _fleet_slack(fleet, tally[UNSERVED])
        if tally[UNSERVED] and left > 0 and not _is_beaten(stack, seen, depth):
            if stack.end[depth] + len(pool.types) > len(stack.candidates):
                return OUT_OF_ROOM
            _list_candidates(pool, cuts, fleet, stack, depth, left)
    return GOING_ON


@inner
def _next_route(pool: _Pool, stack: _Stack, depth: int) -> int:
    """The next candidate that serves this depth's customer, or -1."""
    while stack.cursor[depth] < stack.end[depth]:
        route = int(stack.candidates[stack.cursor[depth]])
        stack.cursor[depth] += 1
        stack.tally[STEPS] += 1
        if has_bit(pool.parts, route, stack.customer[depth]):
            return route
    return -1


@inner
def _take(pool: _Pool, cuts: Counters, stack: _Stack, depth: int, route: int) -> None:
    """Make the next depth from this one and a route, as yet with no candidates."""
    spent, counters = stack.spent[depth] + pool.reduced[route], stack.counters
    for word in range(len(cuts.halves)):
        low, high = counters[depth, word, 0], counters[depth, word, 1]
        low, high, wholes = stepped(low, high, 0, route, word, cuts)
        counters[depth + 1, word, 0], counters[depth + 1, word, 1] = low, high
        spent += price_of(wholes, word, cuts.prices)
    for word in range(pool.parts.shape[1]):
        stack.state[depth + 1, word] = stack.state[depth, word] + pool.parts[route, word]
    stack.route[depth], stack.spent[depth + 1] = route, spent
    stack.cost[depth + 1] = stack.cost[depth] + pool.costs[route]
    stack.key[depth + 1] = stack.key[depth] + pool.keys[route]
    stack.cursor[depth + 1] = stack.end[depth + 1] = stack.end[depth]
    stack.tally[STEPS] += 50


@inner
def _fleet_slack(fleet: _Fleet, unserved: int) -> float:
    """The least price of the fleet's slack, once spare vehicles carry the demand that is left."""
    room, price = 0.0, 0.0
    for k in range(len(fleet.used)):
        room += (fleet.most[k] - fleet.used[k]) * float(fleet.capacities[k])
    if room < unserved * (1 - 1e-12) or not room:
        return np.inf
    for row in range(len(fleet.prices)):
        so_far, needed = 0.0, np.inf
        for k in range(len(fleet.used)):
            so_far += fleet.weights[row, k] * fleet.used[k]
            if fleet.used[k] < fleet.most[k]:
                needed = min(needed, fleet.weights[row, k] * unserved / fleet.capacities[k])
        price += fleet.prices[row] * max(so_far + np.ceil(needed - 1e-6) - fleet.lowers[row], 0.0)
    return price


@inner
def _is_beaten(stack: _Stack, seen: _Seen, depth: int) -> bool:
    """Whether other routes served the same customers for less, with the same limited vehicles.

    Then no optimum of the whole problem starts with these routes.
    """
    slot, cost, is_alike = stack.key[depth] % len(seen.costs), stack.cost[depth], True
    for word in range(stack.state.shape[1]):
        is_alike &= seen.states[slot, word] == stack.state[depth, word]
        seen.states[slot, word] = stack.state[depth, word]
    if is_alike and seen.costs[slot] < cost * (1 - 1e-12):
        return True
    seen.costs[slot] = cost
    return False


@inner
def _list_candidates(
    pool: _Pool, cuts: Counters, fleet: _Fleet, stack: _Stack, depth: int, left: float
) -> None:
    """Keep those of the depth before that still fit, and pick the customer with the fewest."""
    end, choices, steps = stack.end[depth], stack.choices, 2 * len(stack.choices)
    for customer in range(len(choices)):
        choices[customer] = 0
    for place in range(stack.end[depth - 2] if depth > 1 else 0, stack.end[depth - 1]):
        route, shared = int(stack.candidates[place]), 0
        price, k, steps = pool.reduced[route], pool.types[route], steps + 2
        if price >= left:
            break
        for word in range(pool.words):
            shared |= pool.parts[route, word] & stack.state[depth, word]
        if shared or fleet.used[k] >= fleet.most[k]:
            continue
        for word in range(len(cuts.halves)):
            low, high = stack.counters[depth, word, 0], stack.counters[depth, word, 1]
            price += price_of(stepped(low, high, 0, route, word, cuts)[2], word, cuts.prices)
        steps += 10 + 8 * len(cuts.halves)
        if price < left:
            stack.candidates[end], end, stop = route, end + 1, 0
            while pool.paths[route, stop]:
                choices[pool.paths[route, stop]] += 1
                stop += 1
    fewest = end
    for customer in range(1, len(choices)):
        if choices[customer] < fewest and not has_bit(stack.state, depth, customer):
            fewest, stack.customer[depth] = choices[customer], customer
    stack.end[depth] = end if fewest else stack.end[depth]
    stack.tally[STEPS] += steps

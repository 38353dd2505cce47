"""Simulated annealing that removes strings of neighbours and inserts them again.

After Christiaens and Vanden Berghe (2020). For a mixed fleet, an insertion may change a route's
vehicle, some moves start by changing one, and a vehicle may be overloaded at a price.
"""

import math
from typing import NamedTuple

import numpy as np

from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.compiled import compiled, inner

MEAN_REMOVED, LONGEST_STRING, BLINK = 10, 10, 0.01
NEW_ROUTE, OTHER_TYPE = 0.04, 0.15  # The chances of a move that starts so.
NEAR = 24
STATE, SLOTS, TOUCHED, OUT, VISIT = range(5)


class Data(NamedTuple):
    distances: Floats  # All finite.
    inward: Floats  # Their transpose.
    neighbours: Ints
    demands: Ints
    capacities: Ints
    fixed_costs: Floats
    unit_costs: Floats
    counts: Ints


class Plan(NamedTuple):
    """Routes in slots, some of them empty. A row of `stops` has the depot at both ends."""

    stops: Ints
    size: Ints
    load: Ints
    kind: Ints
    length: Floats


class Work(NamedTuple):
    route_of: Ints  # -1 for a customer who is out.
    in_use: Ints  # Vehicles, by type.
    steps: Floats  # The lengths of the arcs, beside `stops`.
    touched: Ints  # The routes that this move has changed.
    is_touched: Ints
    last_visit: Ints  # The insertion that last looked at each route.
    out: Ints
    keys: Floats
    tally: Ints  # The random STATE; SLOTS ever used; routes TOUCHED; customers OUT; the VISIT.


@compiled
def anneal(
    data: Data,
    plan: Plan,
    saved: Plan,
    best: Plan,
    work: Work,
    moves: int,
    temperature: float,
    penalty: float,
    costs: Floats,
) -> int:
    """Make moves on `plan`, which `saved` equals between them. Returns how many ended feasible.

    `costs[0]` is that of `best`. Customers who are out at the start are inserted first.
    """
    feasible, (cost, excess) = 0, _total(data, plan, work)
    for _ in range(moves):
        must_accept = work.tally[OUT] > 0
        if not must_accept:
            _ruin(data, plan, work)
        _sort_out(data, work)
        for place in range(work.tally[OUT]):
            _insert(data, plan, work, work.out[place], penalty)
        work.tally[OUT] = 0
        _choose_types(data, plan, work, penalty)
        new_cost, new_excess = cost, excess
        for place in range(work.tally[TOUCHED]):
            route = work.touched[place]
            new_cost += _cost(data, plan, route, plan.kind[route]) - _cost(
                data, saved, route, saved.kind[route]
            )
            new_excess += _excess(data, plan, route, plan.kind[route]) - _excess(
                data, saved, route, saved.kind[route]
            )
        if not new_excess and new_cost < costs[0] - 1e-12 * new_cost:
            costs[0] = new_cost
            for route in range(work.tally[SLOTS]):
                _copy(plan, best, route)
        change = new_cost - cost + penalty * (new_excess - excess)
        is_accepted = must_accept or change <= -temperature * math.log(_random(work) + 1e-300)
        if is_accepted:
            cost, excess = new_cost, new_excess
        for place in range(work.tally[TOUCHED]):
            route = work.touched[place]
            work.is_touched[route] = 0
            if is_accepted:
                _copy(plan, saved, route)
            else:
                work.in_use[plan.kind[route]] -= plan.size[route] > 0
                _copy(saved, plan, route)
                work.in_use[plan.kind[route]] += plan.size[route] > 0
                _measure(data, plan, work, route)
        work.tally[TOUCHED] = 0
        feasible += not excess
    return feasible


@inner
def _random(work: Work) -> float:
    work.tally[STATE] = work.tally[STATE] * 6364136223846793005 + 1442695040888963407
    return ((work.tally[STATE] >> 24) & (2**40 - 1)) / 2**40


@inner
def _cost(data: Data, plan: Plan, route: int, k: int) -> float:
    return (data.fixed_costs[k] + data.unit_costs[k] * plan.length[route]) * (plan.size[route] > 0)


@inner
def _excess(data: Data, plan: Plan, route: int, k: int) -> int:
    return max(plan.load[route] - data.capacities[k], 0)


@inner
def _total(data: Data, plan: Plan, work: Work) -> tuple[float, int]:
    cost, excess = 0.0, 0
    for route in range(work.tally[SLOTS]):
        cost += _cost(data, plan, route, plan.kind[route])
        excess += _excess(data, plan, route, plan.kind[route])
    return cost, excess


@inner
def _copy(source: Plan, target: Plan, route: int) -> None:
    target.size[route], target.load[route] = source.size[route], source.load[route]
    target.kind[route], target.length[route] = source.kind[route], source.length[route]
    for stop in range(source.size[route] + 2):
        target.stops[route, stop] = source.stops[route, stop]


@inner
def _measure(data: Data, plan: Plan, work: Work, route: int) -> None:
    length, load = 0.0, 0
    for stop in range(plan.size[route] + 1):
        node = plan.stops[route, stop]
        work.steps[route, stop] = data.distances[node, plan.stops[route, stop + 1]]
        length, load = length + work.steps[route, stop], load + data.demands[node]
        work.route_of[node] = route
    plan.length[route], plan.load[route] = length, load


@inner
def _touch(work: Work, route: int) -> None:
    if not work.is_touched[route]:
        work.is_touched[route], work.touched[work.tally[TOUCHED]] = 1, route
        work.tally[TOUCHED] += 1


@inner
def _retype(plan: Plan, work: Work, route: int, k: int) -> None:
    work.in_use[plan.kind[route]] -= plan.size[route] > 0
    work.in_use[k] += plan.size[route] > 0
    plan.kind[route] = k


@inner
def _ruin(data: Data, plan: Plan, work: Work) -> None:
    customers, routes = len(data.demands) - 1, 0
    for k in range(len(data.counts)):
        routes += work.in_use[k]
    longest = min(LONGEST_STRING, customers / routes)
    strings = int(1 + _random(work) * (4 * MEAN_REMOVED / (1 + longest) - 1))
    seed, start = 1 + int(_random(work) * customers), _random(work)
    for place in range(data.neighbours.shape[1]):
        node = data.neighbours[seed, place]
        route = work.route_of[node]
        if route >= 0 and not work.is_touched[route]:
            count = int(1 + _random(work) * min(plan.size[route], longest))
            # A change of vehicle needs room, or makes a hole that a whole route can fill.
            if start < NEW_ROUTE + OTHER_TYPE and _random(work) < 0.3:
                count = min(plan.size[route], 2 * LONGEST_STRING)
            _remove_string(data, plan, work, route, node, count)
            if work.tally[TOUCHED] == strings:
                break
    k = int(_random(work) * len(data.counts))
    if start < NEW_ROUTE:
        if work.in_use[k] < data.counts[k] and data.demands[work.out[0]] <= data.capacities[k]:
            _put(data, plan, work, work.out[0], _free_slot(plan, work), 0, k)
            work.tally[OUT] -= 1
            work.out[0] = work.out[work.tally[OUT]]
    elif start < NEW_ROUTE + OTHER_TYPE:
        first, second = work.touched[0], work.touched[work.tally[TOUCHED] - 1]
        if _random(work) < 0.7:
            k = min(
                max(plan.kind[first] + (1 if _random(work) < 0.5 else -1), 0), len(data.counts) - 1
            )
        if work.in_use[k] < data.counts[k]:
            _retype(plan, work, first, k)
        elif plan.size[first] and plan.size[second]:
            plan.kind[first], plan.kind[second] = plan.kind[second], plan.kind[first]


@inner
def _remove_string(data: Data, plan: Plan, work: Work, route: int, node: int, count: int) -> None:
    """Take out `count` customers around `node`, at times sparing a stretch among them."""
    _touch(work, route)
    size, at, spared = plan.size[route], 1, 0
    while plan.stops[route, at] != node:
        at += 1
    if 1 < count < size and _random(work) < 0.5:
        spared = 1
        while count + spared < size and _random(work) < 0.9:
            spared += 1
    earliest, latest = max(1, at - count - spared + 1), min(at, size - count - spared + 1)
    first = earliest + int(_random(work) * (latest - earliest + 1))
    gap, kept = first + 1 + int(_random(work) * (count - 1)), first
    for stop in range(first, size + 2):
        customer = plan.stops[route, stop]
        if stop < first + count + spared and not gap <= stop < gap + spared:
            work.out[work.tally[OUT]], work.route_of[customer] = customer, -1
            work.tally[OUT] += 1
        else:
            plan.stops[route, kept], kept = customer, kept + 1
    plan.size[route] -= count
    work.in_use[plan.kind[route]] -= count == size
    _measure(data, plan, work, route)


@inner
def _sort_out(data: Data, work: Work) -> None:
    """At random, heavy first, far first, or near first."""
    rule = _random(work) * 11
    for place in range(work.tally[OUT]):
        node = work.out[place]
        key = _random(work)
        if rule > 4:
            key = (
                -data.demands[node] - key
                if rule < 8
                else data.distances[0, node] * (-1 if rule < 10 else 1)
            )
        while place and work.keys[place - 1] > key:
            work.keys[place], work.out[place] = work.keys[place - 1], work.out[place - 1]
            place -= 1
        work.keys[place], work.out[place] = key, node


@inner
def _insert(data: Data, plan: Plan, work: Work, node: int, penalty: float) -> None:
    """At the cheapest place, or in a new route."""
    demand, best, best_route, best_stop, best_kind = data.demands[node], np.inf, -1, 0, 0
    for k in range(len(data.counts)):
        if work.in_use[k] < data.counts[k]:
            cost = data.fixed_costs[k] + data.unit_costs[k] * (
                data.inward[node, 0] + data.distances[node, 0]
            )
            cost += penalty * max(demand - data.capacities[k], 0)
            if cost < best:
                best, best_kind = cost, k
    blink = -math.log(_random(work) + 1e-300) / BLINK
    # The routes of the neighbours come first. Any other counts only if it has room.
    near = min(data.neighbours.shape[1], NEAR)
    work.tally[VISIT] += 1
    reach = min(data.distances[node, data.neighbours[node, near - 1]], data.distances[node, 0])
    for turn in range(near + work.tally[SLOTS]):
        route = work.route_of[data.neighbours[node, turn]] if turn < near else turn - near
        if route < 0 or not plan.size[route] or work.last_visit[route] == work.tally[VISIT]:
            continue
        work.last_visit[route] = work.tally[VISIT]
        k, over = plan.kind[route], plan.load[route] + demand - data.capacities[plan.kind[route]]
        base = penalty * min(max(over, 0), demand)
        if over > 0:
            if turn >= near and best < np.inf:
                continue
            larger = k - 1
            while larger >= 0 and (
                work.in_use[larger] >= data.counts[larger]
                or plan.load[route] + demand > data.capacities[larger]
            ):
                larger -= 1
            if larger >= 0:
                upgrade = (
                    _cost(data, plan, route, larger)
                    - _cost(data, plan, route, k)
                    - penalty * max(over - demand, 0)
                )
                if upgrade < base:
                    base, k = upgrade, larger
        elif turn >= near and best < 0.5 * data.unit_costs[k] * reach:
            continue
        if base >= best:
            continue
        least, where = np.inf, 0
        for stop in range(plan.size[route] + 1):
            detour = (
                data.inward[node, plan.stops[route, stop]]
                + data.distances[node, plan.stops[route, stop + 1]]
                - work.steps[route, stop]
            )
            if detour < least:
                blink -= 1
                if blink < 0 and stop:
                    blink = -math.log(_random(work) + 1e-300) / BLINK
                else:
                    least, where = detour, stop
        if base + data.unit_costs[k] * least < best:
            best, best_route, best_stop, best_kind = (
                base + data.unit_costs[k] * least,
                route,
                where,
                k,
            )
    _put(
        data,
        plan,
        work,
        node,
        _free_slot(plan, work) if best_route < 0 else best_route,
        best_stop,
        best_kind,
    )


@inner
def _free_slot(plan: Plan, work: Work) -> int:
    route = 0
    while plan.size[route]:
        route += 1
    work.tally[SLOTS] = max(work.tally[SLOTS], route + 1)
    return route


@inner
def _put(data: Data, plan: Plan, work: Work, node: int, route: int, after: int, k: int) -> None:
    _touch(work, route)
    _retype(plan, work, route, k)
    work.in_use[k] += not plan.size[route]
    for stop in range(plan.size[route] + 1, after, -1):
        plan.stops[route, stop + 1] = plan.stops[route, stop]
    plan.stops[route, after + 1] = node
    plan.size[route] += 1
    _measure(data, plan, work, route)


@inner
def _choose_types(data: Data, plan: Plan, work: Work, penalty: float) -> None:
    """Give each changed route its best vehicle: a spare one, or that of another route."""
    for place in range(work.tally[TOUCHED]):
        route = work.touched[place]
        if not plan.size[route]:
            continue
        own, gain, best, giver = plan.kind[route], 1e-9, -1, -1
        now = _cost(data, plan, route, own) + penalty * _excess(data, plan, route, own)
        for k in range(len(data.counts)):
            saving = now - _cost(data, plan, route, k) - penalty * _excess(data, plan, route, k)
            if saving > gain and work.in_use[k] < data.counts[k]:
                gain, best, giver = saving, k, -1
            elif saving > gain:
                for other in range(work.tally[SLOTS]):
                    if plan.kind[other] == k and plan.size[other]:
                        net = saving + _cost(data, plan, other, k) - _cost(data, plan, other, own)
                        net += penalty * (
                            _excess(data, plan, other, k) - _excess(data, plan, other, own)
                        )
                        if net > gain:
                            gain, best, giver = net, k, other
        if giver >= 0:
            _touch(work, giver)
            _retype(plan, work, giver, own)
        if best >= 0:
            _retype(plan, work, route, best)

"""Simulated annealing that removes strings of neighbours and inserts them again.

After Christiaens and Vanden Berghe (2020). For a mixed fleet, an insertion may change a route's
vehicle, some moves start by changing one, and a vehicle may be overloaded at a price.
"""

import math

import numpy as np

from hvrp.heuristic.plan import (
    OUT,
    SLOTS,
    STEPS,
    TOUCHED,
    VISIT,
    Data,
    Plan,
    Scratch,
    add_up_legs,
    copy,
    cost_of,
    excess_of,
    free_slot,
    penalised,
    position,
    put,
    random,
    retype,
    touch,
)
from hvrp.heuristic.two_opt import two_opt
from hvrp.runtime.arrays import Floats
from hvrp.runtime.compiled import compiled, inner


@compiled
def anneal(
    data: Data,
    plan: Plan,
    saved: Plan,
    best: Plan,
    scratch: Scratch,
    moves: int,
    temperature: float,
    penalty: float,
    costs: Floats,
) -> float:
    """Make moves on `plan`, which `saved` equals between them.

    `costs[0]` is that of `best`. Customers who are out at the start are inserted first. Returns
    how many routes were overloaded, on average.
    """
    cost, overloads, all_overloads, tally = 0.0, 0, 0, scratch.tally
    for route in range(tally[SLOTS]):
        cost += cost_of(data, plan, route, plan.kind[route])
        overloads += excess_of(data, plan, route, plan.kind[route]) > 0
    for _ in range(moves):
        allowed = np.inf
        if not tally[OUT]:
            allowed = -temperature * math.log(random(scratch) + 1e-300)
            _ruin(data, plan, scratch)
        # A better choice of vehicles could still save a move, so some are followed to the end.
        limit = allowed if random(scratch) < data.moves.early_stop else np.inf
        is_accepted = _recreate(data, plan, saved, scratch, penalty, limit)
        if is_accepted:
            _choose_types(data, plan, scratch, penalty)
            dearer, heavier, more = _changes(data, plan, saved, scratch)
            if not overloads + more and cost + dearer < costs[0] - 1e-12 * cost:
                costs[0] = cost + dearer
                for route in range(tally[SLOTS]):
                    copy(plan, best, route)
            is_accepted = dearer + penalty * heavier <= allowed
            if is_accepted:
                cost, overloads = cost + dearer, overloads + more
        _end_move(plan, saved, scratch, is_accepted)
        all_overloads += overloads
    return all_overloads / moves


@inner
def _changes(data: Data, plan: Plan, saved: Plan, scratch: Scratch) -> tuple[float, int, int]:
    """What the move has added: to the cost, to the excess load, and to the overloaded routes."""
    dearer, heavier, more = 0.0, 0, 0
    for place in range(scratch.tally[TOUCHED]):
        route = scratch.touched[place]
        k, old_k = plan.kind[route], saved.kind[route]
        add_up_legs(plan, route)
        excess, old_excess = excess_of(data, plan, route, k), excess_of(data, saved, route, old_k)
        dearer += cost_of(data, plan, route, k) - cost_of(data, saved, route, old_k)
        heavier, more = heavier + excess - old_excess, more + (excess > 0) - (old_excess > 0)
    return dearer, heavier, more


@inner
def _end_move(plan: Plan, saved: Plan, scratch: Scratch, is_accepted: bool) -> None:
    for place in range(scratch.tally[TOUCHED]):
        route = scratch.touched[place]
        scratch.is_touched[route] = 0
        scratch.tally[STEPS] += 20 + 4 * plan.size[route]
        if is_accepted:
            copy(plan, saved, route)
        else:
            scratch.in_use[plan.kind[route]] -= plan.size[route] > 0
            copy(saved, plan, route)
            scratch.in_use[plan.kind[route]] += plan.size[route] > 0
            for stop in range(1, plan.size[route] + 1):
                scratch.route_of[plan.stops[route, stop]] = route
    scratch.tally[TOUCHED] = scratch.tally[OUT] = 0


@inner
def _ruin(data: Data, plan: Plan, scratch: Scratch) -> None:
    customers, routes, moves = len(data.demands) - 1, 0, data.moves
    for k in range(len(data.counts)):
        routes += scratch.in_use[k]
    longest = min(moves.longest_string, customers / routes)
    strings = int(1 + random(scratch) * (4 * moves.mean_removed / (1 + longest) - 1))
    seed, start = 1 + int(random(scratch) * customers), random(scratch)
    changes_fleet = start < moves.new_route + moves.other_type
    if start > 1 - moves.two_opt and two_opt(data, plan, scratch, seed):
        longest, strings = max(1.0, longest * moves.two_opt_ruin), max(strings, 2)
    scratch.tally[VISIT] += 1
    for place in range(data.neighbours.shape[1]):
        node = data.neighbours[seed, place]
        route = scratch.route_of[node]
        if route >= 0 and scratch.last_visit[route] != scratch.tally[VISIT]:
            scratch.last_visit[route] = scratch.tally[VISIT]
            count = int(1 + random(scratch) * min(plan.size[route], longest))
            # A change of vehicle needs room, or makes a hole that a whole route can fill.
            if changes_fleet and random(scratch) < 0.3:
                count = min(plan.size[route], int(2 * moves.longest_string))
            _remove_string(data, plan, scratch, route, node, count)
            strings -= 1
            if not strings:
                break
    if changes_fleet:
        _change_fleet(data, plan, scratch, start < moves.new_route)


@inner
def _change_fleet(data: Data, plan: Plan, scratch: Scratch, opens_route: bool) -> None:
    """Give a customer who is out a vehicle of their own, or a ruined route another vehicle."""
    types, out = len(data.counts), scratch.out
    k = int(random(scratch) * types)
    if opens_route:
        if scratch.in_use[k] < data.counts[k] and data.demands[out[0]] <= data.capacities[k]:
            put(data, plan, scratch, out[0], free_slot(plan, scratch), 0, k)
            scratch.tally[OUT] -= 1
            out[0] = out[scratch.tally[OUT]]
        return
    first, second = scratch.touched[0], scratch.touched[scratch.tally[TOUCHED] - 1]
    if random(scratch) < 0.7:
        k = min(max(plan.kind[first] + (1 if random(scratch) < 0.5 else -1), 0), types - 1)
    if scratch.in_use[k] < data.counts[k]:
        retype(plan, scratch, first, k)
    elif plan.size[first] and plan.size[second]:
        plan.kind[first], plan.kind[second] = plan.kind[second], plan.kind[first]


@inner
def _remove_string(
    data: Data, plan: Plan, scratch: Scratch, route: int, node: int, count: int
) -> None:
    """Take out `count` customers around `node`, at times sparing a stretch among them."""
    touch(scratch, route)
    size, at, spared = plan.size[route], position(plan, route, node), 0
    if 1 < count < size and random(scratch) < 0.5:
        spared = 1
        while count + spared < size and random(scratch) < 0.9:
            spared += 1
    earliest, latest = max(1, at - count - spared + 1), min(at, size - count - spared + 1)
    first = earliest + int(random(scratch) * (latest - earliest + 1))
    gap, kept, is_cut = first + 1 + int(random(scratch) * (count - 1)), first, False
    for stop in range(first, size + 2):
        customer = plan.stops[route, stop]
        if stop < first + count + spared and not gap <= stop < gap + spared:
            scratch.out[scratch.tally[OUT]], scratch.route_of[customer] = customer, -1
            scratch.tally[OUT] += 1
            plan.load[route] -= data.demands[customer]
            is_cut = True
        else:
            if is_cut:
                plan.legs[route, kept - 1] = data.inward[customer, plan.stops[route, kept - 1]]
            plan.stops[route, kept], plan.legs[route, kept] = customer, plan.legs[route, stop]
            kept, is_cut = kept + 1, False
    plan.size[route] -= count
    scratch.in_use[plan.kind[route]] -= count == size


@inner
def _recreate(
    data: Data, plan: Plan, saved: Plan, scratch: Scratch, penalty: float, limit: float
) -> bool:
    """Insert the customers who are out. False once the move costs more than `limit`."""
    dearer, heavier, _ = _changes(data, plan, saved, scratch)
    change = dearer + penalty * heavier
    if change <= limit:
        _sort_out(data, scratch)
    for place in range(scratch.tally[OUT]):
        if change > limit:
            return False
        change += _insert(data, plan, scratch, scratch.out[place], penalty)
    return change <= limit


@inner
def _sort_out(data: Data, scratch: Scratch) -> None:
    """At random, heavy first, far first, or near first."""
    rule, out, keys = random(scratch) * 11, scratch.out, scratch.keys
    for place in range(scratch.tally[OUT]):
        node, key = out[place], random(scratch)
        if rule > 4:
            key = (
                -data.demands[node] - key
                if rule < 8
                else data.distances[0, node] * (-1 if rule < 10 else 1)
            )
        while place and keys[place - 1] > key:
            keys[place], out[place] = keys[place - 1], out[place - 1]
            place -= 1
        keys[place], out[place] = key, node


@inner
def _insert(data: Data, plan: Plan, scratch: Scratch, node: int, penalty: float) -> float:
    """At the cheapest place, or in a new route. Returns what that costs."""
    demand, best, best_route, best_stop, best_kind = data.demands[node], np.inf, -1, 0, 0
    tally, trip = scratch.tally, data.inward[node, 0] + data.distances[node, 0]
    for k in range(len(data.counts)):
        if scratch.in_use[k] < data.counts[k]:
            cost = data.fixed_costs[k] + data.unit_costs[k] * trip
            cost += penalty * max(demand - data.capacities[k], 0)
            if cost < best:
                best, best_kind = cost, k
    near, steps = min(data.neighbours.shape[1], data.moves.near), 40
    tally[VISIT] += 1
    for turn in range(near + tally[SLOTS]):
        # The routes of the neighbours come first. Any other counts only if it has room.
        if turn == near and best_route >= 0 and random(scratch) > data.moves.far:
            break
        route = scratch.route_of[data.neighbours[node, turn]] if turn < near else turn - near
        steps += 1
        if route < 0 or scratch.last_visit[route] == tally[VISIT] or not plan.size[route]:
            continue
        scratch.last_visit[route] = tally[VISIT]
        k, base = plan.kind[route], 0.0
        if plan.load[route] + demand > data.capacities[k]:
            if turn >= near and best < np.inf:
                continue
            k, base = _overloaded(data, plan, scratch, route, demand, penalty)
            if base >= best:
                continue
        least, where, size = np.inf, 0, plan.size[route]
        for stop in range(0, size + 1, 1 if turn < near else size):
            steps += 1
            detour = (
                data.inward[node, plan.stops[route, stop]]
                + data.distances[node, plan.stops[route, stop + 1]]
                - plan.legs[route, stop]
            )
            if detour < least and (not stop or random(scratch) > data.moves.blink):
                least, where = detour, stop
        if base + data.unit_costs[k] * least < best:
            best, best_route, best_stop = base + data.unit_costs[k] * least, route, where
            best_kind = k
    tally[STEPS] += steps
    route = free_slot(plan, scratch) if best_route < 0 else best_route
    put(data, plan, scratch, node, route, best_stop, best_kind)
    return best


@inner
def _overloaded(
    data: Data, plan: Plan, scratch: Scratch, route: int, demand: int, penalty: float
) -> tuple[int, float]:
    """For a load that no longer fits: the route's type or a larger one, and what that adds."""
    k, load = plan.kind[route], plan.load[route] + demand
    cost = penalty * min(load - data.capacities[k], demand)
    for larger in range(k - 1, -1, -1):
        if scratch.in_use[larger] < data.counts[larger] and load <= data.capacities[larger]:
            upgrade = cost_of(data, plan, route, larger) - penalised(data, plan, route, k, penalty)
            return (larger, upgrade) if upgrade < cost else (k, cost)
    return k, cost


@inner
def _choose_types(data: Data, plan: Plan, scratch: Scratch, penalty: float) -> None:
    """Give each changed route its best vehicle: a spare one, or that of another route."""
    savings = scratch.keys
    for place in range(scratch.tally[TOUCHED]):
        route = scratch.touched[place]
        if not plan.size[route]:
            continue
        own, gain, best, giver, is_wanted = plan.kind[route], 1e-9, -1, -1, False
        now = penalised(data, plan, route, own, penalty)
        for k in range(len(data.counts)):
            savings[k] = now - penalised(data, plan, route, k, penalty)
            if savings[k] > gain and scratch.in_use[k] < data.counts[k]:
                gain, best = savings[k], k
            is_wanted |= savings[k] > gain
        scratch.tally[STEPS] += 3 * (len(data.counts) + is_wanted * scratch.tally[SLOTS])
        for other in range(scratch.tally[SLOTS] * is_wanted):
            k = plan.kind[other]
            if savings[k] > gain and plan.size[other]:
                net = savings[k] + penalised(data, plan, other, k, penalty)
                net -= penalised(data, plan, other, own, penalty)
                if net > gain:
                    gain, best, giver = net, k, other
        if giver >= 0:
            touch(scratch, giver)
            retype(plan, scratch, giver, own)
        if best >= 0:
            retype(plan, scratch, route, best)

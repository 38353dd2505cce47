"""2-opt reverses a part of a route, and 2-opt* exchanges the tails of two routes.

Removing and inserting a few customers can do neither, and long routes need both.
"""

from hvrp.heuristic.plan import (
    STEPS,
    Data,
    Plan,
    Scratch,
    free_slot,
    measure,
    position,
    random,
    touch,
)
from hvrp.runtime.compiled import inner


@inner
def two_opt(data: Data, plan: Plan, scratch: Scratch, node: int) -> bool:
    """Make a customer adjacent to a neighbour, if some pair of arcs looks promising."""
    first, moves = scratch.route_of[node], data.moves
    at, choices = position(plan, first, node), data.neighbours.shape[1] - 1
    for _ in range(moves.two_opt_tries * (choices > 0)):
        scratch.tally[STEPS] += 10 + plan.size[first]
        place = 1 + int(random(scratch) * min(choices, moves.two_opt_neighbours))
        other = data.neighbours[node, place]
        second, is_behind = scratch.route_of[other], random(scratch) < 0.5
        reverses = second == first or random(scratch) < 0.5
        # A route is cut behind the stop with this number.
        cut = at - (not is_behind)
        other_cut = position(plan, second, other) - (is_behind != reverses)
        if random(scratch) < moves.split:
            second, other_cut, reverses = free_slot(plan, scratch), 0, False
        elif not _is_short(data, plan, first, cut, second, other_cut, reverses):
            continue
        if second == first:
            if abs(cut - other_cut) > 1:
                touch(scratch, first)
                _reverse(plan, first, min(cut, other_cut) + 1, max(cut, other_cut))
                measure(data, plan, scratch, first)
                return True
        elif _exchange_tails(data, plan, scratch, first, cut, second, other_cut, reverses):
            return True
    return False


@inner
def _is_short(
    data: Data, plan: Plan, first: int, cut: int, second: int, other_cut: int, reverses: bool
) -> bool:
    """Whether the two new arcs are at most twice as long as the old."""
    i, j = plan.stops[first, cut], plan.stops[first, cut + 1]
    after_i = plan.stops[second, other_cut + (not reverses)]
    before_j = plan.stops[second, other_cut + reverses]
    new = data.distances[i, after_i] + data.inward[j, before_j]
    return bool(new <= 2 * (plan.legs[first, cut] + plan.legs[second, other_cut]))


@inner
def _reverse(plan: Plan, route: int, start: int, end: int) -> None:
    while start < end:
        plan.stops[route, start], plan.stops[route, end] = (
            plan.stops[route, end],
            plan.stops[route, start],
        )
        start, end = start + 1, end - 1


@inner
def _head_load(data: Data, plan: Plan, route: int, cut: int) -> int:
    load = 0
    for stop in range(1, cut + 1):
        load += data.demands[plan.stops[route, stop]]
    return load


@inner
def _exchange_tails(
    data: Data,
    plan: Plan,
    scratch: Scratch,
    first: int,
    cut: int,
    second: int,
    other_cut: int,
    reverses: bool,
) -> bool:
    """Do so if vehicles can be found that about fit the new loads. `reverses` turns the second."""
    size, other_size = plan.size[first], plan.size[second]
    other_head = _head_load(data, plan, second, other_cut)
    gained = other_head if reverses else plan.load[second] - other_head
    other_cut = other_size - other_cut if reverses else other_cut
    if (cut, other_cut) == (size, other_size) or cut + other_cut == 0:
        return False
    load = _head_load(data, plan, first, cut) + gained
    other_load = plan.load[first] + plan.load[second] - load
    old, other_old = plan.kind[first], plan.kind[second]
    slack = max(data.capacities[old] - plan.load[first], 0)
    slack += max(data.capacities[other_old] - plan.load[second], 0) * (other_size > 0)

    scratch.in_use[old] -= 1
    scratch.in_use[other_old] -= other_size > 0
    k = _nearest_type(data, scratch, load, slack)
    other_k = -1
    if k >= 0:
        scratch.in_use[k] += load > 0
        other_k = _nearest_type(data, scratch, other_load, slack)
        scratch.in_use[k] -= load > 0 and other_k < 0
    if other_k < 0:
        scratch.in_use[old] += 1
        scratch.in_use[other_old] += other_size > 0
        return False
    scratch.in_use[other_k] += other_load > 0

    touch(scratch, first)
    touch(scratch, second)
    if reverses:
        _reverse(plan, second, 1, other_size)
    for step in range(1, max(size - cut, other_size - other_cut) + 2):
        plan.stops[first, cut + step], plan.stops[second, other_cut + step] = (
            plan.stops[second, other_cut + step],
            plan.stops[first, cut + step],
        )
    plan.size[first], plan.size[second] = cut + other_size - other_cut, other_cut + size - cut
    plan.kind[first], plan.kind[second] = k, other_k
    measure(data, plan, scratch, first)
    measure(data, plan, scratch, second)
    return True


@inner
def _nearest_type(data: Data, scratch: Scratch, load: int, slack: int) -> int:
    """The spare type whose capacity misses the load least, or -1 if all miss it by too much."""
    best, least = -1, data.moves.misfit * data.mean_demand
    for k in range(len(data.counts)):
        room = data.capacities[k] - load
        misfit = max(-room, 0.5 * (room - slack))
        if misfit <= least and scratch.in_use[k] < data.counts[k]:
            best, least = k, misfit
    return best if load else 0

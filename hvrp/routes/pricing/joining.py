"""Routes as a path from the depot, an arc, and a path back to it."""

from typing import NamedTuple

import numpy as np

from hvrp.routes.pricing.graph import Way
from hvrp.routes.pricing.labelling import EFFORT, LABELS, Groups, Labels, Task
from hvrp.routes.pricing.memory import Memory, carried
from hvrp.routes.rank_one import Counters, price_of
from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.compiled import compiled, inner


class Home(NamedTuple):
    """The paths back to the depot, labelled from there."""

    way: Way
    labels: Labels
    groups: Groups


@compiled
def fill_limits(
    home: Home, task: Task, first_bucket: int, reach: int, threshold: float, limits: Floats
) -> None:
    """What a path from the depot must cost less than, to be part of a route below `threshold`.

    Only for the paths whose load before their last customer is at most `reach`.
    """
    way, nodes = home.way, len(task.demands)
    for bucket in range(first_bucket, len(limits)):
        room, floor = task.capacity // task.span - bucket, 0.0
        for j in range(nodes):
            floor = min(floor, home.groups.least[room, j])
        for i in range(nodes):
            rest = np.inf
            if bucket * task.span - task.demands[i] <= reach:
                for place in range(way.degree[i]):
                    if floor + way.least_later[i, place] >= rest:
                        break
                    rest = min(
                        rest, way.steps[i, place] + home.groups.least[room, way.tails[i, place]]
                    )
            limits[bucket, i] = threshold - rest


@compiled
def best_routes(
    labels: Labels,
    home: Home,
    task: Task,
    memory: Memory,
    cuts: Counters,
    middle: int,
    costs: Floats,
    ends: Ints,
) -> bool:
    """Lower `costs` to the best routes whose load passes `middle` at a customer, or that end there.

    Each customer has the same number of slots in `costs`, among which its labels are shared out.
    `ends` gets each route's two labels. False if that takes too long.
    """
    for label in range(1, labels.tally[LABELS]):
        if task.is_over[0] or labels.tally[EFFORT] > task.most_effort:
            return False
        i = int(labels.node[label])
        slot = i + len(task.demands) * (label % (len(costs) // len(task.demands)))
        # The depot is the first of the heads, if it is one.
        heads = home.way.degree[i] if labels.load[label] > middle else min(1, home.way.degree[i])
        for place in range(heads):
            j = int(home.way.tails[i, place])
            if j == 0 or labels.load[label] > middle:
                cost, partner = _partner(
                    labels, home, task, memory, cuts, label, place, costs[slot], False
                )
                if partner >= 0:
                    costs[slot], ends[slot, 0], ends[slot, 1] = cost, label, partner
    return True


@compiled
def mark_arcs(
    labels: Labels,
    home: Home,
    task: Task,
    memory: Memory,
    cuts: Counters,
    threshold: float,
    used: Flags,
) -> bool:
    """Mark each arc of a route that costs less than `threshold`. False if that takes too long."""
    for label in range(labels.tally[LABELS]):
        if task.is_over[0] or labels.tally[EFFORT] > task.most_effort:
            return False
        i = int(labels.node[label])
        for place in range(home.way.degree[i]):
            j = int(home.way.tails[i, place])
            if not used[i, j]:
                used[i, j] = (
                    _partner(labels, home, task, memory, cuts, label, place, threshold, True)[1]
                    >= 0
                )
    return True


@inner
def _partner(
    labels: Labels,
    home: Home,
    task: Task,
    memory: Memory,
    cuts: Counters,
    label: int,
    place: int,
    limit: float,
    takes_any: bool,
) -> tuple[float, int]:
    """The least cost below `limit` from a label by the arc in `place`; the other label, or -1."""
    i = int(labels.node[label])
    j = int(home.way.tails[i, place])
    so_far, room = labels.cost[label] + home.way.steps[i, place], task.capacity - labels.load[label]
    # The way home may be labelled only up to half the capacity. The depot is in every bucket.
    bucket = room // task.span if j else 0
    if so_far + home.groups.least[bucket, j] >= limit or labels.seen[label] & memory.bit[i, j]:
        return limit, -1
    seen = carried(labels.seen[label], i, j, memory)
    return way_home(labels, home, task, cuts, label, j, so_far, seen, limit, takes_any)


@inner
def way_home(
    labels: Labels,
    home: Home,
    task: Task,
    cuts: Counters,
    label: int,
    j: int,
    so_far: float,
    seen: int,
    limit: float,
    takes_any: bool,
) -> tuple[float, int]:
    """The same, for a label that reaches j at the cost `so_far`, and has `seen` j's neighbours."""
    i, room, best = int(labels.node[label]), task.capacity - labels.load[label], -1
    back, groups = home.labels, home.groups
    group = groups.last[room // task.span if j else 0, j]
    while group >= 0 and so_far + groups.lowest[group] < limit:
        for other in range(groups.begin[group], groups.begin[group + 1]):
            labels.tally[EFFORT] += 1
            cost = so_far + back.cost[other]
            if cost >= limit:
                break
            if back.seen[other] & seen or back.load[other] > room:
                continue
            for word in range(len(cuts.halves)):
                low, high = labels.counters[label, word, 0], labels.counters[label, word, 1]
                wholes = (low & cuts.halves[word] | high) & back.counters[other, word, 0]
                wholes |= low & back.counters[other, word, 1]
                cost += price_of(wholes & cuts.kept[i, j, word], word, cuts.prices)
            labels.tally[EFFORT] += 2 * len(cuts.halves)
            if cost < limit:
                limit, best = cost, other
                if takes_any:
                    return limit, best
        group = groups.previous[group]
    return limit, best

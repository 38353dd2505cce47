"""Paths from the depot that no other dominates, by labelling in the order of their loads.

Loads fall into buckets of equal span, which order the work. The true loads decide what is feasible,
and a customer may be lighter than a bucket. The labels that one pass makes at one customer are a
group, cheapest first.
"""

from typing import NamedTuple

import numpy as np

from hvrp.routes.pricing.graph import Way
from hvrp.routes.pricing.memory import Memory, carried
from hvrp.routes.rank_one import Counters, price_of, stepped
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.compiled import compiled, inner

LABELS, GROUPS, EFFORT = range(3)


class Task(NamedTuple):
    """One vehicle type. As a guess, `width` cheaper labels at a customer count as dominating."""

    demands: Ints
    capacity: int
    span: int
    width: int
    most_effort: int
    is_over: Ints


class Labels(NamedTuple):
    cost: Floats
    load: Ints
    seen: Ints
    node: Ints
    parent: Ints
    counters: Ints  # For each label and word: low, high.
    tally: Ints  # LABELS, GROUPS and EFFORT so far.


class Groups(NamedTuple):
    begin: Ints
    bucket: Ints
    previous: Ints  # The group before, at the same customer.
    lowest: Floats  # The least cost in this group and those before it.
    # For each bucket and customer: the last group so far, and the least cost in and up to it.
    last: Ints
    cheapest: Floats
    least: Floats
    floor: Floats  # The least cost in each bucket.


class Front(NamedTuple):
    """For each customer, the labels that can dominate heavier ones, cheapest first."""

    size: Ints
    cost: Floats
    seen: Ints
    label: Ints
    ceiling: Floats  # No dearer label is needed: from this bucket on, and from the next.
    offer_cost: Floats
    offer_from: Ints


@compiled
def extend(
    way: Way,
    task: Task,
    memory: Memory,
    cuts: Counters,
    labels: Labels,
    groups: Groups,
    front: Front,
    buckets: tuple[int, int],
    reach: int,
    limits: Floats,
) -> bool:
    """Fill a range of buckets from the labels of load at most `reach`. False if that is too much.

    A label must cost less than `limits` says for its bucket and customer.
    """
    nodes, tally = len(task.demands), labels.tally
    for bucket in range(buckets[0], buckets[1]):
        for j in range(nodes):
            groups.cheapest[bucket, j], front.ceiling[0, j] = np.inf, front.ceiling[1, j]
            if bucket:
                groups.last[bucket, j] = groups.last[bucket - 1, j]
                groups.least[bucket, j] = groups.least[bucket - 1, j]
        groups.cheapest[0, 0], groups.floor[bucket] = 0.0, np.inf if bucket else 0.0
        # Each pass extends the groups from `oldest` up to `newest`. Light customers need several.
        oldest, newest, is_first = 0, tally[GROUPS], True
        while oldest < newest:
            for j in range(1, nodes):
                if task.is_over[0] or tally[EFFORT] > task.most_effort:
                    return False
                if is_first or task.demands[j] < task.span:
                    limit = min(limits[bucket, j], front.ceiling[0, j])
                    offers = _gather(
                        way,
                        task,
                        memory,
                        cuts,
                        labels,
                        groups,
                        front,
                        j,
                        bucket,
                        (oldest, newest),
                        reach,
                        limit,
                    )
                    if tally[LABELS] + offers + 1 >= len(labels.cost) or offers == len(
                        front.offer_cost
                    ):
                        return False
                    _accept(
                        task,
                        memory,
                        cuts,
                        labels,
                        groups,
                        front,
                        j,
                        bucket,
                        offers,
                        bucket * task.span > reach,
                    )
            oldest, newest, is_first = newest, tally[GROUPS], False
    return True


@inner
def _gather(
    way: Way,
    task: Task,
    memory: Memory,
    cuts: Counters,
    labels: Labels,
    groups: Groups,
    front: Front,
    j: int,
    bucket: int,
    fresh: tuple[int, int],
    reach: int,
    limit: float,
) -> int:
    """Offer the steps to j that end in this bucket and that no known label dominates."""
    lightest = max(bucket * task.span - task.demands[j], 0)
    heaviest = min(min((bucket + 1) * task.span - 1, task.capacity) - task.demands[j], reach)
    offers, new, tried = 0, labels.tally[LABELS], 0
    if heaviest < lightest or limit == -np.inf:
        return offers
    # An offer that remembers nothing dominates all that are dearer and no lighter.
    free_cost, free_load = np.inf, heaviest
    for source in range(lightest // task.span, heaviest // task.span + 1):
        floor = groups.floor[source]
        for place in range(way.degree[j]):
            i, step = way.tails[j, place], way.steps[j, place]
            if groups.cheapest[source, i] + step >= limit:
                if floor + way.least_later[j, place] >= limit:
                    break
                tried += 1
                continue
            group = groups.last[source, i]
            while group >= fresh[0] and groups.bucket[group] == source:
                end = groups.begin[group + 1] if group < fresh[1] else 0
                for old in range(groups.begin[group], end):
                    cost, load, tried = labels.cost[old] + step, labels.load[old], tried + 2
                    if cost >= limit:
                        break
                    if not lightest <= load <= heaviest or (
                        cost >= free_cost and load >= free_load
                    ):
                        continue
                    if labels.seen[old] & memory.bit[i, j]:
                        continue
                    cost += _write(task, memory, cuts, labels, old, j, new)
                    if cost >= limit or _is_dominated(task, cuts, labels, front, j, new, cost):
                        continue
                    if offers == len(front.offer_cost):
                        return offers
                    slot = offers
                    while slot and front.offer_cost[slot - 1] > cost:
                        front.offer_cost[slot] = front.offer_cost[slot - 1]
                        front.offer_from[slot] = front.offer_from[slot - 1]
                        slot -= 1
                    front.offer_cost[slot], front.offer_from[slot] = cost, old
                    offers = min(offers + 1, task.width)
                    if offers == task.width:
                        limit = min(limit, front.offer_cost[offers - 1])
                    cost += _owed(cuts, labels, new) if labels.seen[new] == 1 else np.inf
                    if cost < free_cost:
                        free_cost, free_load = cost, load
                        limit = min(limit, cost) if load == lightest else limit
                group = groups.previous[group]
    labels.tally[EFFORT] += tried // 2
    return offers


@inner
def _owed(cuts: Counters, labels: Labels, label: int) -> float:
    """The most that the fractions which a label holds can cost it."""
    price = 0.0
    for word in range(len(cuts.halves)):
        price += price_of(labels.counters[label, word, 0], word, cuts.prices)
    return price


@inner
def _accept(
    task: Task,
    memory: Memory,
    cuts: Counters,
    labels: Labels,
    groups: Groups,
    front: Front,
    j: int,
    bucket: int,
    offers: int,
    are_final: bool,
) -> None:
    """Make a group of the offers that do not dominate each other; of all, if none will go on."""
    first = new = labels.tally[LABELS]
    for offer in range(offers):
        cost = front.offer_cost[offer]
        _write(task, memory, cuts, labels, front.offer_from[offer], j, new)
        labels.cost[new] = cost
        if are_final and len(cuts.halves):
            new += 1
        elif not (offer and _is_dominated(task, cuts, labels, front, j, new, cost)):
            _enter_front(task, cuts, labels, front, j, new)
            new += 1
    if new > first:
        group, cost = labels.tally[GROUPS], labels.cost[first]
        groups.cheapest[bucket, j] = min(groups.cheapest[bucket, j], cost)
        groups.least[bucket, j] = groups.lowest[group] = min(groups.least[bucket, j], cost)
        groups.floor[bucket] = min(groups.floor[bucket], cost)
        groups.previous[group], groups.last[bucket, j] = groups.last[bucket, j], group
        groups.bucket[group], groups.begin[group + 1] = bucket, new
        labels.tally[LABELS], labels.tally[GROUPS] = new, group + 1


@inner
def _write(
    task: Task, memory: Memory, cuts: Counters, labels: Labels, old: int, j: int, new: int
) -> float:
    """Make `new` the step from `old` to j, all but its cost. Returns what the cuts charge."""
    i, price = int(labels.node[old]), 0.0
    labels.node[new], labels.parent[new] = j, old
    labels.load[new] = labels.load[old] + task.demands[j]
    labels.seen[new] = 1 | carried(labels.seen[old], i, j, memory)
    for word in range(len(cuts.halves)):
        low, high, wholes = stepped(
            labels.counters[old, word, 0], labels.counters[old, word, 1], i, j, word, cuts
        )
        labels.counters[new, word, 0], labels.counters[new, word, 1] = low, high
        price += price_of(wholes, word, cuts.prices)
    labels.tally[EFFORT] += 8 + 2 * len(cuts.halves)
    return price


@inner
def _is_dominated(
    task: Task, cuts: Counters, labels: Labels, front: Front, j: int, new: int, cost: float
) -> bool:
    unseen = ~labels.seen[new]
    for slot in range(front.size[j]):
        if front.cost[j, slot] > cost:
            break
        labels.tally[EFFORT] += 1
        if slot + 1 >= task.width:
            return True
        if not front.seen[j, slot] & unseen:
            rival = front.label[j, slot]
            if labels.load[rival] <= labels.load[new] and _outweighs(
                cuts, labels, rival, new, cost - front.cost[j, slot]
            ):
                return True
    return False


@inner
def _outweighs(cuts: Counters, labels: Labels, first: int, second: int, lead: float) -> bool:
    """Whether a lead in cost pays for each cut in which `first` is closer to a whole."""
    counters = labels.counters
    for word in range(len(cuts.halves)):
        behind = counters[first, word, 0] & ~counters[second, word, 0]
        behind |= counters[first, word, 1] & ~counters[second, word, 1]
        lead -= price_of(behind, word, cuts.prices)
        labels.tally[EFFORT] += 3
        if lead < 0:
            return False
    return True


@inner
def _enter_front(
    task: Task, cuts: Counters, labels: Labels, front: Front, j: int, new: int
) -> None:
    """Labels to come are heavier, so those that `new` beats but for its load can leave."""
    cost, seen, size = labels.cost[new], labels.seen[new], 0
    for slot in range(front.size[j]):
        rival, lead = front.label[j, slot], front.cost[j, slot] - cost
        if (
            lead < 0
            or seen & ~front.seen[j, slot]
            or not _outweighs(cuts, labels, new, rival, lead)
        ):
            front.cost[j, size], front.seen[j, size] = front.cost[j, slot], front.seen[j, slot]
            front.label[j, size], size = rival, size + 1
    labels.tally[EFFORT] += size
    slot = size = min(size, front.cost.shape[1] - 1)
    while slot and front.cost[j, slot - 1] > cost:
        front.cost[j, slot], front.seen[j, slot] = front.cost[j, slot - 1], front.seen[j, slot - 1]
        front.label[j, slot], slot = front.label[j, slot - 1], slot - 1
    front.cost[j, slot], front.seen[j, slot], front.label[j, slot] = cost, seen, new
    front.size[j] = min(size + 1, task.width)
    if size + 1 >= task.width:
        front.ceiling[1, j] = min(front.ceiling[1, j], front.cost[j, task.width - 1])
    if seen == 1:
        front.ceiling[1, j] = min(front.ceiling[1, j], cost + _owed(cuts, labels, new))

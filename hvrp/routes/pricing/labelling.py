"""Shortest routes under a capacity, by labelling. The compiled inner loops of pricing.

Loads are counted in buckets: a customer fills `sizes[j] >= 1` of them, rounded down. The buckets
order the work and index the bounds, while the true loads decide what is feasible.

A table of bounds holds, for each customer j and number of buckets b, a lower bound on the cost
between j and the depot through other customers that fill at most b buckets.
"""

from typing import NamedTuple

import numpy as np

from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.compiled import compiled

BITS = 62  # Flags in each word of a bit set.
ROUTES_PER_CUSTOMER = 2


class Loads(NamedTuple):
    demands: Ints
    capacity: int
    sizes: Ints
    buckets: int


class Memory(NamedTuple):
    """The ng-neighbourhoods. `bit[i, j]` is j's flag in a label at i, or 0 if i forgets j."""

    members: Ints
    bit: Ints


class Penalties(NamedTuple):
    """Subset-row cuts: each second visit to a cut's subset, within its memory, costs `price`."""

    subset: Ints  # For each node, the bit set of the cuts whose subset holds it.
    memory: Ints
    price: Floats


@compiled
def price_of(flags: int, word: int, price: Floats) -> float:
    total, place = 0.0, word * BITS
    while flags:
        while not flags & 255:
            flags, place = flags >> 8, place + 8
        if flags & 1:
            total += price[place]
        flags, place = flags >> 1, place + 1
    return total


@compiled
def relaxed_bounds(costs: Floats, loads: Loads) -> Floats:
    """Bounds on the way from the depot, on which customers may be visited again and again."""
    nodes = len(costs)
    table = np.empty((loads.buckets + 1, nodes))
    row = costs[0].copy()
    for bucket in range(loads.buckets + 1):
        for i in range(1, nodes):
            if loads.sizes[i] <= bucket:
                so_far, onward = table[bucket - loads.sizes[i], i], costs[i]
                for j in range(nodes):
                    row[j] = min(row[j], so_far + onward[j])
        table[bucket] = row
    return table


@compiled
def label(
    costs: Floats,
    loads: Loads,
    memory: Memory,
    penalties: Penalties,
    rest: Floats,
    threshold: float,
    reach: int,
    width: int,
    room: int,
    effort: int,
) -> tuple[bool, Floats, Floats, Ints]:
    """Find the ng-routes that cost less than `threshold`.

    `rest` bounds the way back. Labels are kept up to the bucket `reach`, at most `width` for a
    customer and bucket. Returns whether `room` labels a customer and `effort` comparisons were
    enough; bounds on the way from the depot, true up to `reach`; the best routes' costs and paths.
    """
    nodes, words, top = len(costs), penalties.subset.shape[1], loads.buckets
    cost = np.empty(nodes * room)
    load = np.empty(nodes * room, dtype=np.int64)
    seen = np.empty(nodes * room, dtype=np.int64)
    parent = np.empty(nodes * room, dtype=np.int64)
    odd = np.empty((nodes * room, words), dtype=np.int64)
    # The labels of node j and bucket b are start[b, j] up to start[b + 1, j], cheapest first.
    start = np.empty((top + 2, nodes), dtype=np.int64)
    lowest = np.full((top + 1, nodes), np.inf)  # The cheapest label up to each bucket.
    bounds = np.full((top + 1, nodes), np.inf)
    start[0] = start[1] = np.arange(nodes) * room
    start[1, 0], cost[0], load[0], seen[0], odd[0] = 1, 0.0, 0, 0, 0
    offer_cost, offer_from = np.empty(nodes * room), np.empty(nodes * room, dtype=np.int64)
    closing = np.full((nodes, ROUTES_PER_CUSTOMER), threshold)
    closer = np.zeros((nodes, ROUTES_PER_CUSTOMER), dtype=np.int64)
    tails = [np.flatnonzero(costs[:, j] < np.inf) for j in range(nodes)]

    complete = True
    for bucket in range(1, top + 1):
        start[bucket + 1], lowest[bucket] = start[bucket], lowest[bucket - 1]
        for j in range(1, nodes):
            source = bucket - loads.sizes[j]
            if source < 0 or source > reach or not complete:
                continue
            limit, offers = threshold - rest[top - bucket, j], 0
            for i in tails[j]:
                for old in range(start[source, i], start[source + 1, i]):
                    value = cost[old] + costs[i, j]
                    if value >= limit:
                        break
                    if (
                        seen[old] & memory.bit[i, j]
                        or load[old] + loads.demands[j] > loads.capacity
                    ):
                        continue
                    # Without j's penalties, which the way back will count.
                    bounds[source, j] = min(bounds[source, j], value)
                    for word in range(words):
                        value += price_of(
                            odd[old, word] & penalties.subset[j, word], word, penalties.price
                        )
                    if value < limit:
                        offer_cost[offers], offer_from[offers] = value, old
                        offers += 1
            if bucket > reach or not offers:
                continue

            for offer in np.argsort(offer_cost[:offers]):
                new, old, value = start[bucket + 1, j], offer_from[offer], offer_cost[offer]
                if new - start[bucket, j] == width:
                    break
                if new == (j + 1) * room or effort < 0:
                    complete = False
                    break
                cost[new], load[new], parent[new] = value, load[old] + loads.demands[j], old
                remembered, flags, place = memory.bit[j, j], seen[old], 0
                while flags:
                    if flags & 1:
                        remembered |= memory.bit[j, memory.members[old // room, place]]
                    flags, place = flags >> 1, place + 1
                seen[new] = remembered
                for word in range(words):
                    odd[new, word] = (
                        odd[old, word] & penalties.memory[j, word]
                    ) ^ penalties.subset[j, word]

                dominated, earlier = False, bucket
                while not dominated and lowest[earlier, j] <= value:
                    effort -= 1
                    for other in range(start[earlier, j], start[earlier + 1, j]):
                        if cost[other] > value:
                            break
                        effort -= 1
                        if seen[other] & ~remembered or load[other] > load[new]:
                            continue
                        worst = cost[other]
                        for word in range(words):
                            worst += price_of(
                                odd[other, word] & ~odd[new, word], word, penalties.price
                            )
                            effort -= 4
                            if worst > value:
                                break
                        if worst <= value:
                            dominated = True
                            break
                    earlier -= 1
                if dominated:
                    continue
                start[bucket + 1, j] += 1
                lowest[bucket, j] = min(lowest[bucket, j], value)
                slot = closing[j].argmax()
                if value + costs[j, 0] < closing[j, slot]:
                    closing[j, slot], closer[j, slot] = value + costs[j, 0], new

    for bucket in range(1, top + 1):
        for j in range(nodes):
            bounds[bucket, j] = min(bounds[bucket, j], bounds[bucket - 1, j])
    found = np.flatnonzero(closer.ravel())
    return (
        complete,
        bounds,
        closing.ravel()[found],
        trace(closer.ravel()[found], parent, np.empty(0, dtype=np.int64), room),
    )


@compiled
def trace(ends: Ints, parent: Ints, node: Ints, room: int) -> Ints:
    """The paths that end in some labels, padded with 0. Without `node`, it is label // room."""
    lengths = np.zeros(len(ends), dtype=np.int64)
    longest = 0
    for n, at in enumerate(ends):
        while at:
            at, lengths[n] = parent[at], lengths[n] + 1
        longest = max(longest, lengths[n])
    paths = np.zeros((len(ends), longest + 1), dtype=np.int64)
    for n, at in enumerate(ends):
        for place in range(lengths[n] - 1, -1, -1):
            paths[n, place] = node[at] if len(node) else at // room
            at = parent[at]
    return paths


@compiled
def list_routes(
    costs: Floats,
    lengths: Floats,
    loads: Loads,
    penalties: Penalties,
    rest: Floats,
    threshold: float,
    room: int,
) -> tuple[bool, Ints]:
    """Every route without a repeat that costs less than `threshold`, if `room` labels are enough.

    Of the paths through the same customers to the same end, only the shortest goes on.
    """
    nodes, words = len(costs), penalties.subset.shape[1]
    cost, length = np.empty(room), np.empty(room)
    load, node = np.empty(room, dtype=np.int64), np.empty(room, dtype=np.int64)
    parent, key = np.empty(room, dtype=np.int64), np.empty(room, dtype=np.int64)
    odd = np.empty((room, words), dtype=np.int64)
    visited = np.empty((room, nodes // BITS + 1), dtype=np.int64)
    cost[0], length[0], load[0], node[0], key[0], odd[0], visited[0] = 0.0, 0.0, 0, 0, 0, 0, 0
    table = np.zeros(2 * room + 1, dtype=np.int32)  # Labels by their customers and their end.
    salt = (np.arange(nodes) + 1) ** 3 * 2654435761 % 1000000007

    # First in, first out: a label is final before it is extended, as its rivals are as long.
    old, count = 0, 1
    filled = np.zeros(room, dtype=np.int32)
    while old < count:
        i = node[old]
        for j in range(1, nodes):
            bucket = filled[old] + loads.sizes[j]
            if load[old] + loads.demands[j] > loads.capacity:
                continue
            value, limit = cost[old] + costs[i, j], threshold - rest[loads.buckets - bucket, j]
            if value >= limit or visited[old, j // BITS] >> (j % BITS) & 1:
                continue
            for word in range(words):
                value += price_of(odd[old, word] & penalties.subset[j, word], word, penalties.price)
            if value >= limit:
                continue
            if count == room:
                return False, np.zeros((0, 1), dtype=np.int64)
            new = count
            visited[new] = visited[old]
            visited[new, j // BITS] |= 1 << (j % BITS)
            slot = (key[old] + salt[j] + 31 * salt[j - 1]) % len(table)
            while table[slot]:
                rival = table[slot]
                is_alike = node[rival] == j and key[rival] == key[old] + salt[j]
                if is_alike and (visited[rival] == visited[count]).all():
                    new = rival
                    break
                slot = (slot + 1) % len(table)
            if new == count:
                table[slot], count = new, count + 1
            elif length[new] <= length[old] + lengths[i, j]:
                continue
            cost[new], length[new] = value, length[old] + lengths[i, j]
            load[new], filled[new] = load[old] + loads.demands[j], bucket
            node[new], parent[new], key[new] = j, old, key[old] + salt[j]
            for word in range(words):
                odd[new, word] = (odd[old, word] & penalties.memory[j, word]) ^ penalties.subset[
                    j, word
                ]
        old += 1
    ends = np.flatnonzero(cost[1:count] + costs[:, 0][node[1:count]] < threshold) + 1
    return True, trace(ends, parent, node, room)

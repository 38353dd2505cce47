"""Route enumeration: every elementary route whose reduced cost is below a threshold."""

from typing import NamedTuple

from hvrp.routes.pricing.graph import Way
from hvrp.routes.pricing.joining import Home, way_home
from hvrp.routes.pricing.labelling import EFFORT, Labels, Task
from hvrp.routes.pricing.memory import Memory
from hvrp.routes.rank_one import BITS, Counters, has_bit, price_of, stepped
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.compiled import compiled, inner

# The labels so far grow about as this power of their load. No guess is made until they fill the
# share `FIRST_GUESS` of the room.
GROWTH, FIRST_GUESS = 2.5, 0.03


class Paths(NamedTuple):
    """What enumeration adds to the labels. Their `seen` holds the sum of their customers' salts."""

    length: Floats
    visited: Ints
    table: Ints  # Labels by their customers and their end.
    salts: Ints
    distances: Floats
    partners: Ints  # For each customer, those that it must be next to; 0 fills up.


@compiled
def enumerate_routes(
    heads: Way,
    home: Home,
    task: Task,
    memory: Memory,
    cuts: Counters,
    labels: Labels,
    paths: Paths,
    limits: Floats,
    threshold: float,
    ends: Ints,
) -> int:
    """Put the routes' last labels into `ends`, and return their number; -1 if there is no room.

    Of the paths through the same customers to the same end, only the shortest goes on. First in is
    first out, so a label is final before it is extended: its rivals have as many stops.
    A path goes on only if some label of the way `home` completes it below the `threshold`.
    """
    old, count, found, level_end = 0, 1, 0, 1
    while old < count:
        if old == level_end:
            if _will_overflow(task, labels, paths, old, count):
                return -1
            level_end = count
        i = int(labels.node[old])
        labels.tally[EFFORT] += 60 + heads.degree[i] * (1 + len(cuts.halves))
        for place in range(heads.degree[i]):
            j = int(heads.tails[i, place])
            cost, load = (
                labels.cost[old] + heads.steps[i, place],
                labels.load[old] + task.demands[j],
            )
            if load > task.capacity:
                continue
            limit = limits[load // task.span, j] if j else threshold
            if (
                cost >= limit
                or has_bit(paths.visited, old, j)
                or not _keeps_partners(paths, old, i, j)
            ):
                continue
            if count == len(paths.length) or found == len(ends) or task.is_over[0]:
                return -1
            if not j:
                ends[found], found = old, found + 1
                continue
            for word in range(len(cuts.halves)):
                low, high, wholes = stepped(
                    labels.counters[old, word, 0], labels.counters[old, word, 1], i, j, word, cuts
                )
                labels.counters[count, word, 0], labels.counters[count, word, 1] = low, high
                cost += price_of(wholes, word, cuts.prices)
            if cost >= limit:
                continue
            so_far, seen = (
                labels.cost[old] + heads.steps[i, place],
                _seen_from(paths, memory, old, j),
            )
            labels.tally[EFFORT] += 30
            if way_home(labels, home, task, cuts, old, j, so_far, seen, threshold, True)[1] < 0:
                continue
            new, length = (
                _find(labels, paths, old, j, count),
                paths.length[old] + paths.distances[i, j],
            )
            if new == count or length < paths.length[new]:
                labels.cost[new], labels.load[new], labels.parent[new] = cost, load, old
                paths.length[new] = length
                for word in range(len(cuts.halves)):
                    for plane in range(2):
                        labels.counters[new, word, plane] = labels.counters[count, word, plane]
                count += new == count
        old += 1
    return found


@inner
def _will_overflow(task: Task, labels: Labels, paths: Paths, first: int, count: int) -> bool:
    """Guess the final number of labels from how full the newest are, to give up early."""
    load, most = 0.0, 0.0
    for label in range(first, count):
        load += labels.load[label] / (count - first)
    for demand in task.demands:
        most = min(most + demand, task.capacity)
    return bool(count > len(paths.length) * max((load / most) ** GROWTH, FIRST_GUESS))


@inner
def _seen_from(paths: Paths, memory: Memory, label: int, j: int) -> int:
    """The flags of j's neighbours whom a label has visited."""
    seen, slot = 0, 1
    while slot < memory.members.shape[1] and memory.members[j, slot]:
        seen |= has_bit(paths.visited, label, memory.members[j, slot]) << slot
        slot += 1
    return seen


@inner
def _keeps_partners(paths: Paths, label: int, i: int, j: int) -> bool:
    for slot in range(paths.partners.shape[1]):
        of_tail, of_head = paths.partners[i, slot], paths.partners[j, slot]
        if of_tail and of_tail != j and not has_bit(paths.visited, label, of_tail):
            return False
        if of_head and of_head != i and has_bit(paths.visited, label, of_head):
            return False
    return True


@inner
def _find(labels: Labels, paths: Paths, old: int, j: int, spare: int) -> int:
    """The label with the customers of `old` that ends at j. If there is none, `spare` is it."""
    words, mask = paths.visited.shape[1], len(paths.table) - 1
    labels.node[spare], labels.seen[spare] = j, labels.seen[old] + paths.salts[j]
    for word in range(words):
        paths.visited[spare, word] = paths.visited[old, word]
    paths.visited[spare, j // BITS] |= 1 << (j % BITS)
    slot = (labels.seen[spare] + (paths.salts[j] >> 32)) & mask
    while paths.table[slot]:
        rival = paths.table[slot]
        is_alike = labels.seen[rival] == labels.seen[spare] and labels.node[rival] == j
        for word in range(words):
            is_alike = is_alike and paths.visited[rival, word] == paths.visited[spare, word]
        if is_alike:
            return rival
        slot = (slot + 1) & mask
    paths.table[slot] = spare
    return spare

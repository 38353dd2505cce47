"""The arrays that labelling works in. They are made once, as fresh memory is slow to touch."""

import numpy as np

from hvrp.routes.pricing.labelling import GROUPS, LABELS, Front, Groups, Labels
from hvrp.runtime.arrays import Ints

MOST_WORDS = 4  # Of counters, for each label of a full workspace.
FRONT_ENTRIES, MOST_OFFERS = 1_000_000, 20_000


class Workspace:
    """For one direction."""

    def __init__(self, nodes: int, room: int) -> None:
        self._nodes = nodes
        self._costs, self._wide = np.empty((2, room + 1)), np.empty((2, room + 1), dtype=np.int64)
        self._narrow = np.empty((5, room + 1), dtype=np.int32)
        self._counters = np.empty((room + 1) * MOST_WORDS * 2, dtype=np.int64)
        shape = (nodes, max(2, min(FRONT_ENTRIES // nodes, room)))
        self._front = np.empty(shape), np.empty(shape, np.int64), np.empty(shape, np.int32)
        self._offers = np.empty(MOST_OFFERS), np.empty(MOST_OFFERS, np.int64)

    def fresh(self, words: int, buckets: int) -> tuple[Labels, Groups, Front]:
        """With the depot's label alone. What an earlier call gave is overwritten."""
        room = min(self._costs.shape[1], len(self._counters) // max(2 * words, 1))
        (cost, lowest), (load, seen) = self._costs[:, :room], self._wide[:, :room]
        node, parent, begin, bucket, previous = self._narrow[:, :room]
        counters = self._counters[: room * words * 2].reshape(room, words, 2)
        cost[0] = lowest[0] = load[0] = seen[0] = node[0] = parent[0] = counters[0] = 0
        begin[:2], bucket[0], previous[0] = (0, 1), 0, -1
        tally = np.zeros(3, dtype=np.int64)
        tally[[LABELS, GROUPS]] = 1
        last = np.empty((buckets, self._nodes), dtype=np.int32)
        cheapest, least = np.empty((2, buckets, self._nodes))
        last[0], least[0] = -1, np.inf
        last[0, 0] = least[0, 0] = 0
        sizes, ceiling = np.zeros(self._nodes, dtype=np.int64), np.full((2, self._nodes), np.inf)
        return (
            Labels(cost, load, seen, node, parent, counters, tally),
            Groups(begin, bucket, previous, lowest, last, cheapest, least, np.empty(buckets)),
            Front(sizes, *self._front, ceiling, *self._offers),
        )


def traced(labels: Labels, ends: Ints) -> Ints:
    """The customers from each label back to the depot, padded with 0."""
    stops = [labels.node[ends]]
    while (ends := labels.parent[ends]).any():
        stops.append(labels.node[ends])
    return np.column_stack(stops)

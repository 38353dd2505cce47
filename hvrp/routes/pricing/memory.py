"""The ng-neighbourhoods: which customers a route still remembers at each customer."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hvrp.problem.preprocess import Reduced
from hvrp.routes.columns import Columns
from hvrp.runtime.arrays import Flags, Ints
from hvrp.runtime.compiled import inner, lowest_bit

SLOTS = 62


class Memory(NamedTuple):
    """`bit[i, j]` is j's flag in a label at i, or 0 if i forgets j. Flag 1 is i's own.

    Only the flags in `kept[j, i]` outlast the step from i to j.
    """

    members: Ints
    bit: Ints
    kept: Ints

    @classmethod
    def of(cls, members: Ints) -> "Memory":
        """These are remembered on every edge."""
        bit = np.zeros((len(members), len(members)), dtype=np.int64)
        node, slot = np.nonzero(members)
        bit[node, members[node, slot]] = 1 << slot
        return cls(members, bit, np.tile(bit.sum(axis=1), (len(members), 1)))

    @property
    def size(self) -> int:
        """Of the largest neighbourhood."""
        return int(self.members.any(axis=0).sum())

    def halved(self) -> "Memory":
        members = self.members.copy()
        members[:, self.size // 2 :] = 0
        return Memory.of(members)._replace(kept=self.kept & (1 << self.size // 2) - 1)

    def forbids(self, columns: Columns) -> Flags:
        """Whether a route returns to a customer that it still remembers."""
        forbidden, cyclic = np.zeros(len(columns), dtype=bool), ~columns.is_elementary
        paths = columns.paths[cyclic]
        remembers = paths > 0
        for ahead in range(1, paths.shape[1]):
            first, i, j = paths[:, :-ahead], paths[:, ahead - 1 : -1], paths[:, ahead:]
            remembers = remembers[:, :-1]
            forbidden[cyclic] |= (remembers & (first == j)).any(axis=1)
            remembers &= (self.bit[i, first] & self.kept[j, i] != 0) & (self.bit[j, first] != 0)
        return forbidden

    def widened(self, columns: Columns, most: int) -> "Memory | None":
        """End these routes' cycles, in neighbourhoods of at most `most`. None if none can end.

        A customer is remembered only along the edges of its cycles, which costs far fewer labels.
        """
        members, bit, kept = (each.copy() for each in self)
        for node, between in _cycles(columns):
            forgetful = list({at for at in between if not bit[at, node]})
            slots = np.count_nonzero(members[forgetful], axis=1)
            if (slots < min(most, SLOTS)).all():
                members[forgetful, slots], bit[forgetful, node] = node, 1 << slots
                for i, j in pairwise(between):
                    kept[j, i] |= bit[i, node]
                    kept[i, j] |= bit[j, node]
        is_wider = (members != self.members).any() or (kept != self.kept).any()
        return Memory(members, bit, kept) if is_wider else None


def _cycles(columns: Columns) -> Iterator[tuple[int, list[int]]]:
    """A customer whom a route visits again, and the stops since its last visit."""
    for path in columns[~columns.is_elementary].paths.tolist():
        last: dict[int, int] = {}
        for stop, node in enumerate(filter(None, path)):
            if node in last:
                yield node, path[last[node] + 1 : stop]
            last[node] = stop


def nearness(problem: Reduced) -> Ints:
    """Each customer's rank among the neighbours of each node. A customer is its own nearest."""
    apart = np.minimum(problem.distances, problem.distances.T)
    np.fill_diagonal(apart, -1)
    apart[:, 0] = np.nan
    return np.argsort(np.argsort(apart, axis=1, kind="stable"), axis=1)


def nearest_members(ranks: Ints, size: int) -> Ints:
    members = np.zeros((len(ranks), SLOTS), dtype=np.int16)
    size = min(size, len(ranks) - 1)
    members[1:, :size] = np.argsort(ranks[1:], axis=1)[:, :size]
    return members


def with_light_members(members: Ints, ranks: Ints, is_light: Flags, size: int) -> Ints:
    """Light customers also remember their nearest light ones: load hardly ends a cycle of them."""
    wider, light = members.copy(), np.flatnonzero(is_light)
    for node in light:
        nearest = light[np.argsort(ranks[node, light])[:size]]
        new, known = nearest[~np.isin(nearest, members[node])], np.count_nonzero(members[node])
        wider[node, known : known + len(new)] = new
    return wider


@inner
def carried(seen: int, i: int, j: int, memory: Memory) -> int:
    """What j remembers of a label's flags at i."""
    flags, seen = 0, seen & memory.kept[j, i]
    while seen:
        flags |= memory.bit[j, memory.members[i, lowest_bit(seen)]]
        seen &= seen - 1
    return flags

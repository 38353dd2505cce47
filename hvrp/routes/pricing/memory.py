"""The ng-neighbourhoods: which customers a route still remembers at each customer."""

from typing import NamedTuple

import numpy as np

from hvrp.problem.preprocess import Reduced
from hvrp.routes.columns import Columns
from hvrp.runtime.arrays import Flags, Ints
from hvrp.runtime.compiled import inner, lowest_bit

SLOTS = 62


class Memory(NamedTuple):
    """`bit[i, j]` is j's flag in a label at i, or 0 if i forgets j. Flag 1 is i's own."""

    members: Ints
    bit: Ints

    @classmethod
    def of(cls, members: Ints) -> "Memory":
        bit = np.zeros((len(members), len(members)), dtype=np.int64)
        node, slot = np.nonzero(members)
        bit[node, members[node, slot]] = 1 << slot
        return cls(members, bit)

    def forbids(self, columns: Columns) -> Flags:
        """Whether a route returns to a customer that it still remembers."""
        forbidden, cyclic = np.zeros(len(columns), dtype=bool), ~columns.is_elementary
        paths = columns.paths[cyclic]
        remembers = paths > 0
        for ahead in range(1, paths.shape[1]):
            first, later = paths[:, :-ahead], paths[:, ahead:]
            forbidden[cyclic] |= (remembers[:, :-1] & (first == later)).any(axis=1)
            remembers = remembers[:, :-1] & (self.bit[later, first] != 0)
        return forbidden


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


def widened(members: Ints, columns: Columns, most: int) -> Ints | None:
    """Neighbourhoods of at most `most` in which these routes' cycles end; None if none does."""
    wider = members.copy()
    for path in columns[~columns.is_elementary].paths.tolist():
        for end, node in enumerate(path):
            if node and node in path[:end]:
                start = end - 1 - path[:end][::-1].index(node)
                forgetful = list({at for at in path[start + 1 : end] if node not in wider[at]})
                sizes = np.count_nonzero(wider[forgetful], axis=1)
                if (sizes < min(most, SLOTS)).all():
                    wider[forgetful, sizes] = node
    return wider if (wider != members).any() else None


@inner
def carried(seen: int, i: int, j: int, memory: Memory) -> int:
    """What j remembers of a label's flags at i."""
    flags = 0
    while seen:
        flags |= memory.bit[j, memory.members[i, lowest_bit(seen)]]
        seen &= seen - 1
    return flags

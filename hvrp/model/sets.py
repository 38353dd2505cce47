"""Batches of customer sets, and the arcs that stay inside, enter and leave each of them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hvrp.model.algebra import Expression, Index, Numbers
from hvrp.model.variables import Model
from hvrp.runtime.arrays import Flags, Floats, Groups, Ints


class Graph:
    """The arcs that sums over sets run through: all of them, or those that a point uses."""

    def __init__(self, model: Model, point: Floats | None = None) -> None:
        self.model, self.is_whole = model, point is None
        self._point = point

    @cached_property
    def arcs(self) -> Ints:
        """Positions in `model.arcs`."""
        if self._point is None:
            return np.arange(len(self.model.arcs), dtype=np.int32)
        return np.flatnonzero(self.model.travel.value(self._point) > 1e-11)

    @cached_property
    def by_tail(self) -> Groups:
        return Groups(self.model.arcs.keys[0][self.arcs], self.model.n + 1)

    @cached_property
    def by_head(self) -> Groups:
        return Groups(self.model.arcs.keys[1][self.arcs], self.model.n + 1)


@dataclass(frozen=True, eq=False)
class ArcsOfSets:
    """A list of arcs (i, j, k), each with the number s of the set that it is counted for."""

    sets: Sets
    s: Ints
    positions: Ints

    @property
    def i(self) -> Ints:
        return self.sets.model.arcs.keys[0][self.positions]

    @property
    def j(self) -> Ints:
        return self.sets.model.arcs.keys[1][self.positions]

    @property
    def k(self) -> Ints:
        return self.sets.model.arcs.keys[2][self.positions]

    def total(self, coefficient: Numbers = 1.0) -> Expression:
        """Σ coefficient * y[i,j,k] for each set; x[i,j] in HVRP1 and HVRP2."""
        travel = self.sets.model.travel.take(self.positions)
        return (coefficient * travel).sum_into(self.sets.index, self.s)


class Sets:
    """Sets of customers. Customer `member[p]` belongs to the set numbered `owner[p]`."""

    def __init__(self, graph: Graph, owner: Ints, member: Ints, count: int) -> None:
        self.graph, self.model = graph, graph.model
        self.owner, self.member = owner, member
        self.index = Index.of_size(count)

    @classmethod
    def from_table(cls, graph: Graph, table: Ints) -> Sets:
        """One set for each row of customer numbers."""
        return cls(
            graph, np.repeat(np.arange(len(table)), table.shape[1]), table.ravel(), len(table)
        )

    @classmethod
    def from_flags(cls, graph: Graph, contains: Flags) -> Sets:
        """One set for each row of flags over the nodes."""
        owner, member = np.nonzero(contains)
        return cls(graph, owner, member, len(contains))

    def __len__(self) -> int:
        return len(self.index)

    @cached_property
    def size(self) -> Ints:
        """|S|"""
        return np.bincount(self.owner, minlength=len(self))

    @cached_property
    def demand(self) -> Ints:
        """q(S)"""
        demand = np.zeros(len(self), dtype=np.int64)
        np.add.at(demand, self.owner, self.model.q[self.member])
        return demand

    @cached_property
    def contains(self) -> Flags:
        contains = np.zeros((len(self), self.model.n + 1), dtype=bool)
        contains[self.owner, self.member] = True
        return contains

    @cached_property
    def inside(self) -> ArcsOfSets:
        """(S : S)"""
        if not self.graph.is_whole:
            return self._at_members(self.graph.by_tail, far_end=1, is_inside=True)
        first, second = Groups(self.owner, len(self)).members(self.owner)
        types = np.arange(np.size(self.model.arcs.positions, 2))
        tails, heads = self.member[first, None], self.member[second, None]
        positions = self.model.arcs.position(tails, heads, types)
        pair, _ = exists = np.nonzero(positions >= 0)
        return ArcsOfSets(self, self.owner[first[pair]], positions[exists])

    @cached_property
    def entering(self) -> ArcsOfSets:
        """(N_0 - S : S)"""
        return self._at_members(self.graph.by_head, far_end=0, is_inside=False)

    @cached_property
    def leaving(self) -> ArcsOfSets:
        """(S : N - S)"""
        return self._at_members(self.graph.by_tail, far_end=1, is_inside=False)

    @cached_property
    def heaviest_successor(self) -> Ints:
        """For each set and type k, the largest q[m] with m in δ^k(S), or 0.

        Forbidden arcs count here too, which can only weaken a row.
        """
        q = self.model.q
        lightest = np.full(len(self), q.max())
        np.minimum.at(lightest, self.owner, q[self.member])
        outside = np.where(self.contains, 0, q)
        return np.column_stack(
            [(outside * (outside <= (Q - lightest)[:, None])).max(axis=1) for Q in self.model.Q]
        )

    def total(self, by_member: Expression) -> Expression:
        """The sum for each set of an expression that has an element for each `member`."""
        return by_member.sum_into(self.index, self.owner)

    def _at_members(self, arcs_by_node: Groups, *, far_end: int, is_inside: bool) -> ArcsOfSets:
        place, arc = arcs_by_node.members(self.member)
        s, positions = self.owner[place], self.graph.arcs[arc]
        kept = self.contains[s, self.model.arcs.keys[far_end][positions]] == is_inside
        return ArcsOfSets(self, s[kept], positions[kept])

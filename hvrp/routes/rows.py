"""The rows of the master problem, and a route's coefficients in them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hvrp.model.inequalities import divisors
from hvrp.problem.preprocess import Reduced
from hvrp.routes.columns import Columns
from hvrp.runtime.arrays import Flags, Floats, Ints, ceil_div
from hvrp.runtime.compiled import compiled


class RouteRows(NamedTuple):
    """Rows of two kinds, between `lowers` and `uppers`.

    A row without a memory counts `weights[k]` each time a route of type k enters its set. That
    covers visits (one customer), fleets (all customers) and capacity cuts. A row with a memory is
    a subset-row cut: it counts every second visit to its set, and forgets outside its memory.
    """

    sets: Flags
    memories: Flags
    weights: Floats
    lowers: Floats
    uppers: Floats

    @classmethod
    def entering(cls, sets: Flags, weights: Floats | Ints, lowers: Floats | Ints) -> RouteRows:
        each = np.broadcast_to(weights, (len(sets), weights.shape[-1])).astype(float)
        return cls(
            sets, np.zeros_like(sets), each, lowers.astype(float), np.full(len(sets), np.inf)
        )

    @classmethod
    def on_fleet(cls, problem: Reduced, weights: Floats | Ints, lowers: Floats | Ints) -> RouteRows:
        everyone = np.arange(problem.customer_count + 1) > 0
        return cls.entering(np.tile(everyone, (len(weights), 1)), weights, lowers)

    @classmethod
    def basic(cls, problem: Reduced) -> RouteRows:
        """Visit each customer once; the number of vehicles of each type; the paper's (24)."""
        customers, types = problem.customer_count, len(problem.capacities)
        once = np.ones(customers)
        visits = cls.entering(np.eye(customers + 1, dtype=bool)[1:], np.ones(types), once)
        fleet = cls.on_fleet(problem, np.eye(types), np.zeros(types))
        sizes = np.array(divisors(problem.capacities))
        covering = cls.on_fleet(
            problem,
            ceil_div(problem.capacities, sizes[:, None]),
            ceil_div(problem.demands.sum(), sizes),
        )
        return cls.joined(
            [
                visits._replace(uppers=once),
                fleet._replace(uppers=problem.counts.astype(float)),
                covering,
            ]
        )

    @classmethod
    def joined(cls, parts: Sequence[RouteRows]) -> RouteRows:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    @property
    def size(self) -> int:
        return len(self.sets)

    @property
    def is_subset_row(self) -> Flags:
        return np.asarray(self.memories.any(axis=1))

    def take(self, chosen: Ints | Flags) -> RouteRows:
        return RouteRows(*(part[chosen] for part in self))  # type: ignore[arg-type]

    def coefficients(self, columns: Columns) -> Floats:
        """A dense matrix: our rows by the routes."""
        sets, memories = np.ascontiguousarray(self.sets.T), np.ascontiguousarray(self.memories.T)
        counts = _count(columns.paths, sets, memories, self.is_subset_row)
        return np.asarray(counts.T * self.weights[:, columns.types])


@compiled
def _count(paths: Ints, sets: Flags, memories: Flags, is_subset_row: Flags) -> Ints:
    counts = np.zeros((len(paths), sets.shape[1]), dtype=np.int32)
    for route, path in enumerate(paths):
        state = np.zeros(sets.shape[1], dtype=np.bool_)  # An odd count, or: inside the set.
        for node in path:
            if not node:
                break
            for row in range(len(state)):
                inside = sets[node, row]
                if is_subset_row[row]:
                    counts[route, row] += inside and state[row]
                    state[row] = (state[row] and memories[node, row]) != inside
                else:
                    counts[route, row] += inside and not state[row]
                    state[row] = inside
    return counts

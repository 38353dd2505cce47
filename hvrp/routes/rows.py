"""The rows of the master problem, and a route's coefficients in them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hvrp.model.inequalities import divisors
from hvrp.problem.preprocess import Reduced
from hvrp.routes.columns import Columns
from hvrp.routes.rank_one import Counters, RankOne, Tables, count_wholes
from hvrp.runtime.arrays import Flags, Floats, Ints, ceil_div
from hvrp.runtime.compiled import compiled


@dataclass(frozen=True, eq=False)
class Entering:
    """Counts `weights[k]` each time a route of type k enters a set. A cut may be dropped again."""

    members: Flags
    weights: Floats | Ints
    lower: float
    upper: float = np.inf
    is_cut: bool = True

    def scaled(self) -> Entering:
        """The master is not scaled by HiGHS. A power of two keeps the row exact."""
        unit = 2 ** max(int(self.weights.max()).bit_length() - 8, 0)
        return replace(
            self, weights=self.weights / unit, lower=self.lower / unit, upper=self.upper / unit
        )


Row = Entering | RankOne


@dataclass(frozen=True, eq=False)
class RouteRows:
    """Each customer is visited once. Those rows come first, then `others`, led by the fleet's.

    In the types that are `enumerated`, rank-1 cuts forget nothing.
    """

    customers: int
    others: tuple[Row, ...]
    enumerated: tuple[bool, ...]

    @classmethod
    def basic(cls, problem: Reduced) -> RouteRows:
        """The number of vehicles of each type, and the paper's (24)."""
        types, total = len(problem.capacities), problem.demands.sum()
        fleet = [
            on_fleet(problem, weights, 0, count, is_cut=False)
            for weights, count in zip(np.eye(types), problem.counts.tolist(), strict=True)
        ]
        covering = [
            on_fleet(problem, ceil_div(problem.capacities, size), int(ceil_div(total, size)))
            for size in divisors(problem.capacities)
        ]
        return cls(problem.customer_count, (*fleet, *covering), (False,) * types)

    def __len__(self) -> int:
        return self.customers + len(self.others)

    def having(self, others: Sequence[Row]) -> RouteRows:
        return replace(self, others=tuple(others))

    def with_fleet(self, k: int, fewest: float, most: float) -> RouteRows:
        row = self.others[k]
        assert isinstance(row, Entering)
        changed = replace(row, lower=max(fewest, row.lower), upper=min(most, row.upper))
        return self.having([*self.others[:k], changed, *self.others[k + 1 :]])

    @cached_property
    def lowers(self) -> Floats:
        return np.array([*[1.0] * self.customers, *(row.lower for row in self.others)], dtype=float)

    @cached_property
    def uppers(self) -> Floats:
        return np.array([*[1.0] * self.customers, *(row.upper for row in self.others)], dtype=float)

    @property
    def fewest_vehicles(self) -> Floats:
        return self.lowers[self.customers :][: len(self.enumerated)]

    @property
    def most_vehicles(self) -> Floats:
        return self.uppers[self.customers :][: len(self.enumerated)]

    @cached_property
    def is_rank_one(self) -> Flags:
        return np.array([False] * self.customers + [isinstance(r, RankOne) for r in self.others])

    @cached_property
    def entering(self) -> tuple[Ints, Flags, Floats]:
        """The places of the rows that are `Entering`; their sets, and their weights."""
        rows = [row for row in self.others if isinstance(row, Entering)]
        sets = np.array([row.members for row in rows], dtype=bool)
        weights = np.array([row.weights for row in rows], dtype=float)
        return (
            np.flatnonzero(~self.is_rank_one)[self.customers :],
            sets.reshape(len(rows), self.customers + 1),
            weights.reshape(len(rows), len(self.enumerated)),
        )

    def counters(self, k: int | None, duals: Floats) -> Counters:
        """Of the rank-1 cuts with a price. The dearest first, so that dominance fails early."""
        prices = -duals[self.is_rank_one]
        chosen = np.argsort(-prices, kind="stable")[: np.count_nonzero(prices)]
        forgets = k is not None and not self.enumerated[k]
        return self._tables.counters(chosen, prices[chosen], k if forgets else None)

    def coefficients(self, columns: Columns) -> Floats:
        """A dense matrix: the routes by our rows."""
        matrix = np.zeros((len(columns), len(self)))
        places, sets, weights = self.entering
        by_node = np.ascontiguousarray(sets.T)
        _count_entries(columns.paths, columns.types, by_node, weights, places, matrix)
        if len(places := np.flatnonzero(self.is_rank_one)):
            for k in set(columns.types.tolist()):
                chosen = np.flatnonzero(columns.types == k)
                count_wholes(columns.paths, chosen, self._all_counters[k], places, matrix)
        return matrix

    @cached_property
    def _tables(self) -> Tables:
        return Tables([row for row in self.others if isinstance(row, RankOne)], self.customers + 1)

    @cached_property
    def _all_counters(self) -> list[Counters]:
        every = np.arange(self.is_rank_one.sum())
        types = (None if is_enumerated else k for k, is_enumerated in enumerate(self.enumerated))
        return [self._tables.counters(every, np.empty(0), k) for k in types]


def on_fleet(
    problem: Reduced,
    weights: Floats | Ints,
    lower: float,
    upper: float = np.inf,
    *,
    is_cut: bool = True,
) -> Entering:
    return Entering(
        np.arange(problem.customer_count + 1) > 0, weights, lower, upper, is_cut
    ).scaled()


@compiled
def _count_entries(
    paths: Ints, types: Ints, sets: Flags, weights: Floats, places: Ints, out: Floats
) -> None:
    for route in range(len(paths)):
        i, stop = 0, 0
        while paths[route, stop]:
            j = paths[route, stop]
            out[route, j - 1] += 1
            for row in range(len(places)):
                if sets[j, row] > sets[i, row]:
                    out[route, places[row]] += weights[row, types[route]]
            i, stop = j, stop + 1

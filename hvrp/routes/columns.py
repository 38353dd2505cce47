"""Many routes as arrays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hvrp.problem.distances import charged
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.runtime.arrays import Flags, Floats, Ints

NODE = np.int16
# A random number for each node. Sums of them tell sets apart, but for a chance of 1 in 1e18.
SALTS = np.random.default_rng(0).integers(-(2**63), 2**63, 2**10 + 1) * (np.arange(2**10 + 1) > 0)


@dataclass(frozen=True, eq=False)
class Columns:
    """Routes in a reduced problem's numbering. Each path is padded with at least one 0."""

    types: Ints
    paths: Ints

    @classmethod
    def of(cls, routes: Iterable[Route]) -> Columns:
        routes = list(routes)
        longest = max((len(route.customers) for route in routes), default=0)
        paths = np.zeros((len(routes), longest + 1), dtype=NODE)
        for path, route in zip(paths, routes, strict=True):
            path[: len(route.customers)] = route.customers
        return cls(np.array([route.vehicle_type for route in routes], dtype=np.int64), paths)

    @classmethod
    def of_type(cls, k: int, stops: Ints) -> Columns:
        """From rows of customers that may have a 0 anywhere."""
        paths = np.take_along_axis(stops, np.argsort(stops == 0, axis=1, kind="stable"), axis=1)
        return cls.joined([cls(np.full(len(paths), k), paths)])

    @classmethod
    def joined(cls, parts: Sequence[Columns]) -> Columns:
        widths = [int(part.paths.any(axis=0).sum()) for part in parts]
        paths = np.zeros((sum(map(len, parts)), max(widths, default=0) + 1), dtype=NODE)
        types, start = np.zeros(len(paths), dtype=np.int64), 0
        for part, width in zip(parts, widths, strict=True):
            rows = slice(start, start := start + len(part))
            types[rows], paths[rows, :width] = part.types, part.paths[:, :width]
        return cls(types, paths)

    def __len__(self) -> int:
        return len(self.types)

    def __getitem__(self, chosen: Ints | Flags) -> Columns:
        return Columns(self.types[chosen], self.paths[chosen])

    def routes(self) -> list[Route]:
        pairs = zip(self.types.tolist(), self.paths.tolist(), strict=True)
        return [Route(k, tuple(filter(None, path))) for k, path in pairs]

    @property
    def arcs(self) -> tuple[Ints, Ints]:
        """Tails and heads. The padding makes loops at the depot, of length 0."""
        return np.roll(self.paths, 1, axis=1), self.paths

    @property
    def is_elementary(self) -> Flags:
        ordered = np.sort(self.paths, axis=1)
        return np.asarray(~((np.diff(ordered) == 0) & (ordered[:, 1:] > 0)).any(axis=1))

    @property
    def keys(self) -> Ints:
        """Alike for routes with the same type and customers. A proof must not rest on them."""
        return SALTS[self.paths].sum(axis=1) + self.types

    def without_repeats(self) -> Columns:
        """The routes with only the first visit to each customer."""
        return Columns.of(
            Route(route.vehicle_type, tuple(dict.fromkeys(route.customers)))
            for route in self.routes()
        )

    def visits(self, customer: int) -> Flags:
        return np.asarray((self.paths == customer).any(axis=1))

    def keep_together(self, i: int, j: int) -> Flags:
        """Whether each route has neither customer, or goes straight from one to the other."""
        is_either = (self.paths == i) | (self.paths == j)
        return np.asarray(
            (is_either[:, 1:] & is_either[:, :-1]).any(axis=1) | ~is_either.any(axis=1)
        )

    def use_only(self, allowed: Flags) -> Flags:
        """Whether each route keeps to the arcs that are allowed for its type."""
        tails, heads = self.arcs
        return np.asarray(
            (allowed[self.types[:, None], tails, heads] | (tails == heads)).all(axis=1)
        )

    def costs(self, problem: Reduced) -> Floats:
        lengths = problem.distances[self.arcs].sum(axis=1)
        return np.asarray(
            problem.fixed_costs[self.types] + charged(problem.unit_costs[self.types], lengths)
        )

    def cheapest_orders(self, problem: Reduced) -> Columns:
        """One route for each type and set of customers."""
        by_cost = self[np.lexsort((self.costs(problem), self.keys))]
        sets = np.column_stack([by_cost.types, np.sort(by_cost.paths, axis=1)])
        return by_cost[np.append(True, (sets[1:] != sets[:-1]).any(axis=1))[: len(self)]]

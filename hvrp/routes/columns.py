"""Many routes as arrays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hvrp.problem.distances import charged
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.runtime.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Columns:
    """Routes in a reduced problem's numbering. Each path is padded with at least one 0."""

    types: Ints
    paths: Ints

    @classmethod
    def of(cls, routes: Iterable[Route]) -> Columns:
        routes = list(routes)
        longest = max((len(route.customers) for route in routes), default=0)
        paths = np.zeros((len(routes), longest + 1), dtype=np.int64)
        for path, route in zip(paths, routes, strict=True):
            path[: len(route.customers)] = route.customers
        return cls(np.array([route.vehicle_type for route in routes], dtype=np.int64), paths)

    @classmethod
    def joined(cls, parts: Sequence[Columns]) -> Columns:
        width = max(part.paths.shape[1] for part in parts)
        paths = [np.pad(part.paths, ((0, 0), (0, width - part.paths.shape[1]))) for part in parts]
        return cls(np.concatenate([part.types for part in parts]), np.vstack(paths))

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

    def costs(self, problem: Reduced) -> Floats:
        lengths = problem.distances[self.arcs].sum(axis=1)
        return np.asarray(
            problem.fixed_costs[self.types] + charged(problem.unit_costs[self.types], lengths)
        )

    def allowed(self, problem: Reduced) -> Columns:
        """The routes that use no forbidden arc."""
        return self[self.costs(problem) < np.inf]

    def cheapest_orders(self, problem: Reduced) -> Columns:
        """One route for each type and set of customers."""
        by_cost = self[np.argsort(self.costs(problem), kind="stable")]
        keys = np.column_stack([by_cost.types, np.sort(by_cost.paths, axis=1)])
        return by_cost[np.sort(np.unique(keys, axis=0, return_index=True)[1])]

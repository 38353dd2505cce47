"""Finds the routes that the master's duals make attractive, and proves that there are no more."""

from typing import NamedTuple

import numpy as np

from hvrp.problem.distances import charged
from hvrp.problem.preprocess import Reduced
from hvrp.routes.columns import Columns
from hvrp.routes.pricing import labelling
from hvrp.routes.pricing.labelling import BITS, Loads, Memory, Penalties
from hvrp.routes.rows import RouteRows
from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.errors import InputError

TOLERANCE = 1e-6
FIRST_NEIGHBOURS, MOST_NEIGHBOURS = 8, 24
USUAL_BUCKETS = 400
MAX_CELLS = 3_000_000  # Customers times buckets.
MAX_LABELS = 3_000_000
MAX_EFFORT = 1_500_000_000
ROUTES_PER_TYPE = 30


class TooHard(Exception):
    """Exact pricing needs more labels or comparisons than it may use."""


class Haste(NamedTuple):
    """Heuristic pricing tries few arcs into each customer, and keeps few labels in each bucket."""

    arcs: int
    width: int


class Priced(NamedTuple):
    columns: Columns
    least: Floats  # For each type. After exact pricing, no route's reduced cost is lower.


def bucket_size(problem: Reduced) -> int:
    """Large capacities are counted coarsely, but no customer may round down to nothing."""
    lightest, largest = int(problem.demands[1:].min()), int(problem.capacities[0])
    size = max(int(np.gcd.reduce(problem.demands)), min(lightest, largest // USUAL_BUCKETS))
    if problem.customer_count * (largest // size) > MAX_CELLS:
        raise InputError(
            f"the largest vehicle holds the smallest demand {largest // lightest:,} times, too "
            "often to label routes within memory; use --method cuts"
        )
    return size


class Pricer:
    def __init__(self, problem: Reduced) -> None:
        self.problem = problem
        demands, size, nodes = problem.demands, bucket_size(problem), len(problem.demands)
        self._loads = [
            Loads(demands, Q, demands // size, Q // size) for Q in problem.capacities.tolist()
        ]
        self._memory = Memory(
            np.zeros((nodes, MOST_NEIGHBOURS), np.int64), np.zeros((nodes, nodes), np.int64)
        )
        apart = problem.distances + problem.distances.T
        np.fill_diagonal(apart, -1)
        for node in range(1, nodes):
            for neighbour in 1 + np.argsort(apart[node, 1:], kind="stable")[:FIRST_NEIGHBOURS]:
                self._remember(node, neighbour)

    def price(self, rows: RouteRows, duals: Floats, types: Ints, haste: Haste | None) -> Priced:
        """Exact without `haste`, and then it may raise `TooHard`."""
        penalties = _penalties(rows, duals)
        found, least = [], np.full(len(self._loads), -TOLERANCE)
        for k in types.tolist():
            costs, loads = self._arc_costs(rows, duals, k), self._loads[k]
            if haste:
                costs = _sparse(costs, haste.arcs)
                rest = labelling.relaxed_bounds(np.ascontiguousarray(costs.T), loads)
            else:
                # Half of the way back is labelled exactly. That prunes as meeting halfway would.
                rest = self._way_back(costs, loads, penalties, -TOLERANCE, loads.buckets // 2)
            _, values, paths = self._label(
                costs, loads, penalties, rest, -TOLERANCE, loads.buckets, haste
            )
            least[k] = values.min(initial=-TOLERANCE)
            best = np.argsort(values, kind="stable")[:ROUTES_PER_TYPE]
            found.append(Columns(np.full(len(best), k), paths[best]))
        return Priced(Columns.joined([Columns.of([]), *found]), least)

    def list_within(
        self, rows: RouteRows, duals: Floats, types: Ints, gap: float, room: int
    ) -> Columns | None:
        """A best route for each set whose reduced cost is below `gap`; None if too many."""
        penalties, found = _penalties(rows, duals), [Columns.of([])]
        for k in types.tolist():
            costs, loads = self._arc_costs(rows, duals, k), self._loads[k]
            try:
                rest = self._way_back(costs, loads, penalties, gap, loads.buckets)
            except TooHard:
                return None
            complete, paths = labelling.list_routes(
                costs, self.problem.distances, loads, penalties, rest, gap, room
            )
            if not complete:
                return None
            found.append(Columns(np.full(len(paths), k), paths).cheapest_orders(self.problem))
        return Columns.joined(found)

    def forbid_cycles(self, columns: Columns) -> bool:
        """Widen the neighbourhoods so that these routes' cycles end. Whether any did."""
        widened = False
        for path in columns[~columns.is_elementary].paths.tolist():
            for end, node in enumerate(path):
                if node and node in path[:end]:
                    start = end - 1 - path[:end][::-1].index(node)
                    forgetful = [
                        at for at in path[start + 1 : end] if not self._memory.bit[at, node]
                    ]
                    if forgetful and not self._memory.members[forgetful, -1].any():
                        widened = True
                        for at in set(forgetful):
                            self._remember(at, node)
        return widened

    def is_forbidden(self, columns: Columns) -> Flags:
        """Whether a route returns to a customer that it still remembers."""
        paths, forbidden = columns.paths, np.zeros(len(columns), dtype=bool)
        remembers = paths > 0
        for ahead in range(1, paths.shape[1]):
            first, later = paths[:, :-ahead], paths[:, ahead:]
            forbidden |= (remembers[:, :-1] & (first == later)).any(axis=1)
            remembers = remembers[:, :-1] & (self._memory.bit[later, first] != 0)
        return forbidden

    def _remember(self, node: int, neighbour: int) -> None:
        place = int(np.count_nonzero(self._memory.members[node]))
        self._memory.members[node, place], self._memory.bit[node, neighbour] = neighbour, 1 << place

    def _arc_costs(self, rows: RouteRows, duals: Floats, k: int) -> Floats:
        problem, counted = self.problem, (duals != 0) & ~rows.is_subset_row
        sets, prizes = rows.sets[counted], duals[counted] * rows.weights[counted, k]
        costs = charged(problem.unit_costs[k], problem.distances) - (~sets.T * prizes) @ sets
        costs[:, 0] += problem.fixed_costs[k]
        costs[problem.demands[:, None] + problem.demands > problem.capacities[k]] = np.inf
        np.fill_diagonal(costs, np.inf)
        return np.asarray(costs)

    def _way_back(
        self, costs: Floats, loads: Loads, penalties: Penalties, threshold: float, reach: int
    ) -> Floats:
        backward = np.ascontiguousarray(costs.T)
        way_out = labelling.relaxed_bounds(costs, loads)
        exact, _, _ = self._label(backward, loads, penalties, way_out, threshold, reach, None)
        rest = labelling.relaxed_bounds(backward, loads)
        rest[: reach + 1] = exact[: reach + 1]
        return rest

    def _label(
        self,
        costs: Floats,
        loads: Loads,
        penalties: Penalties,
        rest: Floats,
        threshold: float,
        reach: int,
        haste: Haste | None,
    ) -> tuple[Floats, Floats, Ints]:
        room = MAX_LABELS // len(costs)
        width = haste.width if haste else room + 1
        room = min(room, width * loads.buckets + 1)
        complete, bounds, values, paths = labelling.label(
            costs, loads, self._memory, penalties, rest, threshold, reach, width, room, MAX_EFFORT
        )
        if not complete and not haste:
            raise TooHard
        return bounds, values, paths


def _penalties(rows: RouteRows, duals: Floats) -> Penalties:
    counted = (duals != 0) & rows.is_subset_row
    words = -(-int(counted.sum()) // BITS)

    def packed(flags: Flags) -> Ints:
        padded = np.zeros((flags.shape[1], words * BITS), dtype=np.int64)
        padded[:, : len(flags)] = flags.T
        return np.asarray(padded.reshape(len(padded), words, BITS) @ (1 << np.arange(BITS)))

    # The dearest first, so that a test of dominance fails early.
    order = np.flatnonzero(counted)[np.argsort(duals[counted], kind="stable")]
    return Penalties(packed(rows.sets[order]), packed(rows.memories[order]), -duals[order])


def _sparse(costs: Floats, arcs: int) -> Floats:
    """The depot's arcs, and the cheapest few into and out of each customer."""
    if arcs >= len(costs) - 1:
        return costs
    # Against the cheapest way into its head and out of its tail, so that prizes do not decide.
    detour = costs - np.nan_to_num(costs.min(axis=0), posinf=0)
    kept = detour <= np.partition(detour, arcs, axis=0)[arcs]
    kept |= costs <= np.partition(costs, arcs, axis=1)[:, arcs, None]
    kept[0] = kept[:, 0] = True
    return np.where(kept, costs, np.inf)

"""One vehicle type under given duals: its best routes, the arcs it needs, or all its routes."""

from functools import cache, partial
from typing import NamedTuple

import numpy as np

from hvrp.problem.preprocess import Reduced
from hvrp.routes.columns import SALTS, Columns
from hvrp.routes.parameters import HeuristicLevel, Parameters
from hvrp.routes.pricing import enumeration, joining, labelling
from hvrp.routes.pricing.graph import Graph, Neighbours, Way, fill_costs, fill_way
from hvrp.routes.pricing.joining import Home
from hvrp.routes.pricing.labelling import EFFORT, Front, Task
from hvrp.routes.pricing.memory import Memory, nearness
from hvrp.routes.pricing.workspace import Workspace, traced
from hvrp.routes.rank_one import BITS, Counters, reduced_costs
from hvrp.routes.rows import RouteRows
from hvrp.runtime import clock
from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.deadline import Deadline

# A route enters the master if its reduced cost is below minus this.
TOLERANCE = 1e-6
EXACT_WIDTH = 2**40
MOST_LAPS = 10  # A route that is so much longer than a tour of everybody would choke the master.


class LabelLimit(Exception):
    """Labelling needs more labels or steps than it may use."""


class Prices(NamedTuple):
    """All that labelling needs to know of one type at one node."""

    k: int
    arcs: Flags
    memory: Memory
    rows: RouteRows
    duals: Floats


class Priced(NamedTuple):
    columns: Columns
    reduced_costs: Floats
    least: float  # At most 0. After exact pricing, no route's reduced cost is lower.
    effort: float


class Reduction(NamedTuple):
    arcs: Flags
    routes: Columns | None


class Pricer:
    """Solves the pricing problem of any type. Each thread needs its own."""

    def __init__(self, problem: Reduced, parameters: Parameters, deadline: Deadline) -> None:
        self.problem, self._parameters, self._deadline = problem, parameters, deadline
        self.is_symmetric = bool((problem.distances == problem.distances.T).all())
        self.ranks = nearness(problem)
        self._neighbours = cache(partial(Neighbours.within, self.ranks))
        self._ways = [Way.empty(len(self.ranks)) for _ in range(3)]
        self._demands = problem.demands // (unit := int(np.gcd.reduce(problem.demands)))
        self._capacities = (problem.capacities // unit).tolist()
        is_large = problem.customer_count > parameters.most_customers_for_rank_one
        room = parameters.most_labels_if_large if is_large else parameters.most_labels
        self._spaces = [Workspace(len(self.ranks), room) for _ in range(2)]

    def price(
        self, prices: Prices, count: int, level: HeuristicLevel | None, threshold: float = 0.0
    ) -> Priced:
        """Up to `count` routes whose reduced cost is below `threshold`. Exact without `level`.

        It may raise `LabelLimit`.
        """
        effort = self._parameters.high_effort if level else self._parameters.most_effort
        run = self._halfway(prices, level, effort)
        run.finish(run.out, run.home, threshold, run.middle)
        each = max(1, self._parameters.near_candidates // len(self.ranks)) if threshold else 1
        slots = each * len(self.ranks)
        costs, ends = np.full(slots, threshold), np.zeros((slots, 2), dtype=np.int64)
        out, home = run.out.labels, run.home
        run.must(
            joining.best_routes(
                out, home, run.task, prices.memory, run.cuts, run.middle, costs, ends
            )
        )
        # Some are the same customers in another order, so more are traced than are needed.
        wanted = min((6 if threshold else 2) * count, int((costs < threshold - TOLERANCE).sum()))
        best = np.argsort(costs, kind="stable")[:wanted]
        stops = np.hstack([traced(out, ends[best, 0])[:, ::-1], traced(home.labels, ends[best, 1])])
        run.must(stops.shape[1] < MOST_LAPS * (len(self.ranks) + 50))
        columns = Columns.of_type(prices.k, stops)
        distinct = np.sort(np.unique(columns.keys, return_index=True)[1])[:count]
        return Priced(
            columns[distinct], costs[best[distinct]], float(costs.min(initial=0)), run.effort
        )

    def inspect(self, prices: Prices, routes: Columns) -> Floats:
        """The reduced costs of enumerated routes."""
        reduced, cuts = np.empty(len(routes)), prices.rows.counters(prices.k, prices.duals)
        fill_costs(self._graph(prices), costs := np.empty(prices.arcs.shape))
        reduced_costs(routes.paths, costs, cuts, reduced)
        self._deadline.count(clock.LABELLING_STEP * routes.paths.size * (1 + len(cuts.halves)))
        return reduced

    def reduce(self, prices: Prices, gap: float, partners: Ints, room: int) -> Reduction:
        """The arcs of the routes whose reduced cost is below `gap`. It may raise `LabelLimit`.

        Also a best such route for each set of customers, if `room` labels are enough. Those keep
        each customer next to its `partners`, and pay for rank-1 cuts that forget nothing.
        """
        run = self._halfway(prices, None, 4 * self._parameters.high_effort)
        run.finish(run.out, run.home, gap, run.task.capacity)
        if not self.is_symmetric:
            run.finish(run.home, run.out, gap, run.task.capacity)
        arcs = np.zeros_like(prices.arcs)
        run.must(
            joining.mark_arcs(
                run.out.labels, run.home, run.task, prices.memory, run.cuts, gap, arcs
            )
        )
        if self.is_symmetric:
            arcs |= arcs.T
        return Reduction(
            arcs, self._enumerated(run, prices._replace(arcs=arcs), gap, partners, room)
        )

    def _enumerated(
        self, run: "_Run", prices: Prices, gap: float, partners: Ints, room: int
    ) -> Columns | None:
        # Forgetting only lowers a path's cost, so the limits hold for cuts that forget nothing.
        cuts = prices.rows.counters(None, prices.duals)
        limits = run.limits(run.home, gap, 0, run.task.capacity)
        heads = self._way(self._graph(prices), None, 2)
        # The labels of the way home are still needed, so the other workspace is used.
        labels, _, _ = self._spaces[self.is_symmetric].fresh(len(run.cuts.halves), 1)
        words = len(self.ranks) // BITS + 1
        room = min(room, len(labels.cost), self._parameters.most_enumeration_words // words)
        visited = np.empty((room, words), dtype=np.int64)
        length, table = np.empty(room), np.zeros(2 << room.bit_length(), dtype=np.int32)
        visited[0] = length[0] = 0
        paths = enumeration.Paths(length, visited, table, SALTS, self.problem.distances, partners)
        ends = np.empty(3 * self._parameters.most_pool_routes, dtype=np.int64)
        count = enumeration.enumerate_routes(
            heads, run.home, run.task, prices.memory, cuts, labels, paths, limits, gap, ends
        )
        self._deadline.count(clock.LABELLING_STEP * labels.tally[EFFORT])
        if count < 0:
            return None
        routes = Columns.of_type(prices.k, traced(labels, ends[:count])[:, ::-1]).cheapest_orders(
            self.problem
        )
        return routes if len(routes) <= self._parameters.most_pool_routes else None

    def _graph(self, prices: Prices) -> Graph:
        k, arcs, _, rows, duals = prices
        self._deadline.count(clock.CALL)
        return Graph.of(self.problem, k, arcs, rows, duals, 0.5 * self.is_symmetric)

    def _way(self, graph: Graph, level: HeuristicLevel | None, slot: int) -> Way:
        """Only the way in slot 0 goes forward. A later call for a slot overwrites it."""
        near = self._neighbours(level.neighbours if level else np.inf)
        fill_way(graph, near, slot > 0, self._ways[slot])
        self._deadline.count(clock.ARRAY_ENTRY * near.degree.sum())
        return self._ways[slot]

    def _halfway(self, prices: Prices, level: HeuristicLevel | None, effort: float) -> "_Run":
        capacity = self._capacities[prices.k]
        if level:
            span, width = -(-capacity // level.buckets), level.width
        else:
            # A span of 1 is by far the best for dominance, so it is given up late.
            most, width = self._parameters.most_buckets, EXACT_WIDTH
            span = 1 if capacity < most else -(-2 * capacity // most)
        task = Task(self._demands, capacity, span, width, int(effort), self._deadline.is_over)
        graph = self._graph(prices)
        ways = [self._way(graph, level, slot) for slot in ((1,) if self.is_symmetric else (0, 1))]
        cuts = prices.rows.counters(prices.k, prices.duals)
        return _Run(task, prices.memory, cuts, ways, self._spaces, self._deadline)


class _Run:
    """Labels from both ends of the route, at first up to half the capacity. One way may be both."""

    def __init__(
        self,
        task: Task,
        memory: Memory,
        cuts: Counters,
        ways: list[Way],
        spaces: list[Workspace],
        deadline: Deadline,
    ) -> None:
        self.task, self._memory, self.cuts, self._deadline = task, memory, cuts, deadline
        self._counted = 0.0
        self._buckets = task.capacity // task.span + 1
        self._half = (self._buckets + 1) // 2
        self.middle = self._half * task.span - 1
        self._sides: list[tuple[Home, Front]] = []
        no_limits = np.full((self._half, len(task.demands)), np.inf)
        for way, space in zip(ways, spaces, strict=False):
            labels, groups, front = space.fresh(len(cuts.halves), self._buckets)
            self._sides.append((Home(way, labels, groups), front))
            self._extend(self._sides[-1][0], (0, self._half), self.middle, no_limits)
        self.out, self.home = self._sides[0][0], self._sides[-1][0]

    @property
    def effort(self) -> float:
        return float(sum(side.labels.tally[EFFORT] for side, _ in self._sides))

    def finish(self, side: Home, other: Home, threshold: float, reach: int) -> None:
        """Label the second half, where the other side's first shows routes below `threshold`."""
        self._extend(
            side,
            (self._half, self._buckets),
            reach,
            self.limits(other, threshold, self._half, reach),
        )

    def limits(self, other: Home, threshold: float, first_bucket: int, reach: int) -> Floats:
        limits = np.empty((self._buckets, len(self.task.demands)))
        joining.fill_limits(other, self.task, first_bucket, reach, threshold, limits)
        return limits

    def must(self, has_succeeded: bool) -> None:
        self._deadline.count(clock.LABELLING_STEP * (self.effort - self._counted))
        self._counted = self.effort
        self._deadline.check()
        if not has_succeeded:
            raise LabelLimit

    def _extend(self, side: Home, buckets: tuple[int, int], reach: int, limits: Floats) -> None:
        cells = (buckets[1] - buckets[0]) * len(self.task.demands)
        self._deadline.count(clock.LABELLING_CELL * cells)
        front = next(front for each, front in self._sides if each is side)
        self.must(
            labelling.extend(
                side.way,
                self.task,
                self._memory,
                self.cuts,
                side.labels,
                side.groups,
                front,
                buckets,
                reach,
                limits,
            )
        )

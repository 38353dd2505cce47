"""Best-first search over fleets. Each node is tightened by pricing, cuts, and listing routes."""

import heapq
import math
import time
from dataclasses import dataclass, field, replace

import numpy as np

from hvrp.cuts.fleet_polytope import FleetPolytope, minimal_fleets
from hvrp.problem.incumbent import Incumbent
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.routes import separation
from hvrp.routes.columns import Columns
from hvrp.routes.master import Answer, Master
from hvrp.routes.partition import partition
from hvrp.routes.pricing.pricer import TOLERANCE, Haste, Pricer, TooHard
from hvrp.routes.rows import RouteRows
from hvrp.runtime.arrays import Ints
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.progress import State

HASTES = (Haste(arcs=6, width=2), Haste(arcs=15, width=10), None)
# Gains are shares of the bound.
CLOSED = 2e-7
WORTHWHILE_BRANCHING = 5e-4
WORTHWHILE_CUTS = 5e-5
TYPICAL_VISIT = 100.0
FEW_CAPACITY_CUTS = 10  # Subset rows slow pricing down, so they wait for this.
MOST_SUBSET_ROWS = 300
LISTING_LABELS, LISTED_ROUTES, INTEGER_COLUMNS = 500_000, 60_000, 6000
INTEGER_SECONDS = 10.0


@dataclass(order=True)
class Node:
    """The solutions with between `fewest` and `most` vehicles of each type."""

    bound: float
    fewest: Ints = field(compare=False)
    most: Ints = field(compare=False)
    answer: Answer | None = field(default=None, compare=False)
    was_cut: bool = field(default=False, compare=False)
    branched_on: int | None = field(default=None, compare=False)
    value: float = field(default=0.0, compare=False)  # The LP's, when it was last solved.
    stalls: int = field(default=0, compare=False)


class Search:
    """Its bound is valid whenever it stops. Costs are rescaled inside, to suit the tolerances."""

    def __init__(
        self, problem: Reduced, deadline: Deadline, state: State, incumbent: Incumbent | None = None
    ) -> None:
        self._deadline, self._state = deadline, state
        self._incumbent = incumbent or Incumbent(problem)
        alone = Columns.of(
            Route(k, (customer,))
            for customer, k in np.argwhere(problem.demands[:, None] <= problem.capacities).tolist()
            if customer
        )
        self._unit, problem = problem.typical_visit / TYPICAL_VISIT, problem.clipped()
        self.problem = problem = replace(
            problem,
            fixed_costs=problem.fixed_costs / self._unit,
            unit_costs=problem.unit_costs / self._unit,
        )
        # Above any solution, so a node that reaches it is empty.
        self._ceiling = 1 + 1.01 * problem.customer_count * problem.dearest_visit
        self._pricer = Pricer(problem)
        self.master = Master(problem, deadline, penalty=100 * TYPICAL_VISIT)
        self.master.add_columns(alone.allowed(problem))
        fleets = minimal_fleets(problem)
        self._polytope = None if fleets is None else FleetPolytope(fleets, deadline)
        self._open = [Node(0.0, np.zeros_like(problem.counts), problem.counts)]
        self._closed_bound = math.inf
        self._branching_gain = np.full(len(problem.counts), np.inf)
        self._most_subset_rows = MOST_SUBSET_ROWS
        self._listable_gap = 0.01  # A share of the bound; it follows what listing has managed.
        self._pause = math.inf
        self.is_stuck = False

    @property
    def is_finished(self) -> bool:
        return not self._open

    def run(self, seconds: float = math.inf) -> None:
        """Go on until the gap is closed, pricing is out of reach, or `seconds` have passed."""
        self._pause = time.monotonic() + seconds
        while self._open and not self.is_stuck and time.monotonic() < self._pause:
            node = heapq.heappop(self._open)
            if node.bound >= self._cutoff * (1 - CLOSED):
                self._closed_bound = min(self._closed_bound, node.bound)
            else:
                for successor in self._tighten(node):
                    heapq.heappush(self._open, successor)
            self._report()
            self._state.end_round()
        if self.is_finished and self._incumbent.routes is None:
            self._state.infeasible = True

    def best_answers(self) -> list[Answer]:
        """The last LP solutions of the open nodes, best first."""
        return [node.answer for node in sorted(self._open) if node.answer]

    @property
    def _cutoff(self) -> float:
        return min(self._incumbent.cost / self._unit, self._ceiling)

    def _report(self, *in_hand: Node) -> None:
        bound = min(
            self._closed_bound, self._cutoff, *(node.bound for node in [*self._open[:1], *in_hand])
        )
        self._state.prove(bound * self._unit + self.problem.lone_cost, "routes")
        self._state.solved_rows = self.master.rows.size
        self._state.solved_columns = len(self.master.columns)

    def _tighten(self, node: Node) -> list[Node]:
        """One step on a node. Returns what takes its place."""
        self.master.limit_fleet(node.fewest, node.most)
        answer = self._converge(node)
        if answer is None:
            return [node]
        if answer.is_artificial:
            if node.bound <= min([self._cutoff, *(other.bound for other in self._open[:1])]):
                self.master.raise_penalty()
            return [node]
        if (answer.amounts > 1 - 1e-6).all():
            self._incumbent.offer(answer.used.routes())
        self._note_gain(node, answer)
        if node.bound >= self._cutoff * (1 - CLOSED) or self._cut_fleet(answer):
            return [node]
        if self._open and node.bound > self._open[0].bound * (1 + WORTHWHILE_CUTS):
            return [node]

        fractional = np.flatnonzero(abs(answer.fleet - answer.fleet.round()) > 1e-4).tolist()
        # In turn: branch while that pays, list if that closes the node, cut while that pays,
        # branch anyway, and list as far as can be done.
        if fractional and self._branching_gain[fractional[0]] >= WORTHWHILE_BRANCHING:
            return self._branch(node, answer, fractional[0])
        gap, reach = self._cutoff - answer.cost, self._listable_gap * max(answer.cost, 1)
        if gap <= reach and self._list_routes(node, answer, gap):
            return [node]
        has_stalled = node.stalls >= (1 if fractional else 3)
        if not has_stalled and self._cut(answer):
            node.was_cut = True
            return [node]
        if fractional:
            return self._branch(node, answer, fractional[0])
        node.stalls, reach = 0, self._listable_gap * max(answer.cost, 1)
        if answer.cost + reach > node.bound * (1 + WORTHWHILE_CUTS / 10):
            self._list_routes(node, answer, min(gap, reach))
        elif not has_stalled:
            self.is_stuck = True
        return [node]

    def _note_gain(self, node: Node, answer: Answer) -> None:
        gain = (answer.cost - node.value) / max(answer.cost, 1)
        if node.branched_on is not None:
            # A branching is worth what its weaker side gains.
            self._branching_gain[node.branched_on] = min(
                self._branching_gain[node.branched_on], gain
            )
        elif node.was_cut:
            node.stalls = node.stalls + 1 if gain < WORTHWHILE_CUTS else 0
        node.answer, node.value, node.branched_on, node.was_cut = answer, answer.cost, None, False

    def _converge(self, node: Node) -> Answer | None:
        """Price until no route is missing. None if that became needless, or has to wait."""
        types, level = np.flatnonzero(node.most), 0
        answer = self.master.solve()
        while time.monotonic() < self._pause:
            self._deadline.check()
            try:
                priced = self._pricer.price(answer.rows, answer.duals, types, HASTES[level])
            except TooHard:
                self._ease_pricing(answer)
                return None
            if HASTES[level] is None:
                # Valid for any duals: no solution has more routes than the node allows.
                correction = max(
                    priced.least @ node.most, priced.least.min() * self.problem.customer_count
                )
                node.bound = max(node.bound, answer.dual_value + float(correction))
                self._report(node)
                if not len(priced.columns):
                    return answer
                if node.bound >= self._cutoff:
                    return None
            if len(priced.columns):
                self.master.add_columns(priced.columns)
                earlier, answer = answer, self.master.solve()
                if answer.cost < earlier.cost - TOLERANCE:
                    self.master.drop_costly_columns()
            few = len(priced.columns) < 5
            level = min(level + 1, len(HASTES) - 1) if few else min(level, 1)
        return None

    def _ease_pricing(self, answer: Answer) -> None:
        """Give up the weaker half of the subset rows, and never have as many again."""
        priced = answer.rows.is_subset_row & (answer.duals != 0)
        if not priced.any():
            self.is_stuck = True
            return
        self._most_subset_rows = int(0.7 * priced.sum())
        self.master.drop_cuts(
            answer.rows.is_subset_row & (answer.duals >= np.median(answer.duals[priced]))
        )

    def _branch(self, node: Node, answer: Answer, k: int) -> list[Node]:
        fewer, more = node.most.copy(), node.fewest.copy()
        fewer[k], more[k] = math.floor(answer.fleet[k]), math.ceil(answer.fleet[k])
        self._branching_gain[k] = np.inf
        child = replace(node, branched_on=k, stalls=0)
        return [replace(child, most=fewer), replace(child, fewest=more)]

    def _cut_fleet(self, answer: Answer) -> bool:
        facet = self._polytope.violated_facet(answer.fleet) if self._polytope else None
        if facet:
            self.master.add_cuts(
                RouteRows.on_fleet(self.problem, facet.weights[None], np.array([facet.least]))
            )
        return facet is not None

    def _cut(self, answer: Answer) -> bool:
        """Strengthen the master, by the means that slow pricing least. Whether anything changed."""
        self.master.drop_idle_cuts(answer, patience=2 + len(self._open) // 2)
        widened = self._pricer.forbid_cycles(answer.used)
        if widened:
            self.master.drop_columns(self._pricer.is_forbidden(self.master.columns))
        cuts = separation.capacity_cuts(self.problem, answer)
        in_use = (answer.rows.is_subset_row & (answer.duals != 0)).sum()
        if cuts.size < FEW_CAPACITY_CUTS and in_use < self._most_subset_rows:
            cuts = RouteRows.joined([cuts, separation.subset_rows(self.problem, answer)])
        if cuts.size:
            self.master.add_cuts(cuts)
        return widened or cuts.size > 0

    def _list_routes(self, node: Node, answer: Answer, gap: float) -> bool:
        """Solve the node among all routes within `gap`. A solution with another costs more."""
        floor = answer.dual_value - TOLERANCE * self.problem.customer_count
        gap += answer.cost - floor
        listed = self._pricer.list_within(
            answer.rows, answer.duals, np.flatnonzero(node.most), gap, LISTING_LABELS
        )
        before, reached = node.bound, -math.inf
        if listed is not None and len(listed) <= LISTED_ROUTES:
            rows = answer.rows.take(
                (answer.duals != 0) | (np.arange(answer.rows.size) < self.master.basic)
            )
            routes, reached = partition(
                self.problem,
                rows,
                listed,
                min(self._cutoff, floor + 2 * gap),
                self._deadline,
                INTEGER_SECONDS,
                INTEGER_COLUMNS,
            )
            if routes:
                self._incumbent.offer(routes)
            node.bound = max(node.bound, min(reached, floor + gap))
        if reached < min(self._cutoff, floor + gap) * (1 - CLOSED):
            self._listable_gap = 0.6 * gap / max(answer.cost, 1)
        else:
            self._listable_gap = max(self._listable_gap, 1.5 * gap / max(answer.cost, 1))
        return node.bound > before

"""Processes a node: generates columns, fixes arcs and adds cuts while that pays, then branches."""

from collections.abc import Callable

import numpy as np

from hvrp.routes.branching import decisions, strong
from hvrp.routes.column_generation import ColumnGeneration
from hvrp.routes.context import Context
from hvrp.routes.master import MasterSolution
from hvrp.routes.node import Node
from hvrp.routes.pool_search import search_pools
from hvrp.routes.pricing.memory import SLOTS
from hvrp.routes.pricing.pricer import LabelLimit
from hvrp.routes.reduction import reduce
from hvrp.routes.rows import Row
from hvrp.routes.separation.capacity import capacity_cuts
from hvrp.routes.separation.rank_one import rank_one_cuts
from hvrp.runtime import clock


class Stuck(Exception):
    """Nothing more can be done for a node. The text says why."""


class NodeProcessor:
    """Works on one node, until it is closed, branched on, or put back."""

    def __init__(
        self,
        node: Node,
        context: Context,
        observe: Callable[[MasterSolution], object],
    ) -> None:
        """`observe` sees each solution of the node's LP."""
        self._node, self._context, self._observe = node, context, observe
        self._generation = ColumnGeneration(node, context)
        self._random = np.random.default_rng(node.depth)
        self._is_pricing_dear, self._is_first_round, self._stalls = False, True, 0
        self._cost_before_cuts: float | None = None
        self._capacity_pause = int(node.rows.is_rank_one.any())

    def successors(self, next_best: Callable[[], float]) -> list[Node]:
        """Return the nodes that take this one's place in the tree.

        Those are none if it is closed, its children, or itself if another node is due first.
        """
        if not self._node.depth and self._node.basis is None:
            self._generation.start_root(self._observe)
        while True:
            solution = self._converge()
            if self._context.closes(self._node.bound) or self._is_finished_by_search():
                return []
            gap = self._context.gap(solution.cost)
            if self._should_wait(next_best(), gap):
                self._generation.store()
                return [self._node]
            children = self._branch_early(solution, gap)
            if not children and not self._strengthen(solution, gap):
                children = self._branch_late(solution, gap)
            if children:
                return children

    def _is_finished_by_search(self) -> bool:
        """Search the pools without an LP, if all types have one and they are small enough."""
        node, context, parameters = self._node, self._context, self._context.parameters
        size = sum(np.inf if (pool := node.pools[k]) is None else len(pool) for k in node.types)
        most = parameters.pool_search_shrinkage * node.searched_routes
        if size > min(parameters.pool_search_routes, most):
            return False
        node.searched_routes = size
        if is_finished := search_pools(node, context):
            context.prove(node, context.cutoff())
        context.events["finished pools" if is_finished else "unfinished pools"] += 1
        return context.closes(node.bound)

    def _should_wait(self, next_bound: float, gap: float) -> bool:
        parameters, has_cut = self._context.parameters, self._cost_before_cuts is not None
        lead = parameters.lead_after_cuts if has_cut else parameters.lead_before_cuts
        return self._node.bound > next_bound + lead * gap

    def _branch_early(self, solution: MasterSolution, gap: float) -> list[Node]:
        """Branch on the fleet before any cuts, if that pays. Returns the children, if any."""
        context, parameters = self._context, self._context.parameters
        if parameters.probes and (probe := strong.probe(self._node, solution)):
            context.events["probes"] += 1
            self._generation.store()
            return strong.children_of(probe, self._node)
        by_fleet = strong.on_fleet(solution) if self._is_first_round else []
        self._is_first_round = False
        return (
            self._branch(by_fleet, solution, gap, parameters.worthwhile_fleet_branching)
            if by_fleet
            else []
        )

    def _strengthen(self, solution: MasterSolution, gap: float) -> bool:
        """Fix arcs and enumerate routes, or else add cuts. Returns whether the master changed."""
        parameters, before = self._context.parameters, self._cost_before_cuts
        if reduce(self._generation, solution, self._context):
            self._is_pricing_dear, self._stalls = False, 0
            return True
        if before is not None and solution.cost - before < parameters.worthwhile_cuts * gap:
            self._stalls += 1
        self._cost_before_cuts = solution.cost
        return self._stalls < parameters.patience and self._cut(solution, larger=self._stalls > 0)

    def _branch_late(self, solution: MasterSolution, gap: float) -> list[Node]:
        """Branch on anything fractional. If nothing is, forbid cycles and return no children."""
        self._generation.master.solve()
        self._generation.master.drop_idle_cuts(1)
        candidates = strong.candidates(self._node, solution, self._context)
        children = self._branch(candidates, solution, gap)
        if not children and not self._forbid_cycles(solution, SLOTS):
            raise Stuck("a whole solution of the LP could not be told from the incumbent")
        return children

    def _converge(self) -> MasterSolution:
        context = self._context
        while True:
            cutoff = context.cutoff()
            try:
                solution = self._generation.converge()
            except LabelLimit:
                self._ease_pricing()
            else:
                if not solution.uses_artificials:
                    self._observe(solution)
                # With a better incumbent, the last bit of the LP's value may now close the node.
                may_close = context.closes(solution.cost) and not context.closes(self._node.bound)
                if context.cutoff() == cutoff or not may_close:
                    return solution

    def _ease_pricing(self) -> None:
        """Give up the weaker half of the rank-1 cuts, or else half of what routes remember."""
        master, node = self._generation.master, self._node
        self._is_pricing_dear = True
        self._context.events["eased pricing"] += 1
        duals = master.solve().duals
        if (priced := master.rows.is_rank_one & (duals != 0)).any():
            master.drop_cuts(master.rows.is_rank_one & (duals >= np.median(duals[priced])))
        elif node.memory.size > self._context.parameters.least_memory:
            node.memory = node.memory.halved()
        else:
            raise Stuck("exact pricing needs too many labels")

    def _branch(
        self,
        offered: list[decisions.BranchingDecision],
        solution: MasterSolution,
        gap: float,
        enough: float = 0.0,
    ) -> list[Node]:
        chosen = strong.best_of(offered, self._generation, solution, self._context, gap, enough)
        if chosen:
            self._context.events[f"decision {type(chosen.decision).__name__}"] += 1
        return chosen.children if chosen else []

    def _cut(self, solution: MasterSolution, *, larger: bool) -> bool:
        """Add cuts or memory, first what slows pricing least. Returns whether there was any."""
        problem, parameters = self._context.problem, self._context.parameters
        master, deadline = self._generation.master, self._context.deadline
        is_dear = self._is_pricing_dear or self._node.effort > parameters.high_effort
        cuts: list[Row] = []
        self._capacity_pause -= 1
        if self._capacity_pause < 0:
            cuts += capacity_cuts(problem, solution, parameters, deadline)
            self._capacity_pause = parameters.capacity_pause * (
                len(cuts) < parameters.hardly_any_capacity_cuts
            )
        self._context.events["capacity cuts"] += len(cuts)
        master.solve()
        master.drop_idle_cuts(parameters.idle_cut_rounds)
        has_widened = not is_dear and self._forbid_cycles(solution, parameters.most_memory)
        if (
            not is_dear
            and len(cuts) < parameters.few_capacity_cuts
            and master.rows.is_rank_one.sum() < parameters.most_rank_one
            and problem.customer_count <= parameters.most_customers_for_rank_one
        ):
            found = rank_one_cuts(problem, solution, parameters, self._random, larger=larger)
            deadline.count(clock.RANK_ONE_PAIR * problem.customer_count**2)
            self._context.events.update(f"rank-1 cuts on {len(cut.customers)}" for cut in found)
            cuts += found
        if cuts:
            master.add_cuts(cuts)
        return has_widened or bool(cuts)

    def _forbid_cycles(self, solution: MasterSolution, most: int) -> bool:
        wider = self._node.memory.widened(solution.used, most)
        if wider is not None:
            self._node.memory = wider
            self._context.events["wider memory"] += 1
            master = self._generation.master
            # Without stand-ins for the routes that leave, the master would start from nothing.
            shortcuts = master.columns[wider.forbids(master.columns)].without_repeats()
            master.add_columns(shortcuts[self._node.admits(shortcuts)])
            master.drop_routes(wider.forbids(master.columns))
        return wider is not None

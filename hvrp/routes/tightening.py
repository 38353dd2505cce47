"""The work on one node: price, shrink and cut while that pays, and then branch."""

from collections.abc import Callable

import numpy as np

from hvrp.routes.branching import choice, splits
from hvrp.routes.master import Answer
from hvrp.routes.node import Node
from hvrp.routes.pricing.memory import SLOTS
from hvrp.routes.pricing.pricer import TooHard
from hvrp.routes.reduction import reduce
from hvrp.routes.relaxation import Context, Relaxation
from hvrp.routes.rows import Row
from hvrp.routes.separation.capacity import capacity_cuts
from hvrp.routes.separation.rank_one import rank_one_cuts

# While the incumbent is poor, gains are measured against this share of the bound.
WIDEST_GAP = 0.02


class Stuck(Exception):
    """Nothing more can be done for a node. The text says why."""


class Tightening:
    def __init__(
        self,
        node: Node,
        context: Context,
        observe: Callable[[Answer], object],
    ) -> None:
        """`observe` sees each solution of the node's LP."""
        self._node, self._context, self._observe = node, context, observe
        self._relaxation = Relaxation(node, context)
        self._random = np.random.default_rng(node.depth)
        self._is_pricing_dear = False
        self._capacity_pause = int(node.rows.is_rank_one.any())

    def successors(self, next_best: Callable[[], float]) -> list[Node]:
        """What takes the node's place: nothing, its children, or itself if another is due."""
        node, context, parameters = self._node, self._context, self._context.parameters
        stalls, before, rounds = 0, None, 0
        while True:
            answer = self._converge()
            if context.closes(node.bound):
                return []
            gap = max(
                min(context.cutoff() - answer.cost, WIDEST_GAP * context.ordinary(answer.cost)),
                parameters.narrowest_gap * context.ordinary(answer.cost),
                1e-9,
            )
            if node.bound > next_best() + (0.25 if before is None else 0.75) * gap:
                self._relaxation.store()
                return [node]
            if parameters.probes and (probe := choice.probe(node, answer)):
                context.events["probes"] += 1
                self._relaxation.store()
                return choice.children_of(probe, node)
            by_fleet = [] if rounds else choice.on_fleet(answer)
            least_gain = parameters.worthwhile_fleet_branching
            if by_fleet and (children := self._branch(by_fleet, answer, gap, least_gain)):
                return children
            rounds += 1
            if reduce(self._relaxation, answer, context):
                self._is_pricing_dear, stalls = False, 0
                continue
            if before is not None and answer.cost - before < parameters.worthwhile_cuts * gap:
                stalls += 1
            before = answer.cost
            if stalls < parameters.patience and self._cut(answer, larger=stalls > 0):
                continue
            if children := self._branch(choice.candidates(node, answer, context), answer, gap):
                return children
            if not self._forbid_cycles(answer, SLOTS):
                raise Stuck("a whole solution of the LP could not be told from the incumbent")

    def _converge(self) -> Answer:
        while True:
            try:
                answer = self._relaxation.converge()
            except TooHard:
                self._ease_pricing()
            else:
                if not answer.is_boxed:
                    self._observe(answer)
                return answer

    def _ease_pricing(self) -> None:
        """Give up the weaker half of the rank-1 cuts, or else half of what routes remember."""
        master, node = self._relaxation.master, self._node
        self._is_pricing_dear = True
        self._context.events["eased pricing"] += 1
        duals = master.solve().duals
        if (priced := master.rows.is_rank_one & (duals != 0)).any():
            master.drop_cuts(master.rows.is_rank_one & (duals >= np.median(duals[priced])))
        elif node.memory.size > 2:
            node.memory = node.memory.halved()
        else:
            raise Stuck("exact pricing needs too many labels")

    def _branch(
        self, offered: list[splits.Split], answer: Answer, gap: float, enough: float = 0.0
    ) -> list[Node]:
        chosen = choice.best_of(offered, self._relaxation, answer, self._context, gap, enough)
        if chosen:
            self._context.events[f"split {type(chosen.split).__name__}"] += 1
        return chosen.children if chosen else []

    def _cut(self, answer: Answer, *, larger: bool) -> bool:
        """Strengthen the master, by the means that slow pricing least. Whether anything changed."""
        problem, parameters = self._context.problem, self._context.parameters
        master = self._relaxation.master
        is_dear = self._is_pricing_dear or self._node.effort > parameters.high_effort
        cuts: list[Row] = []
        self._capacity_pause -= 1
        if self._capacity_pause < 0:
            cuts += capacity_cuts(problem, answer, parameters)
            self._capacity_pause = parameters.capacity_pause * (len(cuts) < 3)
        self._context.events["capacity cuts"] += len(cuts)
        master.solve()
        master.drop_idle_cuts(patience=2)
        has_widened = not is_dear and self._forbid_cycles(answer, parameters.most_memory)
        if (
            not is_dear
            and len(cuts) < parameters.few_capacity_cuts
            and master.rows.is_rank_one.sum() < parameters.most_rank_one
            and problem.customer_count <= parameters.most_customers_for_rank_one
        ):
            found = rank_one_cuts(problem, answer, parameters, self._random, larger=larger)
            self._context.events.update(f"rank-1 cuts on {len(cut.customers)}" for cut in found)
            cuts += found
        if cuts:
            master.add_cuts(cuts)
        return has_widened or bool(cuts)

    def _forbid_cycles(self, answer: Answer, most: int) -> bool:
        wider = self._node.memory.widened(answer.used, most)
        if wider is not None:
            self._node.memory = wider
            self._context.events["wider memory"] += 1
            master = self._relaxation.master
            master.drop_routes(wider.forbids(master.columns))
        return wider is not None

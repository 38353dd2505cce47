"""A bound for the root from dual ascent, where the simplex method is slow to converge."""

from collections.abc import Callable, Sequence

import numpy as np

from hvrp.routes.columns import Columns
from hvrp.routes.context import Context
from hvrp.routes.dual_ascent import DualAscent
from hvrp.routes.master import MasterSolution
from hvrp.routes.node import Node
from hvrp.routes.parameters import HeuristicLevel
from hvrp.routes.pricing.pricer import TOLERANCE, LabelLimit, Priced
from hvrp.runtime.arrays import Floats


class EarlyBound:
    """Ascends under heuristic pricing, then lowers the duals until exact pricing accepts them."""

    def __init__(self, node: Node, context: Context, duals: Floats) -> None:
        self._node, self._context, self._parameters = node, context, context.parameters
        self._levels = (*self._parameters.quick_levels, *self._parameters.thorough_levels[:1])
        self._turn, self._size = 0, self._parameters.first_step
        self._ascent = DualAscent(context.problem, context.deadline, node.rows, node.columns, duals)

    def run(self, observe: Callable[[MasterSolution], object]) -> DualAscent:
        """Raise the node's bound while that pays. `observe` sees guesses at the optimum."""
        node, parameters = self._node, self._parameters
        last = len(self._levels) - 1
        places = (min(place, last) for place in parameters.ascent_levels)
        solution, level = self._ascend([self._levels[place] for place in places], observe)
        for _ in range(parameters.most_proofs):
            before = node.bound
            try:
                self._prove(solution, level)
                # Exact pricing found routes that the ascent had missed. With those it goes higher.
                if min(solution.cost - node.bound, node.bound - before) < self._little(solution):
                    break
                solution, _ = self._ascend([None], observe)
            except LabelLimit:
                if node.memory.size <= parameters.least_memory:
                    break
                node.memory = node.memory.halved()
        return self._ascent

    def _little(self, solution: MasterSolution) -> float:
        return self._parameters.ascent_stall * abs(solution.cost)

    def _ascend(
        self, levels: Sequence[HeuristicLevel | None], observe: Callable[[MasterSolution], object]
    ) -> tuple[MasterSolution, HeuristicLevel | None]:
        """Make a stage of steps at each level. Returns where it stopped, which proves nothing."""
        parameters, deadline, value = self._parameters, self._context.deadline, -np.inf
        end = deadline.clock() + parameters.ascent_share * deadline.left
        for level in levels:
            stage = self._turn // parameters.ascent_rounds
            violation = parameters.first_violation * parameters.violation_decay**stage
            for _ in range(parameters.ascent_rounds):
                solution = self._round(level, violation)
                if deadline.clock() > end:
                    return solution, level
            observe(solution)
            if cut := self._context.fleet_cuts.violated(solution):
                self._ascent.add_row(cut)
            if level == levels[-1] and abs(solution.cost - value) < self._little(solution):
                break
            value = solution.cost
        return solution, level

    def _prove(self, solution: MasterSolution, level: HeuristicLevel | None) -> None:
        """The customers' duals only fall here, so a type's exact pass stays valid afterwards."""
        parameters, types = self._parameters, self._node.types
        margin, least = parameters.lowering_margin, np.full(len(types), -np.inf)
        solution = self._ascent.lowered(solution, margin, shrinks=True)
        for _ in range(parameters.most_lowerings):
            found = 0
            for k in types:
                found += len(self._price(k, solution, level).columns)
                solution = self._ascent.lowered(solution, margin)
            if found < parameters.many_routes:
                break
        for _ in range(parameters.most_lowerings):
            for place in np.flatnonzero(least < -TOLERANCE).tolist():
                least[place] = self._price(types[place], solution, None).least
                solution = self._ascent.lowered(solution, margin)
                if least.min() > -np.inf:
                    bound = solution.lagrangian_bound(types, least)
                    self._context.prove(self._node, bound)
                    if bound >= solution.cost * (1 - margin / 2):
                        self._context.events["early bounds"] += 1
                        return

    def _round(self, level: HeuristicLevel | None, violation: float) -> MasterSolution:
        """Make a step, and price some of the types in turn: similar types have similar routes.

        Steps grow until the best new route gains the share `violation` of a typical route's cost.
        """
        parameters, types = self._parameters, self._node.types
        solution = self._ascent.step(self._size, parameters.sweeps)
        self._ascent.keep(parameters.ascent_routes * self._context.problem.customer_count)
        period = min(parameters.types_period, len(types))
        least = min(
            self._price(k, solution, level).least for k in types[self._turn % period :: period]
        )
        is_cautious = -least * solution.fleet.sum() < violation * abs(solution.cost)
        self._size *= parameters.step_factor ** (1 if is_cautious else -1)
        self._size, self._turn = min(self._size, parameters.largest_step), self._turn + 1
        return solution

    def _price(self, k: int, solution: MasterSolution, level: HeuristicLevel | None) -> Priced:
        count = max(self._parameters.routes_per_type, solution.rows.customers // 3)
        try:
            found = self._context.pricer.price(self._node.prices(k, solution), count, level)
        except LabelLimit:
            if not level:
                raise
            return Priced(Columns.of([]), np.empty(0), 0.0, 0.0)
        self._ascent.add(found.columns)
        return found

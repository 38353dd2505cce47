"""Column generation at one node: the master and pricing take turns until no route is missing."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from hvrp.routes.context import Context
from hvrp.routes.early_bound import EarlyBound
from hvrp.routes.master import Master, MasterSolution
from hvrp.routes.node import Node
from hvrp.routes.pricing.levels import PricingLevels
from hvrp.routes.pricing.pricer import TOLERANCE, LabelLimit
from hvrp.routes.pricing_pass import Pass, price_types, shortfall
from hvrp.runtime.deadline import Stopped


class ColumnGeneration:
    """Solves a node's LP. It raises `node.bound` on the way, which is valid at any moment."""

    def __init__(self, node: Node, context: Context) -> None:
        self.node, self._context, self._parameters = node, context, context.parameters
        self._has_stalled, self._idle_rounds = False, 0
        self.rebuild()

    def rebuild(self) -> None:
        """Make the master anew from the node."""
        node, context = self.node, self._context
        self.master = Master(
            context.problem, context.deadline, node.rows, node.columns, node.box, node.basis
        )
        self.master.drop_routes(~node.admits(node.columns))

    def store(self) -> None:
        """Leave the master's state in the node."""
        master, node = self.master, self.node
        node.rows, node.columns, node.box, node.basis = (
            replace(master.rows),
            master.columns,
            master.box,
            master.basis(),
        )

    def start_root(self, observe: Callable[[MasterSolution], object]) -> None:
        """Try the simplex method. If that is slow, go on from the duals of a dual ascent."""
        node, context, parameters = self.node, self._context, self._parameters
        guess = node.box.centre
        with suppress(Stopped, LabelLimit), context.deadline.sooner(parameters.simplex_trial):
            self.converge()
            return
        context.deadline.check()
        self.store()
        ascent = EarlyBound(node, context, guess).run(observe)
        ascent.keep(parameters.columns_per_row * len(ascent.rows))
        node.rows, node.columns, node.basis = ascent.rows, ascent.routes, None
        centre = ascent.duals[: ascent.rows.customers]
        node.box = node.box._replace(centre=centre, width=parameters.ascent_box_width)
        self.rebuild()

    def converge(self, *, exact: bool = True) -> MasterSolution:
        """Solve the node's LP, or stop once its bound closes the node. It may raise `LabelLimit`.

        Without `exact`, pricing is heuristic, so the solution is a guess and proves no bound.
        """
        context = self._context
        levels = PricingLevels(self._parameters, lambda: self.node.effort, exact=exact)
        self._has_stalled, self._idle_rounds = False, 0
        solution, is_good_guess = self.master.solve(), False
        while True:
            found = self._new_columns(solution, levels)
            if exact and context.closes(self.node.bound):
                return solution
            if self._box_must_widen(solution, found, levels):
                if not exact and context.closes(solution.cost):
                    return solution
                solution = self._widen_box(solution, found, levels)
            elif len(found.columns) and not is_good_guess:
                earlier, solution = solution, self._add_columns(solution, found)
                tails_off = self._tails_off(earlier, solution, found, exact=exact)
                if not exact:
                    is_good_guess = tails_off and levels.is_last and not solution.uses_artificials
                levels.adapt(0 if tails_off and levels.current else found.improving)
            elif stronger := self._without_columns(solution, levels):
                solution = stronger
            else:
                centre = solution.duals[: solution.rows.customers]
                width = self._parameters.later_box_width
                self.master.set_box(self.master.box._replace(centre=centre, width=width))
                return solution

    def _new_columns(self, solution: MasterSolution, levels: PricingLevels) -> Pass:
        """Make one pass of pricing at the current level."""
        self._context.deadline.check()
        self._context.events["rounds"] += 1
        found = price_types(self.node, self._context, solution, levels.current)
        levels.weigh(found.effort, self.master.work)
        if self._idle_rounds > self._parameters.most_idle_rounds:
            # Rounding can make the master's own routes look attractive.
            is_known = np.isin(found.columns.keys, self.master.columns.keys)
            return found._replace(columns=found.columns[~is_known])
        return found

    def _box_must_widen(self, solution: MasterSolution, found: Pass, levels: PricingLevels) -> bool:
        """Whether the box on the duals binds, and there is little more to gain within it."""
        gains_little = not len(found.columns) or (self._has_stalled and not levels.is_second)
        may_close_node = not levels.is_last and self._context.closes(solution.cost)
        return solution.uses_artificials and gains_little and not may_close_node

    def _widen_box(
        self, solution: MasterSolution, found: Pass, levels: PricingLevels
    ) -> MasterSolution:
        self.master.add_columns(found.columns)
        self.master.widen_box(solution, self._parameters.box_growth)
        levels.restart()
        self._has_stalled = False
        return self.master.solve()

    def _add_columns(self, earlier: MasterSolution, found: Pass) -> MasterSolution:
        master, parameters = self.master, self._parameters
        master.add_columns(found.columns)
        solution = master.solve()
        self._has_stalled = earlier.cost - solution.cost < parameters.box_stall * solution.cost
        self._idle_rounds = 0 if solution.cost < earlier.cost - TOLERANCE else self._idle_rounds + 1
        if not self._idle_rounds:
            kept = parameters.columns_per_row * len(master.rows)
            master.drop_costly_columns(max(kept, parameters.least_columns))
        return solution

    def _tails_off(
        self, earlier: MasterSolution, solution: MasterSolution, found: Pass, *, exact: bool
    ) -> bool:
        """Whether a pass gained little and, where the LP must be exact, found few routes."""
        gain = (earlier.cost - solution.cost) / self._context.gap(solution.cost)
        found_many = exact and found.improving >= self._parameters.many_routes
        return gain < self._parameters.tailing_off and not found_many

    def _without_columns(
        self, solution: MasterSolution, levels: PricingLevels
    ) -> MasterSolution | None:
        """Add a cut on the fleet, or go to a more thorough level. None if neither is left."""
        if not solution.uses_artificials and (cut := self._context.fleet_cuts.violated(solution)):
            self.master.add_cuts([cut])
            levels.restart()
            return self.master.solve()
        if levels.is_last:
            return None
        if self._is_proved(solution):
            self._context.events["reused bounds"] += 1
            return None
        levels.adapt(0)
        return solution

    def _is_proved(self, solution: MasterSolution) -> bool:
        """Whether an earlier exact pass has brought the bound close enough to the LP's value."""
        node, context = self.node, self._context
        if not node.proved or solution.uses_artificials or context.closes(solution.cost):
            return False
        allowed = self._parameters.stale_shortfall * shortfall(node, context, solution)
        return solution.cost < node.proved.bound + allowed

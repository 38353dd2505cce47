"""Column generation at one node: the master and pricing take turns until no route is missing."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from hvrp.routes.columns import Columns
from hvrp.routes.context import Context
from hvrp.routes.early_bound import EarlyBound
from hvrp.routes.master import Master, MasterSolution
from hvrp.routes.node import Node
from hvrp.routes.parameters import HeuristicLevel
from hvrp.routes.pricing.levels import PricingLevels
from hvrp.routes.pricing.pricer import TOLERANCE, LabelLimit, Priced, Prices
from hvrp.runtime.deadline import Stopped


class ColumnGeneration:
    """Solves a node's LP. It raises `node.bound` on the way, which is valid at any moment."""

    def __init__(self, node: Node, context: Context) -> None:
        self.node, self._context, self._parameters = node, context, context.parameters
        self._has_stalled, self._idle_rounds = False, 0
        # Under the last exact pass's duals, routes cost this plus their reduced costs.
        self.lagrangian_bound = 0.0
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

    def prices(self, k: int, solution: MasterSolution) -> Prices:
        return Prices(k, self.node.arcs[k], self.node.memory, solution.rows, solution.duals)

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
        context, levels = (
            self._context,
            PricingLevels(self._parameters, self.node.effort, exact=exact),
        )
        self._has_stalled, self._idle_rounds = False, 0
        solution = self.master.solve()
        while True:
            columns = self._new_columns(solution, levels)
            if exact and context.closes(self.node.bound):
                return solution
            if self._box_must_widen(solution, columns, levels):
                if not exact and context.closes(solution.cost):
                    return solution
                solution = self._widen_box(solution, columns, levels)
            elif len(columns):
                solution = self._add_columns(solution, columns, levels)
            elif stronger := self._without_columns(solution, levels):
                solution = stronger
            else:
                centre, width = (
                    solution.duals[: solution.rows.customers],
                    self._parameters.later_box_width,
                )
                self.master.set_box(self.master.box._replace(centre=centre, width=width))
                return solution

    def _new_columns(self, solution: MasterSolution, levels: PricingLevels) -> Columns:
        """Make one pass of pricing at the current level."""
        self._context.deadline.check()
        self._context.events["rounds"] += 1
        found = self._price(solution, levels.current)
        columns = Columns.joined([each.columns for each in found])
        if self._idle_rounds > self._parameters.most_idle_rounds:
            # Rounding can make the master's own routes look attractive.
            return columns[~np.isin(columns.keys, self.master.columns.keys)]
        return columns

    def _box_must_widen(
        self, solution: MasterSolution, columns: Columns, levels: PricingLevels
    ) -> bool:
        """Whether the box on the duals binds, and there is little more to gain within it."""
        gains_little = not len(columns) or (levels.is_first and self._has_stalled)
        may_close_node = not levels.is_last and self._context.closes(solution.cost)
        return solution.uses_artificials and gains_little and not may_close_node

    def _widen_box(
        self, solution: MasterSolution, columns: Columns, levels: PricingLevels
    ) -> MasterSolution:
        self.master.add_columns(columns)
        self.master.widen_box(solution, self._parameters.box_growth)
        levels.restart()
        self._has_stalled = False
        return self.master.solve()

    def _add_columns(
        self, earlier: MasterSolution, columns: Columns, levels: PricingLevels
    ) -> MasterSolution:
        master, parameters = self.master, self._parameters
        master.add_columns(columns)
        solution = master.solve()
        self._has_stalled = earlier.cost - solution.cost < parameters.box_stall * solution.cost
        self._idle_rounds = 0 if solution.cost < earlier.cost - TOLERANCE else self._idle_rounds + 1
        if not self._idle_rounds:
            kept = parameters.columns_per_row * len(master.rows)
            master.drop_costly_columns(max(kept, parameters.least_columns))
        levels.adapt(len(columns), self.node.effort)
        return solution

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
        levels.adapt(0, self.node.effort)
        return solution

    def _price(self, solution: MasterSolution, level: HeuristicLevel | None) -> list[Priced]:
        """Price each type. Exact pricing also proves a Lagrangian bound."""
        types, found = self.node.types, []
        self._context.events[f"passes of width {level.width}" if level else "exact passes"] += 1
        count = max(
            self._context.parameters.routes_per_type,
            solution.rows.customers // (2 * len(types) or 1),
        )
        for k in types:
            if (pool := self.node.pools[k]) is not None:
                found.append(self._inspected(k, solution, pool, count))
                continue
            try:
                found.append(self._context.pricer.price(self.prices(k, solution), count, level))
            except LabelLimit:
                if not level:
                    raise
        if not level:
            least = np.array([each.least for each in found])
            self.node.effort = sum(each.effort for each in found)
            self.lagrangian_bound = solution.lagrangian_bound(types, least)
            self._context.prove(self.node, self.lagrangian_bound)
        return found

    def _inspected(self, k: int, solution: MasterSolution, pool: Columns, count: int) -> Priced:
        reduced = self._context.pricer.inspect(self.prices(k, solution), pool)
        best = np.flatnonzero(reduced < -TOLERANCE)
        best = best[
            np.argsort(reduced[best], kind="stable")[: self._parameters.pool_routes_factor * count]
        ]
        return Priced(pool[best], reduced[best], float(reduced.min(initial=0)), len(pool))

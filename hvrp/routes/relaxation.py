"""Column generation at one node: the master and pricing take turns until no route is missing."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hvrp.problem.incumbent import CLOSED
from hvrp.problem.preprocess import Reduced
from hvrp.routes.columns import Columns
from hvrp.routes.master import Answer, Master
from hvrp.routes.node import Node
from hvrp.routes.parameters import Haste, Parameters
from hvrp.routes.pricing.ladder import Ladder
from hvrp.routes.pricing.pricer import TOLERANCE, Priced, Pricer, Prices, TooHard
from hvrp.routes.separation.fleet import FleetCuts
from hvrp.runtime.arrays import Floats
from hvrp.runtime.deadline import Deadline

# For a bound on the way, the duals are lowered at most so often, and each time by this share.
MOST_REPAIRS, MARGIN = 30, 0.001
MOST_IDLE = 50  # Rounds in which the LP does not move.


@dataclass(frozen=True)
class Context:
    """What one worker brings to every node."""

    problem: Reduced
    parameters: Parameters
    deadline: Deadline
    pricer: Pricer
    fleet_cuts: FleetCuts
    cutoff: Callable[[], float]  # Only cheaper solutions are of interest.
    report: Callable[[], object]  # Called when a node's bound has risen.
    events: Counter[str]  # How often each mechanism has acted.
    ordinary_cost: float  # As `Incumbent` has it.

    def ordinary(self, cost: float) -> float:
        """What gaps and gains are shares of: the cost, unless most of that is prohibitive."""
        return min(cost, self.ordinary_cost)

    def closes(self, bound: float) -> bool:
        cutoff = self.cutoff()
        return bound >= cutoff - CLOSED * self.ordinary(cutoff)


class Relaxation:
    """Raises `node.bound`, which is valid at any moment."""

    def __init__(self, node: Node, context: Context) -> None:
        self.node, self._context = node, context
        self.floor = 0.0  # Under the last duals, a solution costs this plus its reduced costs.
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

    def prices(self, k: int, answer: Answer) -> Prices:
        return Prices(k, self.node.arcs[k], self.node.memory, answer.rows, answer.duals)

    def converge(self, *, exact: bool = True) -> Answer:
        """Solve the node's LP, or stop once its bound closes it. It may raise `TooHard`.

        Without `exact` the answer is a guess, and the bound stays.
        """
        node, context, master = self.node, self._context, self.master
        parameters = context.parameters
        ladder, answer = Ladder(parameters, node.effort, exact=exact), master.solve()
        has_stalled, idle = False, 0
        next_proof = time.monotonic() + parameters.seconds_between_proofs
        while True:
            context.deadline.check()
            context.events["rounds"] += 1
            found = self._price(answer, ladder.haste)
            if exact and ladder.haste and not node.depth and time.monotonic() > next_proof:
                next_proof = self._prove_on_the_way(answer, found)
            if exact and context.closes(node.bound):
                return answer
            columns = Columns.joined([each.columns for each in found])
            if idle > MOST_IDLE:  # Rounding can make the master's own routes look attractive.
                columns = columns[~np.isin(columns.keys, master.columns.keys)]
            # Within the box there is little to gain, once the LP hardly moves.
            is_spent = not len(columns) or (ladder.is_at_foot and has_stalled)
            if (
                answer.is_boxed
                and is_spent
                and (ladder.is_at_top or not context.closes(answer.cost))
            ):
                if not exact and context.closes(answer.cost):
                    return answer
                master.add_columns(columns)
                master.widen_box(answer, parameters.box_growth)
                ladder.restart()
                answer, has_stalled = master.solve(), False
            elif len(columns):
                master.add_columns(columns)
                earlier, answer = answer, master.solve()
                has_stalled = earlier.cost - answer.cost < parameters.box_stall * answer.cost
                idle = 0 if answer.cost < earlier.cost - TOLERANCE else idle + 1
                if not idle:
                    kept = parameters.columns_per_row * len(master.rows)
                    master.drop_costly_columns(max(kept, parameters.least_columns))
                ladder.adapt(len(columns), node.effort)
            elif not answer.is_boxed and (cut := context.fleet_cuts.violated(answer)):
                master.add_cuts([cut])
                ladder.restart()
                answer = master.solve()
            elif not ladder.is_at_top:
                ladder.adapt(0, node.effort)
            else:
                centre = answer.duals[: answer.rows.customers]
                master.set_box(master.box._replace(centre=centre, width=parameters.later_box))
                return answer

    def _price(self, answer: Answer, haste: Haste | None) -> list[Priced]:
        """Exact pricing also proves a bound."""
        types, found = self.node.types, []
        self._context.events[f"passes of width {haste.width}" if haste else "exact passes"] += 1
        count = max(
            self._context.parameters.routes_per_type, answer.rows.customers // (2 * len(types) or 1)
        )
        for k in types:
            if (pool := self.node.pools[k]) is not None:
                found.append(self._inspected(k, answer, pool, count))
                continue
            try:
                found.append(self._context.pricer.price(self.prices(k, answer), count, haste))
            except TooHard:
                if not haste:
                    raise
        if not haste:
            # Valid for any duals: no solution has more routes than its types and customers allow.
            least = np.array([each.least for each in found])
            most = answer.rows.most_vehicles[types]
            correction = max(least @ most, least.min(initial=0) * answer.rows.customers)
            self.node.effort = sum(each.effort for each in found)
            self.floor = answer.dual_value + float(correction)
            if self.floor > self.node.bound:
                self.node.bound = self.floor
                self._context.report()
        return found

    def _inspected(self, k: int, answer: Answer, pool: Columns, count: int) -> Priced:
        reduced = self._context.pricer.inspect(self.prices(k, answer), pool)
        best = np.flatnonzero(reduced < -TOLERANCE)
        best = best[np.argsort(reduced[best], kind="stable")[: 3 * count]]
        return Priced(pool[best], reduced[best], float(reduced.min(initial=0)), len(pool))

    def _prove_on_the_way(self, answer: Answer, found: list[Priced]) -> float:
        """Lower the duals until no route pays, and take their bound. Returns when to repeat it."""
        started, context = time.monotonic(), self._context
        worthwhile = self.node.bound + 0.3 * (answer.cost - self.node.bound)
        for attempt in range(MOST_REPAIRS):
            is_exact = (
                attempt > 1
                and sum(len(each.columns) for each in found) < context.parameters.few_routes
            )
            answer = replace(answer, duals=_lowered(answer.duals, found))
            if answer.dual_value <= worthwhile:
                break
            try:
                found = self._price(answer, None if is_exact else context.parameters.hastes[0])
            except TooHard:
                break
            if is_exact and self.floor > answer.dual_value * (1 - MARGIN):
                context.events["early bounds"] += 1
                break
        now = time.monotonic()
        return now + max(context.parameters.seconds_between_proofs, 2 * (now - started))


def _lowered(duals: Floats, found: list[Priced]) -> Floats:
    """Each customer gives up more than its share of what its most attractive route gains."""
    cuts = np.zeros(len(duals) + 1)
    for each in found:
        paths = each.columns.paths
        np.maximum.at(cuts, paths, (-each.reduced_costs / (paths > 0).sum(axis=1))[:, None])
    return duals * (1 - MARGIN) - 1.3 * cuts[1:]

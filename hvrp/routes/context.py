"""What one worker of branch, cut and price has at hand."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hvrp.problem.incumbent import CLOSED
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.routes.node import Node
from hvrp.routes.parameters import Parameters
from hvrp.routes.pricing.pricer import Pricer
from hvrp.routes.separation.fleet import FleetCuts
from hvrp.runtime.deadline import Deadline


@dataclass(frozen=True)
class Context:
    """The data and tools that one worker uses at every node."""

    problem: Reduced
    parameters: Parameters
    deadline: Deadline
    pricer: Pricer
    fleet_cuts: FleetCuts
    cutoff: Callable[[], float]  # Only cheaper solutions are of interest.
    offer: Callable[[Sequence[Route]], object]  # Takes a solution that may be cheaper.
    report: Callable[[], object]  # Called when a node's bound has risen.
    events: Counter[str]  # How often each mechanism has acted.
    ordinary_cost: float  # As `Incumbent` has it.

    def ordinary(self, cost: float) -> float:
        """Return the cost, or the incumbent's ordinary cost if a prohibitive one swells it."""
        return min(cost, self.ordinary_cost)

    def gap(self, value: float) -> float:
        """Return the amount that gains on an LP of this value are measured against."""
        cost = self.ordinary(value)
        gap = min(self.cutoff() - value, self.parameters.widest_gap * cost)
        return max(gap, self.parameters.narrowest_gap * cost, 1e-9)

    def closes(self, bound: float) -> bool:
        cutoff = self.cutoff()
        return bound >= cutoff - CLOSED * self.ordinary(cutoff)

    def prove(self, node: Node, bound: float) -> None:
        if bound > node.bound:
            node.bound = bound
            self.report()

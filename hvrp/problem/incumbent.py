"""The best solution found so far."""

import math
import threading
from collections.abc import Callable, Sequence

import numpy as np

from hvrp.problem.distances import charged
from hvrp.problem.preprocess import PROHIBITIVE, Reduced
from hvrp.problem.routes import Route

# A bound proves a solution optimal if it is this close to its cost, relative to the ordinary cost.
CLOSED = 2e-7
# Floating point cannot tell costs apart by a smaller share than this.
ROUNDING = 1e-14


class Incumbent:
    """Keeps the best routes so far, in a reduced problem's numbering.

    `cost` leaves the lone customers out. `on_better` gets each better cost with them included.
    """

    def __init__(
        self, problem: Reduced, on_better: Callable[[float], object] | None = None
    ) -> None:
        self._problem, self._on_better = problem, on_better
        self._lock = threading.Lock()
        self.cost = math.inf
        self.routes: tuple[Route, ...] | None = None

    def offer(self, routes: Sequence[Route]) -> None:
        """Keep the routes if they are feasible and better."""
        problem = self._problem
        visited = sorted(customer for route in routes for customer in route.customers)
        fleet = np.bincount([route.vehicle_type for route in routes], minlength=len(problem.counts))
        is_feasible = (
            visited == list(range(1, problem.customer_count + 1))
            and (fleet <= problem.counts).all()
            and all(
                problem.demands[list(route.customers)].sum()
                <= problem.capacities[route.vehicle_type]
                for route in routes
            )
        )
        cost = sum(map(self._cost, routes)) if is_feasible else math.inf
        with self._lock:
            if cost < self.cost:
                self.routes, self.cost = tuple(routes), cost
                if self._on_better:
                    self._on_better(cost + problem.lone_cost)

    @property
    def ordinary_cost(self) -> float:
        """The cost, with each prohibitive vehicle or arc counted as only just prohibitive.

        Tolerances are shares of this. As shares of the whole cost, they could hide a detour.
        """
        problem, routes = self._problem, self.routes
        if routes is None:
            return math.inf
        paid: list[float] = []
        for route in routes:
            k, stops = route.vehicle_type, [0, *route.customers, 0]
            arcs = problem.unit_costs[k] * problem.distances[stops[:-1], stops[1:]]
            paid += filter(None, [problem.fixed_costs[k], *arcs])
        if not paid:
            return 0.0
        most = PROHIBITIVE * sorted(paid)[len(paid) // 4]
        return float(max(np.minimum(paid, most).sum(), sum(paid) * ROUNDING / CLOSED))

    def is_proved_by(self, bound: float) -> bool:
        """Whether a bound without the lone customers proves the routes optimal, up to rounding."""
        return self.routes is not None and self.cost - bound <= 2 * CLOSED * self.ordinary_cost

    def _cost(self, route: Route) -> float:
        problem, k, stops = self._problem, route.vehicle_type, [0, *route.customers, 0]
        length = problem.distances[stops[:-1], stops[1:]].sum()
        return float(problem.fixed_costs[k] + charged(problem.unit_costs[k], length))

"""The best solution found so far."""

import math
import threading
from collections.abc import Callable, Sequence

import numpy as np

from hvrp.problem.distances import charged
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route


class Incumbent:
    """Routes in a reduced problem's numbering. The cost leaves the lone customers out.

    `on_better` gets the whole cost.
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

    def _cost(self, route: Route) -> float:
        problem, k, stops = self._problem, route.vehicle_type, [0, *route.customers, 0]
        length = problem.distances[stops[:-1], stops[1:]].sum()
        return float(problem.fixed_costs[k] + charged(problem.unit_costs[k], length))

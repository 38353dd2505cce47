"""The best solution found so far."""

import math
from collections.abc import Sequence

import numpy as np

from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.routes.columns import Columns


class Incumbent:
    """Routes in a reduced problem's numbering. The cost leaves the lone customers out."""

    def __init__(self, problem: Reduced) -> None:
        self._problem = problem
        self.cost = math.inf
        self.routes: tuple[Route, ...] | None = None

    def offer(self, routes: Sequence[Route]) -> None:
        """Keep the routes if they are feasible and better."""
        problem, columns = self._problem, Columns.of(routes)
        visits = np.bincount(columns.paths.ravel(), minlength=len(problem.demands))
        is_feasible = (
            (visits[1:] == 1).all()
            and (
                problem.demands[columns.paths].sum(axis=1) <= problem.capacities[columns.types]
            ).all()
            and (np.bincount(columns.types, minlength=len(problem.counts)) <= problem.counts).all()
        )
        cost = float(columns.costs(problem).sum())
        if is_feasible and cost < self.cost:
            self.routes, self.cost = tuple(routes), cost

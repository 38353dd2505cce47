"""Branch, cut and price. Any number of workers can share one search."""

import math
from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hvrp.problem.incumbent import Incumbent
from hvrp.problem.preprocess import PROHIBITIVE, Reduced
from hvrp.problem.radial import radial_bound
from hvrp.problem.routes import Route
from hvrp.routes.columns import Columns
from hvrp.routes.context import Context
from hvrp.routes.master import MasterSolution
from hvrp.routes.node import root
from hvrp.routes.node_processing import NodeProcessor, Stuck
from hvrp.routes.parameters import Parameters
from hvrp.routes.pricing.pricer import Pricer
from hvrp.routes.separation.fleet import FleetCuts
from hvrp.routes.tree import Tree
from hvrp.runtime.arrays import Floats
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import SolverError
from hvrp.runtime.progress import State


class Search:
    """Branch, cut and price, whose bound is valid whenever it stops.

    `cost_scale` is about the cost of a customer.

    Costs far above that are capped, so it solves a relaxation if the optimum pays one of them.
    """

    def __init__(
        self,
        problem: Reduced,
        cost_scale: float,
        deadline: Deadline,
        state: State,
        incumbent: Incumbent,
        parameters: Parameters | None = None,
        events: Counter[str] | None = None,
    ) -> None:
        self._deadline, self._state, self._incumbent = deadline, state, incumbent
        self._parameters = parameters or Parameters()
        # Routes that cost nothing, or no routes, say nothing about the right unit.
        self._ordinary_cost = incumbent.ordinary_cost or math.inf
        # The unit must also be fine enough for the tolerance that closes a node.
        finest = self._parameters.finest_cost_scale * self._ordinary_cost / problem.customer_count
        self._unit = min(cost_scale, finest) / self._parameters.cost_per_customer
        problem = problem.capped(min(PROHIBITIVE * cost_scale, 2 * incumbent.cost or math.inf))
        self._problem = problem = replace(
            problem,
            distances=np.ascontiguousarray(problem.distances),
            fixed_costs=problem.fixed_costs / self._unit,
            unit_costs=problem.unit_costs / self._unit,
        )
        # Above any solution, so a node that reaches it is empty.
        self._ceiling = 1 + 1.01 * problem.customer_count * problem.most_cost_per_customer
        self._best = Incumbent(problem)
        self._last_seen: object = None
        routes = Columns.of(incumbent.routes or ())
        first = root(
            problem, self._parameters, _guessed_duals(problem, routes, self._parameters), routes
        )
        first.bound = radial_bound(problem) - problem.lone_cost
        self._tree = Tree(first)
        # The latest solutions of the nodes' LPs.
        self.solutions: deque[MasterSolution] = deque(maxlen=self._parameters.kept_solutions)
        self.events = Counter[str]() if events is None else events
        self.obstacle: str | None = None  # Why a node was given up.

    @property
    def proves_infeasible(self) -> bool:
        """Whether there is no solution. Ask only once the work has ended."""
        return not self.obstacle and self._best.routes is None

    @property
    def bound(self) -> float:
        """The lower bound, without the customers that preprocessing took out."""
        return min(self._cutoff(), self._tree.bound) * self._unit

    def work(self) -> None:
        """Process nodes until none is left."""
        pricer = Pricer(self._problem, self._parameters, self._deadline)
        context = Context(
            self._problem,
            self._parameters,
            self._deadline,
            pricer,
            FleetCuts(self._problem, self._deadline),
            self._cutoff,
            self._offer,
            self._report,
            self.events,
            self._ordinary_cost / self._unit,
        )
        while node := self._tree.take(self._deadline):
            successors = []
            try:
                if not context.closes(node.bound):
                    self.events["nodes"] += 1
                    processor = NodeProcessor(node, context, self._observe)
                    successors = processor.successors(self._tree.next_best)
            except (Stuck, SolverError) as failure:
                self.obstacle = str(failure)
            if successors and successors != [node]:
                self._report()
                self._state.branch(len(successors))
            self._tree.replace(node, successors)
            self._report()
            self._deadline.cores.wake()

    def _cutoff(self) -> float:
        if (routes := self._incumbent.routes) is not self._last_seen:
            self._best.offer(routes or ())
            self._last_seen = routes
        return min(self._best.cost, self._ceiling)

    def _report(self) -> None:
        self._state.prove(self.bound + self._problem.lone_cost, "routes")

    def _observe(self, solution: MasterSolution) -> None:
        """Keep the solution for the heuristic, and take its routes if they make a solution."""
        self.solutions.append(solution)
        self._state.solved_rows, self._state.solved_columns = len(solution.rows), len(solution.used)
        self._state.end_round()
        served, routes = set[int](), []
        for route in solution.used[np.argsort(-solution.amounts, kind="stable")].routes():
            if served.isdisjoint(route.customers):
                served.update(route.customers)
                routes.append(route)
        self._offer(routes)

    def _offer(self, routes: Sequence[Route]) -> None:
        self._best.offer(routes)
        self._incumbent.offer(routes)


def _guessed_duals(problem: Reduced, routes: Columns, parameters: Parameters) -> Floats:
    """Guess each customer's dual, from its share of a trip and the way to its neighbours."""
    lengths = np.where(problem.distances < math.inf, problem.distances, np.nan)
    np.fill_diagonal(lengths, np.nan)
    lengths = np.nan_to_num(lengths, nan=float(np.nanmax(lengths)))
    shares = problem.demands[1:, None] / problem.capacities
    trips = problem.fixed_costs + problem.unit_costs * (lengths[0, 1:] + lengths[1:, 0])[:, None]
    near = np.sort(lengths[1:], axis=1)[:, : parameters.guess_neighbours].mean(axis=1)[:, None]
    by_type = np.where(
        shares <= 1,
        shares * trips + parameters.guess_detour * (1 - shares) * problem.unit_costs * near,
        np.inf,
    )
    duals = by_type.min(axis=1)
    if len(routes) and duals.sum():
        duals *= parameters.guess_share * routes.costs(problem).sum() / duals.sum()
    return duals

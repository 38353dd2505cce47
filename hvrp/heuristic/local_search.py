"""Good routes from PyVRP, which counts in integers."""

import time
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.search import LocalSearch, PerturbationManager, compute_neighbours

from hvrp.problem.distances import charged
from hvrp.problem.incumbent import Incumbent
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.runtime.arrays import Ints
from hvrp.runtime.deadline import Deadline

# PyVRP's cost of the dearest trip to one customer, and its units of load in the largest vehicle.
COST_UNITS, LOAD_UNITS = 10**9, 10**6
# The routes of solutions this close to a run's best are kept for set partitioning.
NEAR_BEST = 0.015
# Runs differ in how many feasible solutions they aim at: full vehicles need detours.
FEASIBLE_SHARES = (0.1, 0.65, 0.3)


class Heuristic:
    """Each run offers its best solutions to the incumbent, and adds to the routes `met`."""

    def __init__(self, problem: Reduced, deadline: Deadline, incumbent: Incumbent) -> None:
        self._problem, self._deadline, self._incumbent = problem.clipped(), deadline, incumbent
        self._runs = 0
        self.met: set[Route] = set()
        # A fleet that is too small is no fault here: the run just finds nothing.
        warnings.filterwarnings("ignore", category=PenaltyBoundWarning)

    def run(
        self, seconds: float, patience: int, fleet: Ints | None = None, start: Sequence[Route] = ()
    ) -> None:
        """Search until `patience` iterations bring nothing.

        A given `fleet` is paid for already. The routes in `start` need not serve everybody.
        """
        counts = self._problem.counts if fleet is None else fleet
        types = np.flatnonzero(counts).tolist()
        data = self._data(types, counts, has_fixed_costs=fleet is None)
        self._runs += 1
        random = pyvrp.RandomNumberGenerator(seed=self._runs)
        defaults = pyvrp.SolveParams()
        search = LocalSearch(
            data, random, compute_neighbours(data), PerturbationManager(defaults.perturbation)
        )
        for operator in defaults.operators:
            if operator.supports(data):
                search.add_operator(operator(data))
        # PyVRP's own range of penalties presumes a scale of costs.
        load = float(np.mean([client.delivery[0] for client in data.clients()]))
        lengths = data.distance_matrix(0)[self._problem.distances < np.inf]
        first = (1 + float(np.median(lengths))) / load
        limits = pyvrp.PenaltyParams(
            solutions_between_updates=100,
            target_feasible=FEASIBLE_SHARES[self._runs % len(FEASIBLE_SHARES)],
            min_penalty=first / 1000,
            max_penalty=float(COST_UNITS),
        )
        penalties = pyvrp.PenaltyManager(([first], 1, 1), limits)
        given = [
            pyvrp.Route(data, [c - 1 for c in route.customers], types.index(route.vehicle_type))
            for route in start
        ]
        solution = (
            pyvrp.Solution(data, given) if given else pyvrp.Solution.make_random(data, random)
        )
        solution = search(solution, penalties.max_cost_evaluator(), exhaustive=True)

        watcher = _Watcher(types, self._incumbent, self.met)
        watcher.on_best(solution)
        end = time.monotonic() + min(seconds, self._deadline.remaining)
        settings = pyvrp.IteratedLocalSearchParams(history_length=100, callbacks=watcher)
        pyvrp.IteratedLocalSearch(data, penalties, search, solution, settings).run(
            lambda _: (
                watcher.idle > patience or time.monotonic() > end or not self._deadline.remaining
            ),
            collect_stats=False,
        )

    def _data(self, types: list[int], counts: Ints, *, has_fixed_costs: bool) -> pyvrp.ProblemData:
        problem = self._problem
        scale = COST_UNITS / (problem.dearest_visit or 1)
        # Demands round up and capacities down, so what fits there fits here.
        unit = max(int(np.gcd.reduce(problem.demands)), int(problem.capacities[0]) // LOAD_UNITS)
        unit_costs, profiles = np.unique(problem.unit_costs[types], return_inverse=True)
        # PyVRP has no forbidden arcs, so one costs more than any solution without.
        barred = len(problem.demands) * COST_UNITS
        matrices: list[Any] = [
            charged(scale * cost, problem.distances).clip(max=barred).round().astype(np.int64)
            for cost in unit_costs
        ]
        return pyvrp.ProblemData(
            locations=[pyvrp.Location(0, 0) for _ in problem.demands],
            clients=[
                pyvrp.Client(node, delivery=[-(-demand // unit)])
                for node, demand in enumerate(problem.demands.tolist())
                if node
            ],
            depots=[pyvrp.Depot(0)],
            vehicle_types=[
                pyvrp.VehicleType(
                    int(counts[k]),
                    [int(problem.capacities[k]) // unit],
                    fixed_cost=round(scale * problem.fixed_costs[k]) if has_fixed_costs else 0,
                    profile=int(profile),
                )
                for k, profile in zip(types, profiles, strict=True)
            ],
            distance_matrices=matrices,
            duration_matrices=[np.zeros_like(matrix) for matrix in matrices],
        )


class _Watcher(pyvrp.IteratedLocalSearchCallbacks):
    def __init__(self, types: list[int], incumbent: Incumbent, met: set[Route]) -> None:
        self._types, self._incumbent, self._met = types, incumbent, met
        self._costs_seen: set[int] = set()
        self.idle = 0

    def on_best(self, best: pyvrp.Solution) -> None:
        self.idle = 0
        if best.is_feasible():
            self._incumbent.offer(self._routes(best))

    def on_iteration(
        self,
        current: pyvrp.Solution,
        candidate: pyvrp.Solution,
        best: pyvrp.Solution,
        cost_evaluator: pyvrp.CostEvaluator,
    ) -> None:
        self.idle += 1
        cost = cost_evaluator.penalised_cost(candidate)
        if (
            cost <= cost_evaluator.cost(best) + NEAR_BEST * best.distance_cost()
            and best.is_feasible()
            and cost not in self._costs_seen
        ):
            self._costs_seen.add(cost)
            self._met.update(self._routes(candidate))

    def _routes(self, solution: pyvrp.Solution) -> list[Route]:
        return [
            Route(
                self._types[route.vehicle_type()],
                tuple(stop.idx + 1 for stop in route if stop.is_client()),
            )
            for route in solution.routes()
            if route.is_feasible()
        ]

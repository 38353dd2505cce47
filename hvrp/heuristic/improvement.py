"""Looks for better routes until the deadline: runs of annealing, and set partitioning over them."""

from collections.abc import Callable, Sequence
from itertools import count

import numpy as np

from hvrp.heuristic.annealing import Annealer
from hvrp.heuristic.partition import recombined
from hvrp.heuristic.regions import improve_region
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.routes.columns import Columns
from hvrp.routes.master import MasterSolution
from hvrp.runtime.arrays import Ints


def first_routes(annealer: Annealer) -> Columns:
    parameters = annealer.parameters
    moves = max(parameters.first_moves * annealer.problem.customer_count, parameters.least_moves)
    return annealer.run(moves, annealer.deadline.left / 2, (), parameters.first_heat)


class Improver:
    """Works in rounds: runs on the whole problem, each followed by regions, then partitioning.

    `guides` gives the latest solutions of the LP over routes.
    """

    def __init__(self, annealer: Annealer, guides: Callable[[], Sequence[MasterSolution]]) -> None:
        self._annealer, self._guides = annealer, guides
        self._problem, self._parameters = annealer.problem, annealer.parameters
        self._deadline, self._incumbent = annealer.deadline, annealer.incumbent
        self._met: list[Columns] = []
        self._longest = 0.0  # The seconds of the longest run so far.
        self._partition_share = self._parameters.partition_share

    def run(self, share: Callable[[int], float]) -> None:
        """`share` gives our share of the cores, after so many rounds without a gain."""
        parameters, clock, idle = self._parameters, self._deadline.clock, 0
        customers = self._problem.customer_count
        usual = parameters.run_moves * customers * max(customers / 100, 0.5)
        for turn in count():
            moves = usual * min(parameters.growth**turn, parameters.most_growth)
            before, started = self._incumbent.cost, clock()
            for origin in parameters.origins if turn else parameters.first_origins:
                self._deadline.cores.weigh(share(idle))
                longest = parameters.longest_run if turn else parameters.longest_first_run
                seconds = max(longest * self._deadline.left, parameters.shortest_run)
                wanted = self._annealer.seconds_for(moves)
                # A run that is much shorter than an earlier one will not beat it.
                if seconds > parameters.worthwhile_run * min(wanted, self._longest):
                    self._anneal(origin, moves, seconds)
                if turn:
                    self._decompose(parameters.region_share * min(wanted, seconds))
            self._partition(clock() - started)
            idle = 0 if self._incumbent.cost < before * (1 - 1e-7) else idle + 1

    def _anneal(self, origin: str, moves: float, seconds: float) -> None:
        annealer, problem, solutions = self._annealer, self._problem, self._guides()
        start: Sequence[Route] = (self._incumbent.routes or ()) if origin == "incumbent" else ()
        counts, started = problem.counts, self._deadline.clock()
        if solutions and origin != "nothing":
            # The search's later solutions are the better guides.
            age = 0.0 if start else annealer.random.random() ** 2
            solution = solutions[-1 - int(age * len(solutions))]
            start = start or _rounded(problem, solution, annealer.random)
            if origin != "guide":
                in_use = np.bincount([r.vehicle_type for r in start], minlength=len(counts))
                counts = np.maximum(_about_the_fleet(problem, solution), in_use)
        heat = self._parameters.warm if start else self._parameters.hot
        self._met.append(annealer.run(moves, seconds, start, heat, counts))
        self._longest = max(self._longest, self._deadline.clock() - started)

    def _decompose(self, seconds: float) -> None:
        end = self._deadline.clock() + seconds
        while self._incumbent.routes and self._deadline.clock() < end:
            self._met.append(improve_region(self._annealer))

    def _partition(self, round_seconds: float) -> None:
        """It pays with short routes, and seldom with long ones, so its time follows its success."""
        parameters, incumbent, before = self._parameters, self._incumbent, self._incumbent.cost
        met = Columns.joined(self._met[::-1])
        _, distinct = np.unique(met.keys, return_index=True)
        self._met = [met := met[np.sort(distinct)[: parameters.most_met]]]
        seconds = min(self._partition_share * round_seconds, self._deadline.left / 4)
        incumbent.offer(
            recombined(self._problem, met, incumbent.routes or (), self._deadline, seconds)
        )
        self._partition_share = (
            parameters.partition_share if incumbent.cost < before else self._partition_share * 0.7
        )


def _about_the_fleet(problem: Reduced, solution: MasterSolution) -> Ints:
    """Annealing drifts to large vehicles, which pack easily. Only the LP's commonest stays free."""
    counts: Ints = np.minimum(problem.counts, np.ceil(solution.fleet - 0.2).astype(np.int64))
    commonest = int(np.argmax(solution.fleet))
    counts[commonest] = problem.counts[commonest]
    return counts if counts @ problem.capacities >= problem.demands.sum() else problem.counts


def _rounded(
    problem: Reduced, solution: MasterSolution, random: np.random.Generator
) -> list[Route]:
    """Some of the LP's routes, with about its fleet. They need not serve everybody."""
    spare = np.minimum(np.ceil(solution.fleet - 0.2), problem.counts)
    served, routes = set[int](), []
    liked = solution.used[
        np.argsort(-solution.amounts * random.uniform(0.3, 1, len(solution.amounts)))
    ].routes()
    for least_new in (0.8, 0.3):
        for route in liked:
            new = tuple(dict.fromkeys(c for c in route.customers if c not in served))
            if spare[route.vehicle_type] and len(new) >= least_new * len(route.customers):
                spare[route.vehicle_type] -= 1
                served.update(new)
                routes.append(Route(route.vehicle_type, new))
    return routes

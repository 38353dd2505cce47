"""Looks for better routes until the deadline: runs of annealing, and set partitioning over them."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count

import numpy as np

from hvrp.heuristic.annealing import HOT, WARM, Annealer
from hvrp.heuristic.partition import recombined
from hvrp.problem.incumbent import Incumbent
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.routes.columns import Columns
from hvrp.routes.master import MasterSolution
from hvrp.runtime.arrays import Ints
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import SolverError

# Moves for each customer: in the first run, and in a later one on 100 customers.
FIRST_MOVES, MOVES = 30, 1000
GROWTH, MOST_GROWTH = 1.25, 10
# A run takes at most this share of the time that is left, unless that is only a moment.
LONGEST_RUN, MOMENT = 0.7, 2.0
MOST_MET = 20_000


def first_routes(annealer: Annealer, problem: Reduced, deadline: Deadline) -> Columns:
    moves = max(FIRST_MOVES * problem.customer_count, 5000)
    return annealer.run(moves, deadline.remaining / 2, (), WARM)


def improve(
    problem: Reduced,
    annealer: Annealer,
    deadline: Deadline,
    incumbent: Incumbent,
    guides: Callable[[], Sequence[MasterSolution]],
    share: Callable[[int], float],
) -> None:
    """`guides` gives solutions of the LP over routes.

    `share` says how much of the cores we deserve, after so many rounds without a gain.
    """
    customers, met, idle = problem.customer_count, Columns.of([]), 0
    for turn in count():
        moves = MOVES * customers * max(customers / 100, 0.5) * min(GROWTH**turn, MOST_GROWTH)
        before, started = incumbent.cost, time.monotonic()
        # Annealing is bad at changing the fleet, so most runs start from the LP's.
        for origin in ("nothing", "fleet", "guide", "incumbent", "fleet"):
            deadline.cores.weigh(share(idle))
            solutions, left = guides(), deadline.remaining
            start: Sequence[Route] = ()
            counts = None
            if (
                origin in ("guide", "fleet")
                and solutions
                and annealer.seconds_for(moves) < 2 * left
            ):
                solution = solutions[-1 - int(annealer.random.integers(len(solutions)))]
                start = _rounded(problem, solution, annealer.random)
                counts = _about_the_fleet(problem, solution) if origin == "fleet" else None
            elif origin != "nothing" or (annealer.seconds_for(moves) > left > MOMENT and turn):
                start = incumbent.routes or ()
            seconds = max(LONGEST_RUN * left, min(left, MOMENT), 1e-3)
            found = annealer.run(moves, seconds, start, WARM if start else HOT, counts)
            met = Columns.joined([found, met])
        _, distinct = np.unique(met.keys, return_index=True)
        met = met[np.sort(distinct)[:MOST_MET]]
        seconds = min((time.monotonic() - started) / 2, deadline.remaining / 4)
        with suppress(SolverError):  # Then the annealer's routes stand.
            incumbent.offer(recombined(problem, met, incumbent.routes or (), deadline, seconds))
        idle = 0 if incumbent.cost < before * (1 - 1e-7) else idle + 1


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
    spare = [math.ceil(vehicles - 0.2) for vehicles in solution.fleet]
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

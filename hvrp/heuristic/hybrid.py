"""The default way to solve: heuristic routes and the bound from routes take turns."""

import math
from itertools import count, cycle, islice, product

import numpy as np

from hvrp.heuristic.local_search import Heuristic
from hvrp.lp.highs import Highs
from hvrp.lp.loop import solve_relaxation
from hvrp.model.catalogue import DEFAULT_STAGE, added_families, with_constraints
from hvrp.model.variables import Model
from hvrp.problem.incumbent import Incumbent
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.routes.columns import Columns
from hvrp.routes.master import Answer
from hvrp.routes.partition import partition
from hvrp.routes.rows import RouteRows
from hvrp.routes.search import CLOSED, Search
from hvrp.runtime.arrays import Ints
from hvrp.runtime.deadline import Deadline, Stopped
from hvrp.runtime.errors import HvrpError, InputError
from hvrp.runtime.progress import State

# Shares of the time limit, for each turn.
HEURISTIC_SHARE, PARTITION_SHARE, SEARCH_SHARE = 0.015, 0.08, 0.125
GUIDED_SHARE, GUIDED_RUNS = 0.0013, 40
UNGUIDED_SHARE = 0.3  # While the search has no LP solution, as on large instances.
RELAXATION_SHARE = 0.5  # At most, and once.
LONGEST_PLAN = 600.0  # Seconds. A longer limit gets more turns, not longer ones.
PATIENCE_PER_CUSTOMER = 100
PARTITION_COLUMNS = 2000


def solve_hybrid(problem: Reduced, deadline: Deadline, state: State, incumbent: Incumbent) -> None:
    seconds = min(deadline.remaining, LONGEST_PLAN)
    patience = PATIENCE_PER_CUSTOMER * problem.customer_count
    heuristic = Heuristic(problem, deadline, incumbent)
    heuristic.run(HEURISTIC_SHARE * seconds, patience // 5)
    _bound_by_relaxation(problem, deadline, state, RELAXATION_SHARE * seconds)
    if state.infeasible:
        return
    search = _start_search(problem, deadline, state, incumbent)
    random = np.random.default_rng(0)
    for turn in count():
        deadline.check()
        if (state.lower_bound or 0) >= (incumbent.cost + problem.lone_cost) * (1 - CLOSED):
            return
        answers = []
        if search:
            search.run(SEARCH_SHARE * seconds)
            if search.is_finished:
                return
            answers = search.best_answers()[: 2 + turn]
        # Local search is bad at changing the fleet, so it starts from the LP's fleets and routes.
        # Many short runs give set partitioning more varied routes than a few long ones.
        for run, answer in enumerate(islice(cycle(answers), GUIDED_RUNS)):
            share = GUIDED_SHARE * (1 if run % 10 else 8)
            heuristic.run(share * seconds, patience // 5, *_rounded(problem, answer, random))
        if answers:
            start = () if turn % 2 else incumbent.routes or ()
            heuristic.run(HEURISTIC_SHARE * seconds, patience, start=start)
        else:
            heuristic.run(UNGUIDED_SHARE * seconds, patience, start=incumbent.routes or ())
        met = _in_every_type(problem, Columns.of(heuristic.met).allowed(problem))
        routes, _ = partition(
            problem,
            RouteRows.basic(problem),
            met,
            incumbent.cost,
            deadline,
            PARTITION_SHARE * seconds,
            PARTITION_COLUMNS,
            incumbent.routes or (),
        )
        if routes:
            incumbent.offer(routes)


def _bound_by_relaxation(
    problem: Reduced, deadline: Deadline, state: State, seconds: float
) -> None:
    """HVRP6's bound, which stands where pricing is too slow to give a better one."""
    try:
        model = Model(problem, 6, split_loads=True)
        with deadline.sooner(seconds):
            families = with_constraints(6, added_families(6, DEFAULT_STAGE))
            solve_relaxation(model, families, Highs(deadline), deadline, state)
    except Stopped:
        deadline.check()
    except HvrpError as failure:
        state.notes.append(f"the LP was not solved: {failure}")


def _start_search(
    problem: Reduced, deadline: Deadline, state: State, incumbent: Incumbent
) -> Search | None:
    try:
        search = Search(problem, deadline, state, incumbent)
    except InputError as refusal:
        state.notes.append(f"no bound from routes: {refusal}")
        return None
    search.master.add_columns(Columns.of(incumbent.routes or ()))
    return search


def _in_every_type(problem: Reduced, columns: Columns) -> Columns:
    """Each route with each vehicle that could be its best: the cheapest unlimited, and cheaper."""
    loads = problem.demands[columns.paths].sum(axis=1)
    lengths = problem.distances[columns.arcs].sum(axis=1)
    costs = problem.fixed_costs + problem.unit_costs * lengths[:, None]
    fits = loads[:, None] <= problem.capacities
    unlimited = np.where(fits & ~problem.limited, costs, np.inf).min(axis=1, keepdims=True)
    route, k = np.nonzero(fits & (costs <= unlimited))
    return Columns(k, columns.paths[route]).cheapest_orders(problem)


def _rounded(
    problem: Reduced, answer: Answer, random: np.random.Generator
) -> tuple[Ints | None, list[Route]]:
    """The cheapest fleet next to the LP's that carries the demand, and routes to go with it."""
    sides = [{math.floor(count + 1e-4), math.ceil(count - 1e-4)} for count in answer.fleet]
    fleets = np.array(list(islice(product(*sides), 1024)))
    fleets = fleets[fleets @ problem.capacities >= problem.demands.sum()]
    if not len(fleets):
        return None, []
    fleet = fleets[(fleets @ problem.fixed_costs).argmin()]
    spare, served, routes = fleet.copy(), set[int](), []
    liking = answer.amounts * random.uniform(0.3, 1, len(answer.amounts))
    for route in answer.used[np.argsort(-liking)].routes():
        new = tuple(dict.fromkeys(c for c in route.customers if c not in served))
        if spare[route.vehicle_type] and len(new) >= 0.8 * len(route.customers):
            spare[route.vehicle_type] -= 1
            served.update(new)
            routes.append(Route(route.vehicle_type, new))
    return fleet, routes

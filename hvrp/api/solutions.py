"""Routes for an instance, with a proved lower bound."""

from collections.abc import Callable
from typing import Any

from hvrp.model.family import FORMULATIONS
from hvrp.problem.incumbent import Incumbent
from hvrp.problem.instance import Instance
from hvrp.problem.preprocess import Reduced, preprocess
from hvrp.problem.results import Solution, Stopwatch, gap_percent
from hvrp.problem.routes import Route, check
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import SolverError, unknown_name
from hvrp.runtime.progress import State

INTEGER_PROGRAMS = (*map(str, FORMULATIONS), "subtour-y", "subtour-x")
TIME_LIMIT = 60.0
# A bound this close to the cost, relative to it, is a proof.
PROOF = 1e-6


def solve(
    instance: Instance,
    *,
    time_limit: float = TIME_LIMIT,
    formulation: int | str | None = None,
    progress: Callable[[int, float | None], object] | None = None,
) -> Solution:
    """Find routes, and prove how good they are. `instance.upper_bound` is not used.

    Parameters
    ----------
    time_limit
        A hard limit in seconds. A proof ends the run sooner.
    formulation
        Solve this integer program with HiGHS: 1 to 6, "subtour-y" or "subtour-x". The default
        combines PyVRP, set partitioning and the bound from routes, and is far stronger.
    progress
        As in `bound`.

    Raises
    ------
    InputError
        For an unknown formulation, or one that cannot take the instance.
    SolverError
        If HiGHS fails, or its answer does not pass the check.
    """
    stopwatch, deadline = Stopwatch(), Deadline(time_limit)
    state = State(on_round=progress, notes=list(instance.notes))
    program = None if formulation is None else str(formulation)
    if program is not None and program not in INTEGER_PROGRAMS:
        raise unknown_name("formulation", formulation, INTEGER_PROGRAMS)
    problem = preprocess(instance)
    routes = _search(problem, program, deadline, state)

    cost, bound = None, None if state.infeasible else state.lower_bound
    status: Any = "infeasible" if state.infeasible else "stopped"
    if routes is not None:
        checked = check(instance, routes)
        cost = checked.cost
        if not checked.feasible or state.infeasible or (bound or 0) > cost * (1 + PROOF) + 1e-9:
            raise SolverError(
                f"the routes contradict the instance or the bound: {checked}, {bound}"
            )
        bound = None if bound is None else min(bound, cost)
        status = "optimal" if bound is not None and bound >= cost * (1 - PROOF) else "feasible"
    return Solution(
        **stopwatch.record(instance),
        status=status,
        cost=cost,
        lower_bound=bound,
        gap=gap_percent(bound, cost),
        bound_from=None if bound is None else state.bound_from,
        formulation=program,
        time_limit=float(time_limit),
        routes=routes or (),
        notes=tuple(state.notes),
    )


def _search(
    problem: Reduced, program: str | None, deadline: Deadline, state: State
) -> tuple[Route, ...] | None:
    """The best routes found, in the instance's numbering."""
    incumbent = Incumbent(problem)

    def work() -> None:
        if program is None:
            from hvrp.heuristic.hybrid import solve_hybrid

            solve_hybrid(problem, deadline, state, incumbent)
        else:
            from hvrp.cuts.integer import solve_integer

            solve_integer(
                problem, int(program) if program.isdigit() else program, deadline, state, incumbent
            )

    if problem.obstacle:
        state.infeasible = True
        state.notes.append(problem.obstacle)
        return None
    if not problem.customer_count:
        state.prove(problem.lone_cost, "preprocessing")
        return problem.lone_routes
    deadline.run(work)
    if (found := incumbent.routes) is None:
        return None
    renumbered = (
        Route(
            int(problem.types[route.vehicle_type]),
            tuple(problem.nodes[list(route.customers)].tolist()),
        )
        for route in found
    )
    return tuple(
        sorted([*renumbered, *problem.lone_routes], key=lambda r: (r.vehicle_type, r.customers))
    )

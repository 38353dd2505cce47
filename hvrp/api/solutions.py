"""Routes for an instance, with a proved lower bound."""

import math
from collections.abc import Callable, Iterable
from importlib.util import find_spec
from numbers import Integral
from typing import Any

from hvrp.api.choices import Choice
from hvrp.api.fallback import fall_back
from hvrp.model.family import Family
from hvrp.model.formulation import WITHOUT_LOADS, Formulation, Key
from hvrp.problem.incumbent import Incumbent
from hvrp.problem.instance import Instance
from hvrp.problem.preprocess import Reduced, preprocess
from hvrp.problem.results import Solution, Stopwatch, exceeds, gap_percent
from hvrp.problem.routes import Route, check
from hvrp.runtime.deadline import Deadline, check_limits
from hvrp.runtime.errors import InputError, SolverError, unknown_name
from hvrp.runtime.machine import usual_workers
from hvrp.runtime.progress import State
from hvrp.runtime.signals import acknowledge_interrupt, deferred_signals

SOLVERS = ("highs", "scip")
TIME_LIMIT = 60.0
# A proof's bound is at least this close to the checked cost, relative to it.
PROOF = 1e-6


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    formulation: Key | Formulation | None = None,
    stage: str | None = None,
    families: Iterable[str | int | Family] = (),
    progress: Callable[[int, float | None], object] | None = None,
    workers: int | None = None,
    watch: Callable[[float | None, float | None], object] | None = None,
    seed: int = 0,
    solver: str = "highs",
    cuts: Iterable[str | int | Family] | None = None,
    work_limit: float | None = None,
) -> Solution:
    """Find routes, and prove how good they are. No known cost helps the search.

    Ctrl-C ends the run like the time limit, with a note, and raises nothing. Before the search
    has begun, as while the first call compiles, it raises `KeyboardInterrupt`.

    Parameters
    ----------
    time_limit
        A hard limit in seconds: by default 60, or none beside a work limit. A proof ends the run
        sooner. The first call ever compiles first.
    work_limit
        A limit on counted work, of which a unit is roughly a second. With one worker and one seed,
        a run that ends here, or in a proof, gives the same result each time.
    formulation
        Solve this integer program: 1 to 6, "subtour-y", "subtour-x", or a
        `Formulation` of your own that returns y. The default runs a heuristic beside branch, cut
        and price, and is far stronger.
    stage, families
        For an integer program, as in `bound`.
    solver
        For an integer program: "highs", or "scip", which separates cuts throughout its tree and
        starts from our heuristic's routes.
    cuts
        The families to separate, as in `bound`. By default SCIP gets those of ours that pay, and
        HiGHS none; it takes them only before it branches.
    progress
        As in `bound`.
    workers
        Cores to use; by default those available, up to four. An integer program uses one.
    watch
        Called from a worker thread with the cost and the bound, whenever either moves.
    seed
        For the random choices of the heuristic, or of the solver of an integer program.

    Raises
    ------
    InputError
        For an unknown formulation, or one that cannot take the instance.
    SolverError
        If the solver is missing or fails, or its answer does not pass the check.
    """
    workers = usual_workers() if workers is None else workers
    time_limit = TIME_LIMIT if time_limit is None and work_limit is None else time_limit
    check_limits(time_limit, workers, work_limit)
    if not (isinstance(seed, Integral) and 0 <= seed < 2**31):
        raise InputError(f"the seed must be a whole number from 0 to {2**31 - 1}, not {seed}")
    if formulation is None and (stage or families or cuts):
        raise InputError("a stage, a family or a cut needs --formulation")
    program = None
    if formulation is not None:
        program = Choice.of(formulation, stage, families, cuts, WITHOUT_LOADS)
    _check_solver(solver, program)
    if program is None or program.separates or solver == "scip":
        with deferred_signals():
            from hvrp.api.portfolio import compile_loops

        compile_loops(for_cuts_alone=program is not None and solver != "scip")
    workers = 1 if program else workers
    stopwatch = Stopwatch()
    deadline = Deadline(time_limit, workers, work_limit, counts_work=workers == 1)
    state = State(on_round=progress, on_change=watch, notes=list(instance.notes))
    problem = preprocess(instance)
    routes, is_proved = _search(problem, program, deadline, state, solver, int(seed))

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
        is_close = bound is not None and bound >= cost * (1 - PROOF)
        status = "optimal" if is_proved and is_close else "feasible"
    if work_limit and workers > 1:
        state.notes.append("with several workers the run may not repeat; say --workers 1")
    elif work_limit and not (is_proved or state.infeasible or deadline.has_done_its_work):
        state.notes.append("it stopped before the work limit, so the run may not repeat")
    if program and program.users and exceeds(bound, instance.upper_bound):
        state.notes.append(program.contradiction(instance.upper_bound))
    elif program and program.users:
        names = " and ".join(each.name for each in program.users)
        state.notes.append(f"the bound takes {names} on trust; `hvrp validate` tests that")
    return Solution(
        **stopwatch.record(instance),
        status=status,
        cost=cost,
        lower_bound=bound,
        gap=gap_percent(bound, cost),
        bound_from=None if bound is None else state.bound_from,
        formulation=program.formulation.name if program else None,
        time_limit=None if time_limit is None else float(time_limit),
        work_limit=None if work_limit is None else float(work_limit),
        routes=routes or (),
        notes=tuple(state.notes),
        seed=int(seed),
        root_bound=bound and min(bound, math.inf if state.root_bound is None else state.root_bound),
        nodes=state.nodes,
        cuts=dict(state.cuts) or None,
    )


def _search(
    problem: Reduced,
    program: Choice | None,
    deadline: Deadline,
    state: State,
    solver: str,
    seed: int,
) -> tuple[tuple[Route, ...] | None, bool]:
    """The best routes found, in the instance's numbering, and whether they are proved optimal."""
    if problem.obstacle:
        state.infeasible = True
        state.notes.append(problem.obstacle)
        return None, False
    if not problem.customer_count:
        state.prove(problem.lone_cost, "preprocessing")
        return problem.lone_routes, True
    incumbent = Incumbent(problem, state.find)
    try:
        has_finished = _run(problem, program, deadline, state, incumbent, solver, seed)
    except KeyboardInterrupt:
        acknowledge_interrupt()
        has_finished = False
        state.notes.append("interrupted before the time limit")
    if not has_finished:
        fall_back(problem, "routes" if program is None else "integer program", state)
    if (found := incumbent.routes) is None:
        return None, False
    renumbered = (
        Route(
            int(problem.types[route.vehicle_type]),
            tuple(problem.nodes[list(route.customers)].tolist()),
        )
        for route in found
    )
    routes = sorted(
        [*renumbered, *problem.lone_routes], key=lambda r: (r.vehicle_type, r.customers)
    )
    bound = (state.lower_bound or 0.0) - problem.lone_cost
    return tuple(routes), has_finished or incumbent.is_proved_by(bound)


def _run(
    problem: Reduced,
    program: Choice | None,
    deadline: Deadline,
    state: State,
    incumbent: Incumbent,
    solver: str,
    seed: int,
) -> bool:
    if program is None:
        from hvrp.api.portfolio import Portfolio

        return Portfolio(problem, deadline, state, incumbent, seed=seed).run()

    def work() -> None:
        from hvrp.cuts.lazy import completed

        is_on_scip = solver == "scip"
        model = program.model(problem, deadline, split_loads=is_on_scip)
        model.definition.check_has_variables("give routes")
        families = completed(model, program.stated)
        separator = program.separator(model, deadline, state, has_usual=is_on_scip, in_tree=True)
        if is_on_scip:
            from hvrp.api.portfolio import find_start
            from hvrp.cuts.on_scip import solve_on_scip

            assert separator
            find_start(problem, deadline, state, incumbent, seed)
            solve_on_scip(model, families, separator.searches, deadline, state, incumbent, seed)
        else:
            from hvrp.cuts.on_highs import solve_on_highs

            solve_on_highs(model, families, separator, deadline, state, incumbent, seed)

    return deadline.run(work)


def _check_solver(solver: str, program: Choice | None) -> None:
    if solver not in SOLVERS:
        raise unknown_name("solver", solver, SOLVERS)
    if solver == "scip" and program is None:
        raise InputError("--solver scip needs a --formulation")
    if solver == "scip":
        require_scip()


def require_scip() -> None:
    if find_spec("pyscipopt") is None:
        raise SolverError("SCIP is missing: pip install 'hvrp[scip]', or just pyscipopt")

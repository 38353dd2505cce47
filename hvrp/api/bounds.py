"""Lower bounds: one, or a table of them."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from hvrp.api.certificates import Certificate
from hvrp.api.choices import CONTRADICTION, Choice, chosen_formulation
from hvrp.api.fallback import fall_back, prove_radial
from hvrp.lp.loop import solve_relaxation
from hvrp.lp.solvers import MOST_FOR_CBC, SOLVERS, open_backend, solver_advice
from hvrp.lp.user_model import probed
from hvrp.model.catalogue import DEFAULT_FORMULATION, DEFAULT_STAGE, STAGES, resolved
from hvrp.model.family import Family
from hvrp.model.formulation import PAPERS, Formulation, Key
from hvrp.problem.instance import Instance
from hvrp.problem.preprocess import Reduced, preprocess
from hvrp.problem.results import Bound, Status, Stopwatch, exceeds, gap_percent
from hvrp.runtime.deadline import Deadline, check_limits
from hvrp.runtime.errors import InputError, unknown_name
from hvrp.runtime.machine import usual_workers
from hvrp.runtime.progress import State
from hvrp.runtime.signals import deferred_signals

METHODS = ("lp", "cuts", "routes", "radial")
ROUTES_TIME_LIMIT = 60.0
MOST_ARCS_FOR_LP_FIRST = 60_000


def bound(
    instance: Instance,
    formulation: Key | Formulation = DEFAULT_FORMULATION,
    stage: str | None = None,
    *,
    families: Iterable[str | int | Family] = (),
    solver: str | None = None,
    literal: bool = False,
    time_limit: float | None = None,
    method: str = "lp",
    cuts: Iterable[str | int | Family] | None = None,
    progress: Callable[[int, float | None], object] | None = None,
    certificate: str | Path | None = None,
    workers: int | None = None,
) -> Bound:
    """A proved lower bound on the cost of an instance.

    Parameters
    ----------
    formulation, stage
        1 to 6 or a `Formulation` of your own, and one of the paper's stages of inequalities.
        The default stage is "lifted-no-multistar", or "base" for a formulation without y.
    families
        Added to the stage: numbers or names of the paper's families, or a `Family` of your own.
    solver
        "cbc" or "highs". The default is CBC for the method "lp", and HiGHS for the others.
    literal
        Hand the solver the whole LP in one call. It gives the same bound, far more slowly.
    time_limit
        A hard limit in seconds. The method "routes" stops after 60 unless told otherwise.
        A stopped run gives the best bound that it has, and at least the radial one.
    method
        "lp": the LP relaxation. "cuts": that LP with inequalities for sets of any size.
        "routes": branch, cut and price, as in `solve`. It starts from the LP, unless that is large.
        "radial": a weak bound at once, at any size, with no model and no solver.
    cuts
        For the method "cuts": the families to separate, yours too. The default is all of ours
        that fit.
    progress
        Called from a worker thread after each round, with its number and the bound so far.
    certificate
        For the method "lp" and the paper's rows: a file for a proof that `hvrp verify` checks.
    workers
        For the method "routes": as in `solve`.

    Raises
    ------
    InputError
        For an unknown name, or a formulation that cannot take a family or the instance.
    SolverError
        If the solver is missing or fails, or its answer does not pass the check. Where loads or
        costs span over four orders of magnitude, such a run ends "stopped" instead, with a note.
    """
    time_limit = ROUTES_TIME_LIMIT if method == "routes" and time_limit is None else time_limit
    workers = usual_workers() if workers is None else workers
    check_limits(time_limit, workers)
    _check_method(method, solver, literal, cuts)
    choice = Choice.of(formulation, stage, families, cuts)
    is_usual = (choice.formulation.key, choice.stage) == (DEFAULT_FORMULATION, DEFAULT_STAGE)
    is_chosen = bool(choice.extra) or not is_usual
    if method == "radial":
        if solver or is_chosen:
            raise InputError("--method radial takes no formulation, stage, family or solver")
        solver = "none"
    solver = solver or _default_solver(method)
    if certificate is not None and method != "lp":
        raise InputError("--certificate needs --method lp: only an LP's bound has such a proof")
    if choice.formulation.build and (certificate is not None or method == "routes"):
        asked = "column generation (--method routes)" if certificate is None else "a certificate"
        name = choice.formulation.name
        raise InputError(f"{asked} is only for the paper's formulations, not for {name}")
    if literal and choice.separates:
        raise InputError("--literal solves one LP, so it cannot search sets of any size")
    _compile_for("cuts" if choice.separates and method == "lp" else method)
    stopwatch, deadline = Stopwatch(), Deadline(time_limit, workers if method == "routes" else 1)
    problem = preprocess(instance)
    proof = None
    if certificate is not None:
        proof = Certificate(instance, problem, choice.formulation.number, choice.stated)
    state = State(on_round=progress, notes=[*instance.notes, *solver_advice(problem, solver)])

    def relax() -> None:
        model = choice.model(problem, deadline, split_loads=not literal)
        state.notes += choice.notes
        separator = choice.separator(model, deadline, state, has_usual=method == "cuts")
        solve_relaxation(
            model,
            proof.families if proof else choice.stated,
            open_backend(solver, deadline, model.definition, one_call=literal),
            deadline,
            state,
            literal=literal,
            separator=separator,
            on_proof=proof.keep if proof else None,
        )

    if problem.obstacle or not problem.customer_count or method == "radial":
        finished = _bound_without_solver(problem, state)
    elif method == "routes":
        finished = _bound_by_routes(problem, deadline, state, relax, is_chosen)
    else:
        finished = deadline.run(relax)
    if not finished:
        fall_back(problem, method, state)
    status: Status = "infeasible" if state.infeasible else "optimal" if finished else "stopped"
    lower_bound = None if state.infeasible else state.lower_bound
    if proof and certificate is not None:
        state.notes += proof.write(Path(certificate), lower_bound)
    if exceeds(lower_bound, instance.upper_bound):
        state.notes.append(choice.contradiction(instance.upper_bound))
    elif choice.users and state.infeasible:
        left = None if time_limit is None else max(time_limit - stopwatch.seconds, 0.1)
        if bound(instance, solver=solver, time_limit=left).status != "infeasible":
            state.notes.append(choice.contradiction(None))
    result = Bound(
        **stopwatch.record(instance),
        status=status,
        lower_bound=lower_bound,
        upper_bound=instance.upper_bound,
        gap=gap_percent(lower_bound, instance.upper_bound),
        bound_from=None if state.infeasible else state.bound_from,
        method=method,
        formulation=choice.formulation.key,
        stage=choice.stage,
        families=() if method == "radial" else tuple(family.label for family in choice.added),
        solver=solver,
        solver_version=state.solver_version,
        literal=literal,
        rows=state.rows,
        columns=state.columns,
        solved_rows=state.solved_rows,
        solved_columns=state.solved_columns,
        rounds=state.rounds,
        notes=tuple(state.notes),
    )
    if status == "optimal" and method != "routes" and state.point:
        vars(result)["point"] = state.point.detached()
    return result


def compare(
    instance: Instance,
    formulations: Iterable[Key | Formulation] | None = None,
    stages: Iterable[str] = tuple(STAGES),
    *,
    families: Iterable[str | int | Family] = (),
    solver: str | None = None,
    time_limit: float | None = None,
) -> Iterator[Bound]:
    """Yield the bound of each stage and formulation; by default all that fit the instance.

    Each of `families` is added to every stage, in the formulations that take it. A formulation
    of your own is left out where it cannot take the instance or the stage. `time_limit` applies
    to each bound. The errors are those of `bound`.
    """
    keys = usable_formulations(instance) if formulations is None else formulations
    models = [probed(chosen_formulation(each), time_limit) for each in keys]
    extra, problem = resolved(families), preprocess(instance)
    for each in extra:
        if models and not any(map(each.fits, models)):
            each.check_fits(models[0])
    choices = [
        Choice.of(model, stage, [each for each in extra if each.fits(model)])
        for stage in stages
        for model in models
        if not model.build or not (model.refusal(problem.features) or model.refuses(stage))
    ]
    for choice in choices:
        yield bound(
            instance,
            choice.formulation,
            choice.stage,
            families=choice.extra,
            solver=solver,
            time_limit=time_limit,
        )


def is_suspect(result: Bound) -> bool:
    """Whether the result contradicts what else is known. Its last note then says how."""
    return bool(result.notes) and result.notes[-1].startswith(CONTRADICTION)


def usable_formulations(instance: Instance) -> tuple[int, ...]:
    """Return the numbers of the paper's formulations that can take the instance."""
    problem = preprocess(instance)
    return tuple(number for number, each in PAPERS.items() if not each.refusal(problem.features))


def advice(instance: Instance, solver: str | None, method: str = "lp") -> list[str]:
    """The notes on the choice of solver that `bound` will give, for showing before it starts."""
    if instance.customer_count * len(instance.vehicle_types) <= MOST_FOR_CBC:
        return []
    return solver_advice(preprocess(instance), solver or _default_solver(method))


def _default_solver(method: str) -> str:
    return "cbc" if method == "lp" else "highs"


def _compile_for(method: str) -> None:
    if method in ("cuts", "routes"):
        with deferred_signals():
            from hvrp.api.portfolio import compile_loops

        compile_loops(for_cuts_alone=method == "cuts")


def _bound_without_solver(problem: Reduced, state: State) -> bool:
    state.solver_version = "not called"
    if problem.obstacle:
        state.infeasible = True
        state.notes.append(problem.obstacle)
    elif problem.customer_count:
        prove_radial(problem, state)
    else:
        state.prove(problem.lone_cost, "preprocessing")
    return True


def _bound_by_routes(
    problem: Reduced, deadline: Deadline, state: State, relax: Callable[[], None], is_chosen: bool
) -> bool:
    """Run branch, cut and price. `relax` goes first if its LP is small or `is_chosen`."""
    from hvrp.api.portfolio import Portfolio
    from hvrp.lp.highs import Highs
    from hvrp.problem.incumbent import Incumbent

    state.solver_version = Highs(deadline).version
    has_lp = is_chosen or problem.typed_arcs <= MOST_ARCS_FOR_LP_FIRST
    return Portfolio(
        problem, deadline, state, Incumbent(problem), first_lp=relax if has_lp else None
    ).run()


def _check_method(method: str, solver: str | None, literal: bool, cuts: object) -> None:
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    if solver and solver not in SOLVERS:
        raise unknown_name("solver", solver, SOLVERS)
    if literal and method != "lp":
        raise InputError(f"--literal solves one LP, so it does not go with --method {method}")
    if cuts is not None and method != "cuts":
        raise InputError("--cut needs --method cuts")
    if method == "routes" and solver and solver != "highs":
        raise InputError("--method routes runs on HiGHS only")

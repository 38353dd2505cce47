"""The paper's integer programs, and the two of Section 3.2.2 that have no load variables."""

from collections.abc import Iterator

import numpy as np

from hvrp.lp.highs import Highs
from hvrp.lp.loop import violated_rows
from hvrp.lp.restricted import Restricted
from hvrp.model import inequalities
from hvrp.model.algebra import Index, Rows
from hvrp.model.family import Family
from hvrp.model.pools import PlainPool, Point, check_can_list, pools_of
from hvrp.model.sets import Graph, Sets
from hvrp.model.variables import Model
from hvrp.problem.incumbent import CLOSED, Incumbent
from hvrp.problem.preprocess import PROHIBITIVE
from hvrp.problem.routes import Route
from hvrp.runtime.arrays import Flags, Floats, ceil_div
from hvrp.runtime.deadline import Deadline, Stopped
from hvrp.runtime.errors import HvrpError, SolverError, file_error
from hvrp.runtime.progress import State

# HiGHS's tolerances are absolute. In its units, it may overlook a gain of about this much.
OVERLOOKED = 1e-5
ADMITS = "the formulation admitted a cycle or an overloaded trip, which rows of ours then cut off"


def enough_trips_enter(m: Model, S: Sets, k: int) -> Rows:
    """X(N_0 - S : S) >= ⌈q(S) / Q[k]⌉ (Σ_{i in S} (a[i,k] + b[i,k]) - |S| + 1)."""
    all_of_type = S.total(m.served[S.member, k]) - S.size + 1
    return S.entering.total() >= ceil_div(S.demand, m.Q[k]) * all_of_type


def type_carries_on(m: Model) -> Rows:
    """x[i,j] + (a[i,k] + b[i,k]) - (a[j,k] + b[j,k]) <= 1  for (i,j) in A, i ≠ 0, k in K_i.

    The paper lacks these rows, and without them its model in x is no formulation.
    """
    i, j = m.between_customers(m.A)
    arc, k = Index(m.q[i, None] <= m.Q)
    i, j = i[arc], j[arc]
    return (m.x[i, j] + m.served[i, k] - m.served[j, k] <= 1).over(i, j, k)


def not_one_light_trip(m: Model, S: Sets) -> Rows:
    """2 X(S:S) + Σ_{i in S, k: Q[k] < q(S)} a[i,k] <= 2 (|S| - 1)."""
    place, k = Index(S.demand[S.owner, None] > m.Q)
    ends = m.a[S.member[place], k].sum_into(S.index, S.owner[place])
    return 2 * S.inside.total() + ends <= 2 * (S.size - 1)


def solve_integer(
    model: Model,
    families: list[Family],
    deadline: Deadline,
    state: State,
    incumbent: Incumbent,
    seed: int,
) -> None:
    """Solve with HiGHS, and again with rows against any cycles and overloaded trips."""
    problem, solver = model.problem, Highs(deadline)
    if model.definition.variables == "abx":
        families = [*families, Family("type-carries-on", type_carries_on)]
    program = _tightened_relaxation(model, families, solver, deadline, state)
    if state.infeasible:
        return
    state.branch(0)
    solver.set(random_seed=seed)
    solver.make_integer(np.flatnonzero(model.is_integer))
    wrong_sets: dict[bytes, Flags] = {}

    def inspect(values: Floats) -> None:
        routes, wrong = _decode(model, values)
        incumbent.offer(routes)
        wrong_sets.update({members.tobytes(): members for members in wrong})

    solver.highs.cbMipSolution.subscribe(
        lambda event: inspect(np.array(event.data_out.mip_solution))
    )
    unit, most = program.cost_unit, PROHIBITIVE * problem.cost_scale
    while True:
        _cap_costs(model, solver, min(most, 2 * incumbent.cost), unit)
        cutoff = (incumbent.cost - model.constant) / unit
        values, bound = solver.solve_integer(deadline.remaining, cutoff)
        state.branch(max(0, solver.highs.getInfo().mip_node_count - 1))
        if values is not None:
            inspect(values)
        bound = min(bound * unit + model.constant, incumbent.cost)
        if bound == np.inf:
            state.infeasible = True
            return
        fine_unit = CLOSED * incumbent.ordinary_cost / OVERLOOKED
        if is_too_coarse := 0 < 2 * fine_unit < unit:
            bound -= OVERLOOKED * unit
        state.prove(bound + problem.lone_cost, "integer program")
        state.end_round()
        if solver.was_stopped:
            raise Stopped
        if incumbent.is_proved_by(bound) and not is_too_coarse:
            return
        # Solve again if the answer pays a capped cost, or if the unit may have hidden a detour.
        if values is not None and (model.costs[values > 0.5] > most).any():
            most = PROHIBITIVE * max(most, bound)
            unit = max(unit, most / PROHIBITIVE**2)
        elif is_too_coarse:
            unit = fine_unit
        elif not wrong_sets:
            raise no_solution(model)
        if wrong_sets:
            sets = np.array(list(wrong_sets.values()))
            for rows in _rows_against(model, sets, has_loads=model.definition.is_papers):
                program.add_rows(rows)
            wrong_sets.clear()
            if model.definition.build and ADMITS not in state.notes:
                state.notes.append(ADMITS)


def no_solution(model: Model) -> HvrpError:
    """The error for an optimum that is not a feasible solution at its true cost."""
    if source := model.definition.source:
        cause = "its optimum is no solution, or has another cost than its routes"
        hint = f"try `hvrp validate {source.path}`"
        return file_error(*source, f"formulation {model.definition.name}: {cause}; {hint}")
    return SolverError("the solver's optimum of the integer program is not a feasible solution")


def _cap_costs(model: Model, solver: Highs, most: float, unit: float) -> None:
    """Prohibitive costs would drown the others in rounding. With lower ones, bounds stay valid."""
    if model.bounds and min(model.bounds[0].min(), model.costs.min(), model.constant) < 0:
        most = np.inf
    columns = np.arange(model.column_count, dtype=np.int32)
    solver.highs.changeColsCost(len(columns), columns, model.costs.clip(max=most) / unit)


def _tightened_relaxation(
    model: Model, families: list[Family], solver: Highs, deadline: Deadline, state: State
) -> Restricted:
    """All columns and plain rows, and those rows over sets that the LP needs."""
    pools = pools_of(model, families)
    plain = [pool for pool in pools if isinstance(pool, PlainPool)]
    over_sets = [pool for pool in pools if pool not in plain]
    check_can_list(plain)
    program = Restricted(model, solver, state_implied_bounds=True)
    program.add_columns(np.arange(model.column_count))
    _cap_costs(model, solver, PROHIBITIVE * model.problem.cost_scale, program.cost_unit)
    found = [pool.rows for pool in plain]
    while found:
        for rows in found:
            deadline.check()
            program.add_rows(rows)
        optimum = program.solve()
        if optimum is None:
            state.infeasible = True
            break
        values, duals = optimum
        state.prove(duals.bound(model, duals.reduced_costs(model)) + model.problem.lone_cost, "lp")
        found = violated_rows(over_sets, Point(model, values), deadline, thorough=False)
    return program


def _decode(model: Model, values: Floats) -> tuple[list[Route], list[Flags]]:
    """The trips of an integer point, and the sets that are cycles or overload their vehicle."""
    i, j, _ = (key[model.travel.value(values) > 0.5].tolist() for key in model.arcs)
    successor = dict(zip(i, j, strict=True))
    last, k = (key[model.a.value(values) > 0.5].tolist() for key in model.NK)
    type_at = dict(zip(last, k, strict=True))
    firsts = [head for tail, head in zip(i, j, strict=True) if not tail]
    waiting, routes, wrong = set(range(1, model.n + 1)), [], []
    for node in [*firsts, *sorted(waiting)]:
        trip = []
        while node in waiting:
            waiting.remove(node)
            trip.append(node)
            node = successor.get(node, 0)
        if trip and trip[-1] in type_at and model.q[trip].sum() <= model.Q[type_at[trip[-1]]]:
            routes.append(Route(type_at[trip[-1]], tuple(trip)))
        elif trip:
            wrong.append(np.isin(np.arange(model.n + 1), trip))
    return routes, wrong


def _rows_against(model: Model, sets: Flags, *, has_loads: bool) -> Iterator[Rows]:
    """(26) or (27) for each set, and its defining rows for every type that its members fit."""
    graph = Graph(model)
    every_set = Sets.from_flags(graph, sets)
    yield inequalities.subtour(model, every_set)
    if has_loads:
        # Load rows let a trip through that is too heavy by less than the solver's tolerance.
        yield not_one_light_trip(model, every_set)
        return
    defining = (
        enough_trips_enter
        if "y" not in model.definition.variables
        else inequalities.subtour_by_type
    )
    for k, capacity in enumerate(model.Q):
        fitting = sets[(sets * model.q).max(axis=1) <= capacity]
        if len(fitting):
            yield defining(model, Sets.from_flags(graph, fitting), k)

"""The paper's integer programs, and the two of Section 3.2.2 that have no load variables."""

from collections.abc import Iterator

import numpy as np

from hvrp.lp.highs import Highs
from hvrp.lp.loop import violated_rows
from hvrp.lp.restricted import Restricted
from hvrp.model import catalogue, inequalities
from hvrp.model.algebra import Index, Rows
from hvrp.model.family import Family
from hvrp.model.pools import PlainPool, Point, check_can_list, pools_of
from hvrp.model.sets import Graph, Sets
from hvrp.model.variables import Model
from hvrp.problem.incumbent import CLOSED, Incumbent
from hvrp.problem.preprocess import PROHIBITIVE, Reduced
from hvrp.problem.routes import Route
from hvrp.runtime.arrays import Flags, Floats, ceil_div
from hvrp.runtime.deadline import Deadline, Stopped
from hvrp.runtime.errors import SolverError
from hvrp.runtime.progress import State

# Each is the formulation of this number, less its rows in load variables.
WITHOUT_LOADS = {"subtour-x": 2, "subtour-y": 3}
LOAD_ROWS = (5, 6, 11, 17, 18)
# HiGHS's tolerances are absolute. In its units, it may overlook a gain of about this much.
OVERLOOKED = 1e-5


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


def families_of(formulation: int | str) -> list[Family]:
    if isinstance(formulation, int):
        added = catalogue.added_families(formulation, catalogue.DEFAULT_STAGE)
        return catalogue.with_constraints(formulation, added)
    number = WITHOUT_LOADS[formulation]
    stated = catalogue.with_constraints(number, catalogue.added_families(number, "subtour"))
    mend = [Family("type-carries-on", type_carries_on)] if formulation == "subtour-x" else []
    return [family for family in stated if family.number not in LOAD_ROWS] + mend


def solve_integer(
    problem: Reduced, formulation: int | str, deadline: Deadline, state: State, incumbent: Incumbent
) -> None:
    """Solve with HiGHS, and again with rows against any cycles and overloaded trips."""
    if isinstance(formulation, int):
        model = Model(problem, formulation)
    else:
        model = Model(problem, WITHOUT_LOADS[formulation], loads=False)
    solver = Highs(deadline)
    program = _tightened_relaxation(model, families_of(formulation), solver, deadline, state)
    if state.infeasible:
        return
    is_binary = np.concatenate(
        [np.full(len(block.index), block.is_binary) for block in model.blocks]
    )
    solver.make_integer(np.flatnonzero(is_binary))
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
        values, bound = solver.solve_integer(deadline.remaining, incumbent.cost / unit)
        if values is not None:
            inspect(values)
        bound = min(bound * unit, incumbent.cost)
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
            raise SolverError("HiGHS's optimum of the integer program is not a feasible solution")
        if wrong_sets:
            sets = np.array(list(wrong_sets.values()))
            for rows in _rows_against(model, sets, has_loads=isinstance(formulation, int)):
                program.add_rows(rows)
            wrong_sets.clear()


def _cap_costs(model: Model, solver: Highs, most: float, unit: float) -> None:
    """Prohibitive costs would drown the others in rounding. With lower ones, bounds stay valid."""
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
    defining = enough_trips_enter if model.formulation == 2 else inequalities.subtour_by_type
    for k, capacity in enumerate(model.Q):
        fitting = sets[(sets * model.q).max(axis=1) <= capacity]
        if len(fitting):
            yield defining(model, Sets.from_flags(graph, fitting), k)

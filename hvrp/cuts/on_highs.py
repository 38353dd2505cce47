"""Solves an integer program with HiGHS, which takes our rows only between whole solves."""

import numpy as np

from hvrp.cuts.lazy import ADMITS, decode, no_solution, rows_against
from hvrp.lp.highs import Highs
from hvrp.lp.loop import Separator, violated_rows
from hvrp.lp.restricted import Restricted
from hvrp.model.family import Family
from hvrp.model.point import Point
from hvrp.model.pools import PlainPool, check_can_list, pools_of
from hvrp.model.variables import Model
from hvrp.problem.incumbent import CLOSED, Incumbent
from hvrp.problem.preprocess import PROHIBITIVE
from hvrp.runtime.arrays import Flags, Floats
from hvrp.runtime.deadline import Deadline, Stopped
from hvrp.runtime.progress import State

# HiGHS's tolerances are absolute. In its units, it may overlook a gain of about this much.
OVERLOOKED = 1e-5


def solve_on_highs(
    model: Model,
    families: list[Family],
    separator: Separator | None,
    deadline: Deadline,
    state: State,
    incumbent: Incumbent,
    seed: int,
) -> None:
    """Solve, and again with rows against any cycles and overloaded trips."""
    problem, solver = model.problem, Highs(deadline)
    program = _tightened_relaxation(model, families, separator, solver, deadline, state)
    if state.infeasible:
        return
    state.branch(0)
    solver.set(random_seed=seed)
    solver.make_integer(np.flatnonzero(model.is_integer))
    wrong_sets: dict[bytes, Flags] = {}

    def inspect(values: Floats) -> None:
        routes, wrong = decode(Point(model, values))
        incumbent.offer(routes)
        wrong_sets.update({members.tobytes(): members for members in wrong})

    solver.highs.cbMipSolution.subscribe(
        lambda event: inspect(np.array(event.data_out.mip_solution))
    )
    unit, most = program.cost_unit, PROHIBITIVE * problem.cost_scale
    while True:
        _cap_costs(model, solver, min(most, 2 * incumbent.cost), unit)
        cutoff = (incumbent.cost - model.constant) / unit
        values, bound = solver.solve_integer(cutoff, held_back=0.5)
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
            for rows in rows_against(model, sets):
                program.add_rows(rows)
            wrong_sets.clear()
            if model.definition.build and ADMITS not in state.notes:
                state.notes.append(ADMITS)


def _cap_costs(model: Model, solver: Highs, most: float, unit: float) -> None:
    columns = np.arange(model.column_count, dtype=np.int32)
    solver.highs.changeColsCost(len(columns), columns, model.capped_costs(most) / unit)


def _tightened_relaxation(
    model: Model,
    families: list[Family],
    separator: Separator | None,
    solver: Highs,
    deadline: Deadline,
    state: State,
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
        point = Point(model, values)
        found = violated_rows(over_sets, point, deadline, thorough=False)
        found = found or (separator(point) if separator else [])
    return program

"""The ways in which a formulation can be wrong on one instance."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from random import Random

import numpy as np

from hvrp.model.variables import Model
from hvrp.problem.routes import Route, route_cost
from hvrp.runtime.arrays import Floats
from hvrp.workbench.formulations.program import Program
from hvrp.workbench.instances import Case
from hvrp.workbench.solutions import random_routes
from hvrp.workbench.verdicts import ADMITS, CUTS_OFF, Fault

SOLUTIONS_PER_CASE = 30
RULES_PER_CASE = 70


def wrong_optimum(program: Program) -> Fault | None:
    """Compare the program's optimum with the best solution's cost. This check needs no y."""
    if not program.case.solutions.are_all:
        return None
    model = Model(program.case.problem, 3)
    routes, _ = program.case.solutions.maximiser(model, -model.costs)
    point, cost = program.cheapest(), _cost(program.case, routes)
    if point is None:
        return _fault(
            program, CUTS_OFF, "the program is infeasible, but this is a solution", routes
        )
    if not math.isclose(objective := program.objective(point), cost, rel_tol=1e-6, abs_tol=1e-6):
        cause = f"its optimum is {objective:.10g}, but the best solution costs {cost:.10g}"
        return _fault(program, ADMITS if objective < cost else CUTS_OFF, cause, routes, point)
    return None


def lost_solution(program: Program) -> Fault | None:
    """With the arcs of a solution fixed, the program must be feasible, at that solution's cost."""
    keys = [tuple(arc) for arc in program.arcs.tolist()]
    fixed = np.eye(len(keys))[program.arcs[:, :2].any(axis=1)]  # A vehicle may stay at the depot.
    for routes in tried_solutions(program.case):
        driven = {
            (i, j, route.vehicle_type)
            for route in routes
            for i, j in pairwise((0, *route.customers, 0))
        }
        if missing := sorted(driven.difference(keys)):
            return _fault(
                program, CUTS_OFF, f"these routes need the arc {missing[0]}, which y lacks", routes
            )
        values = fixed @ [key in driven for key in keys]
        point, cost = program.cheapest(fixed, values, values), _cost(program.case, routes)
        if point is None:
            return _fault(program, CUTS_OFF, "with these routes, the program is infeasible", routes)
        if not math.isclose(
            objective := program.objective(point), cost, rel_tol=1e-6, abs_tol=1e-6
        ):
            cause = f"these routes cost {cost:.10g}, but the objective gives them {objective:.10g}"
            return _fault(program, ADMITS if objective < cost else CUTS_OFF, cause, routes, point)
    return None


def admitted_point(program: Program) -> Fault | None:
    """For each rule that solutions obey, looks for an integer point that breaks it."""
    rules = list(_rules(program))
    if len(rules) > RULES_PER_CASE:
        chosen = Random(len(rules)).sample(range(len(rules)), RULES_PER_CASE)
        rules = [rules[place] for place in sorted(chosen)]
    least_breach = 1 if program.has_whole_y else 0.01
    for cause, row, most in rules:
        point = program.cheapest(row[None].astype(float), most + least_breach, np.inf)
        if point is not None:
            return _fault(program, ADMITS, cause, None, point)
    return None if program.has_whole_y else _fractional_point(program) or wrong_optimum(program)


def tried_solutions(case: Case) -> Sequence[Sequence[Route]]:
    if case.solutions.count <= SOLUTIONS_PER_CASE:
        return list(case.solutions)
    random = Random(0)
    drawn = (random_routes(case.problem, random) for _ in range(3 * SOLUTIONS_PER_CASE))
    distinct = {frozenset(routes): routes for routes in drawn if routes}
    return [*distinct.values()][:SOLUTIONS_PER_CASE]


def _rules(program: Program) -> Iterator[tuple[str, Floats, int]]:
    """Yield (cause of a breach, row, most). A whole y is a solution if every `row @ y <= most`."""
    problem, (i, j, k) = program.case.problem, program.arcs.T
    q, Q, customers = problem.demands, problem.capacities, range(1, program.case.n + 1)
    if (program.read.lowers < 0).any() or (program.read.y.value < 0).any():
        yield from (("a y is negative", -row, 0) for row in np.eye(len(i)))
    for node in customers:
        yield f"customer {node} is not visited", -1.0 * (j == node), -1
        yield f"customer {node} is entered more than once", 1.0 * (j == node), 1
        for kind in range(len(Q)):
            surplus = (k == kind) * (1.0 * (j == node) - (i == node))
            yield f"type {kind} enters customer {node}, and does not leave", surplus, 0
            yield f"type {kind} leaves customer {node}, and has not entered", -surplus, 0
    yield "a customer follows itself", 1.0 * (i == j) * (i > 0), 0
    yield "a forbidden arc is used", 1.0 * np.isinf(problem.distances[i, j]), 0
    yield (
        "a type drives to or between customers whom it cannot carry",
        1.0 * (q[i] + q[j] > Q[k]) * (i != j),
        0,
    )
    for kind in np.flatnonzero(problem.limited).tolist():
        count = int(problem.counts[kind])
        starts = 1.0 * (i == 0) * (j > 0) * (k == kind)
        yield f"type {kind} makes more trips than its count, {count}", starts, count
    for size in customers[1:]:
        for members in combinations(customers, size):
            inside, named = 1.0 * np.isin(i, members) * np.isin(j, members), set(members)
            yield f"the customers {named} form a cycle without the depot", inside, size - 1
            # An overloaded trip has a stretch that would fit without either of its ends.
            load, second = q[list(members)].sum(), sorted(q[list(members)])[-2]
            for kind in (
                np.flatnonzero((load > Q) & (load - second <= Q)).tolist() if size > 2 else ()
            ):
                cause = f"type {kind} carries {load} for {named}, above its capacity, {Q[kind]}"
                yield cause, inside * (k == kind), size - 2


def _fractional_point(program: Program) -> Fault | None:
    point = program.cheapest()
    if point is not None and abs(program.y(point) - program.y(point).round()).max() > 1e-4:
        return _fault(program, ADMITS, "y is not whole at the optimum", None, point)
    return None


def _cost(case: Case, routes: Sequence[Route]) -> float:
    return sum(route_cost(case.instance, route) for route in routes)


def _fault(
    program: Program,
    kind: str,
    cause: str,
    routes: Sequence[Route] | None,
    point: Floats | None = None,
) -> Fault:
    variables, arcs = {}, []
    if point is not None:
        names = program.model.own_names
        variables = {n: v for n, v in zip(names, point.round(7).tolist(), strict=True) if v}
        values = zip(program.arcs.tolist(), program.y(point).round(7).tolist(), strict=True)
        arcs = [(*arc, value) for arc, value in values if value]
    return Fault(
        **program.case.figures(),
        kind=kind,
        cause=cause,
        routes=None if routes is None else (*routes, *program.case.problem.lone_routes),
        arcs=tuple(arcs),
        point=variables,
    )

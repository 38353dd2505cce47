"""Reads routes off a whole point, and gives the rows that cut it off if they are no solution."""

from collections.abc import Iterator

import numpy as np

from hvrp.model import inequalities
from hvrp.model.algebra import Index, Rows
from hvrp.model.family import Family
from hvrp.model.point import Point
from hvrp.model.sets import Graph, Sets
from hvrp.model.variables import Model
from hvrp.problem.routes import Route
from hvrp.runtime.arrays import Flags, ceil_div
from hvrp.runtime.errors import HvrpError, SolverError, file_error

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


def completed(model: Model, families: list[Family]) -> list[Family]:
    """Return the families, with `type_carries_on` added for the formulation subtour-x."""
    is_in_x = model.definition.variables == "abx"
    return families + [Family("type-carries-on", type_carries_on)] * is_in_x


def decode(point: Point, *, both_ways: bool = False) -> tuple[list[Route], list[Flags]]:
    """The trips, and the sets that are cycles or overload their vehicle.

    With `both_ways`, only the sum of the two arcs between two nodes need be whole.
    """
    m, x = point.model, point.x.copy()
    x[:, 0] = point.a.sum(axis=1)
    links = (x + x.T if both_ways else x) > 0.5
    waiting, routes, wrong = set(range(1, m.n + 1)), [], []
    for first in [*np.flatnonzero(links[0]).tolist(), *sorted(waiting)]:
        trip, node = [], first
        while node in waiting:
            waiting.remove(node)
            trip.append(node)
            node = next(
                (each for each in np.flatnonzero(links[node]).tolist() if each in waiting), 0
            )
        if not trip:
            continue
        k = int(point.a[trip].sum(axis=0).argmax())
        if links[0, first] and links[trip[-1], 0] and m.q[trip].sum() <= m.Q[k]:
            routes.append(Route(k, tuple(trip)))
        else:
            wrong.append(np.isin(np.arange(m.n + 1), trip))
    return routes, wrong


def rows_against(model: Model, sets: Flags) -> Iterator[Rows]:
    """Yield rows that cut off the sets, each of which is a cycle or an overloaded trip."""
    graph = Graph(model)
    every_set = Sets.from_flags(graph, sets)
    yield inequalities.subtour(model, every_set)
    if model.definition.is_papers:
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


def no_solution(model: Model) -> HvrpError:
    """The error for an optimum that is not a feasible solution at its true cost."""
    if source := model.definition.source:
        cause = "its optimum is no solution, or has another cost than its routes"
        hint = f"try `hvrp validate {source.path}`"
        return file_error(*source, f"formulation {model.definition.name}: {cause}; {hint}")
    return SolverError("the solver's optimum of the integer program is not a feasible solution")

"""Reads what a formulation's function returns into arrays, and names any mistake in it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from hvrp.lp.pulp_model import Contents, as_expression, contents_of
from hvrp.model.algebra import Entries
from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.errors import InputError


class Program(NamedTuple):
    """Minimise `costs @ x + constant`, where `matrix @ x + constants` compares to 0 by `senses`.

    Each line of `arcs` is a key of the user's y, and its value is `y @ x + y_constants`.
    """

    written: Contents
    costs: Floats
    constant: float
    lowers: Floats
    uppers: Floats
    is_integer: Flags
    matrix: Entries
    senses: Ints
    constants: Floats
    arcs: Ints | None
    y: Entries
    y_constants: Floats


def read_program(returned: Any, nodes: int, types: int) -> Program:
    problem, y = (
        returned if isinstance(returned, tuple) and len(returned) == 2 else (returned, None)
    )
    written = contents_of(problem)
    variables, rows, objective = written.variables, written.rows, written.objective
    if not variables:
        raise InputError("the problem has no variables")
    name, uses = Counter(each.name for each in variables).most_common(1)[0]
    if uses > 1:
        raise InputError(f"{uses} variables have the name {name}")
    lowers = np.array([-np.inf if v.lowBound is None else v.lowBound for v in variables], float)
    uppers = np.array([np.inf if v.upBound is None else v.upBound for v in variables], float)
    if not (are_ordered := lowers <= uppers).all():
        raise InputError(f"the bounds of {variables[are_ordered.argmin()].name} leave it no value")

    places = {id(variable): place for place, variable in enumerate(variables)}
    priced, costs = _entries([objective], places), np.zeros(len(variables))
    costs[priced.column] = priced.value
    driven = [] if y is None else _expressions(y, nodes, types, places)
    program = Program(
        written=written,
        costs=costs,
        constant=float(objective.constant),
        lowers=lowers,
        uppers=uppers,
        is_integer=written.is_integer,
        matrix=_entries([row.expr for row in rows], places),
        senses=np.array([row.sense for row in rows], dtype=np.int64),
        constants=np.array([row.constant for row in rows], dtype=float),
        arcs=None if y is None else np.array(list(y), dtype=np.int64),
        y=_entries(driven, places),
        y_constants=np.array([each.constant for each in driven], dtype=float),
    )
    figures = (costs, program.constant, program.matrix.value, program.constants, program.y.value)
    if not all(np.isfinite(each).all() for each in (*figures, program.y_constants)):
        raise InputError("a cost, a coefficient or a right side is NaN or infinite")
    return program


def _entries(expressions: list[Any], places: dict[int, int]) -> Entries:
    """Return the coefficients of PuLP expressions, each a dict by variable, one in each row."""
    row = np.repeat(np.arange(len(expressions)), list(map(len, expressions)))
    columns: Iterable[int] = map(places.__getitem__, map(id, chain.from_iterable(expressions)))
    values = chain.from_iterable(each.values() for each in expressions)
    return Entries(row, np.fromiter(columns, np.int32), np.fromiter(values, np.float64))


def _expressions(y: Any, nodes: int, types: int, places: dict[int, int]) -> list[Any]:
    if not isinstance(y, Mapping):
        raise InputError(f"y must be a dict with keys (i, j, k), not {type(y).__name__}")
    expressions = []
    for key, value in y.items():
        is_triple = isinstance(key, tuple) and len(key) == 3
        if not is_triple or not all(
            isinstance(part, Integral) and 0 <= int(part) < end
            for part, end in zip(key, (nodes, nodes, types), strict=True)
        ):
            raise InputError(
                f"y has the key {key!r}; each must be (i, j, k), "
                f"with nodes from 0 to {nodes - 1} and a type from 0 to {types - 1}"
            )
        expression = as_expression(float(value) if isinstance(value, Real) else value)
        if expression is None:
            raise InputError(f"y[{key}] is a {type(value).__name__}, not a variable or expression")
        for variable, coefficient in list(expression.items()):
            if id(variable) not in places and coefficient:
                raise InputError(f"the variable {variable.name} in y[{key}] is not in the problem")
            if id(variable) not in places:
                del expression[variable]
        expressions.append(expression)
    if not any(i and not j for i, j, _ in y):
        raise InputError("y has no arc back to the depot, such as (1, 0, 0)")
    return expressions

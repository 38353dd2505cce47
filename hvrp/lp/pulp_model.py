"""All that imports PuLP, whose API changes in version 4."""

from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
import pulp

from hvrp.lp.backend import compressed
from hvrp.model.algebra import Entries
from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.errors import InputError


def bundled_cbc() -> Path:
    return Path(pulp.PULP_CBC_CMD.pulp_cbc_path).resolve()


def write(problem: pulp.LpProblem, path: Path, file_format: str) -> None:
    if file_format == "mps":
        problem.writeMPS(str(path))
    else:
        problem.writeLP(str(path), max_length=255)


class Contents(NamedTuple):
    """A user's problem, and its parts."""

    problem: pulp.LpProblem
    objective: Any
    variables: list[Any]
    is_integer: Flags
    rows: list[Any]


def contents_of(problem: Any) -> Contents:
    if not isinstance(problem, pulp.LpProblem):
        kind = type(problem).__name__
        raise InputError(f"the function must return a pulp.LpProblem, or that and y, not {kind}")
    if problem.sense != pulp.LpMinimize:
        raise InputError("the objective is maximised, but it must be the cost, minimised")
    if (objective := as_expression(problem.objective)) is None:
        raise InputError("the problem has no objective")
    if problem.sos1 or problem.sos2:
        raise InputError("special ordered sets are not supported; state them as rows")
    variables = list(problem.variables())
    is_integer = np.array([each.cat == pulp.LpInteger for each in variables], dtype=bool)
    return Contents(problem, objective, variables, is_integer, problem.constraints())


def as_expression(value: object) -> Any:
    """Copy a variable, an expression or a float into an expression; return None for all else."""
    is_linear = isinstance(value, pulp.LpVariable | pulp.LpAffineExpression | float)
    return pulp.LpAffineExpression(value) if is_linear else None


class PulpModel:
    """A `pulp.LpProblem` that grows by arrays of columns and rows."""

    def __init__(self, name: str) -> None:
        self.problem = pulp.LpProblem(name, pulp.LpMinimize)
        self.problem.setObjective(pulp.LpAffineExpression())
        self.variables: list[Any] = []
        self.rows: list[Any] = []

    @classmethod
    def of(cls, written: Contents, *, integer: bool) -> Self:
        """Wrap a user's problem, so that rows can be added to it while it keeps its own names."""
        model = cls(written.problem.name)
        model.problem, model.variables = written.problem, written.variables
        model.problem.setObjective(written.objective - written.objective.constant)
        if written.objective.constant:
            model.add_constant("constant_cost", written.objective.constant)
        for variable in () if integer else model.variables:
            variable.cat = pulp.LpContinuous
        return model

    def add_columns(
        self, names: Iterable[str], costs: Floats, uppers: Floats, *, integer: bool = False
    ) -> None:
        category = pulp.LpInteger if integer else pulp.LpContinuous
        new = [
            self.problem.add_variable(name, 0, None if upper == np.inf else upper, category)
            for name, upper in zip(names, uppers.tolist(), strict=True)
        ]
        self.variables += new
        # A cost of zero is stated too: PuLP forgets a variable that appears nowhere.
        self.problem.objective.update(zip(new, costs.tolist(), strict=True))

    def add_rows(
        self, names: Iterable[str], senses: Ints, right_sides: Floats, entries: Entries
    ) -> None:
        for name, sense, right_side, terms in zip(
            names,
            senses.tolist(),
            right_sides.tolist(),
            self._terms(entries, len(senses)),
            strict=True,
        ):
            constraint = pulp.LpConstraint(pulp.LpAffineExpression(terms), sense, name, right_side)
            self.problem.addConstraint(constraint)
            self.rows.append(constraint)

    def extend_rows(self, entries: Entries) -> None:
        """Put new columns into the rows that are already there."""
        for row, terms in zip(self.rows, self._terms(entries, len(self.rows)), strict=True):
            row.expr.update(terms)

    def add_constant(self, name: str, cost: float) -> None:
        # PuLP leaves the objective's constant out of the files that it writes.
        self.problem.objective[self.problem.add_variable(name, 1, 1)] = cost

    def _terms(self, entries: Entries, rows: int) -> Iterable[list[tuple[Any, float]]]:
        starts, columns, values = compressed(entries, rows)
        terms = list(
            zip(map(self.variables.__getitem__, columns.tolist()), values.tolist(), strict=True)
        )
        return (terms[start:end] for start, end in pairwise(starts.tolist()))

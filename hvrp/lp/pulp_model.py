"""All that imports PuLP, whose API changes in version 4."""

from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from hvrp.lp.backend import compressed
from hvrp.model.algebra import Entries
from hvrp.runtime.arrays import Floats, Ints


def bundled_cbc() -> Path:
    return Path(pulp.PULP_CBC_CMD.pulp_cbc_path).resolve()


def write(problem: pulp.LpProblem, path: Path, file_format: str) -> None:
    if file_format == "mps":
        problem.writeMPS(str(path))
    else:
        problem.writeLP(str(path), max_length=255)


class PulpModel:
    """A `pulp.LpProblem` that grows by arrays of columns and rows."""

    def __init__(self, name: str) -> None:
        self.problem = pulp.LpProblem(name, pulp.LpMinimize)
        self.problem.setObjective(pulp.LpAffineExpression())
        self.variables: list[Any] = []
        self.rows: list[Any] = []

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

"""Holds the rows of families on one small model as a matrix, and writes single rows as text."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csr_array

from hvrp.lp.backend import joined
from hvrp.model.algebra import Rows
from hvrp.model.family import Family, allowed_members
from hvrp.model.sets import Graph, Sets
from hvrp.model.variables import Model
from hvrp.problem.routes import Route
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.errors import InputError
from hvrp.workbench.instances import Case
from hvrp.workbench.solutions import column_units
from hvrp.workbench.verdicts import Example

# A size with more sets, cycles or paths than this is left to the smaller instances.
MOST_SETS = 900


class Batch(NamedTuple):
    """The rows of one call of a family's function."""

    rows: Rows
    parameter: tuple[int, ...] = ()
    sets: Ints | None = None
    is_ordered: bool = False

    def where(self, row: int) -> str:
        if self.sets is not None and self.is_ordered:
            place = f"the order {' -> '.join(map(str, self.sets[row]))}"
        elif self.sets is not None:
            place = f"S = {{{', '.join(map(str, self.sets[row]))}}}"
        elif keys := self.rows.subscripts or self.rows.body.index:
            place = f"subscripts ({', '.join(str(key[row]) for key in keys)})"
        else:
            place = f"row {row}"
        return ", ".join([place, *(f"each = {value}" for value in self.parameter)])


def batch_of(
    family: Family, graph: Graph, parameter: tuple[int, ...], sets: Ints | None = None
) -> Batch:
    arguments = () if sets is None else (Sets.from_table(graph, sets),)
    rows = family.rows_of(graph.model, *arguments, *parameter)
    return Batch(rows, parameter, sets, family.along is not None)


def batches(family: Family, model: Model) -> Iterator[Batch]:
    graph = Graph(model)
    for parameter in family.parameters(model):
        if family.sizes is None:
            yield from [batch_of(family, graph, parameter)] if family.rows else ()
            continue
        members = allowed_members(family, model, parameter)
        for size in family.sizes:
            if 0 < math.comb(len(members), size) * family.rows_per_set(size) <= MOST_SETS:
                sets = np.array(list(combinations(sorted(members.tolist()), size)))
                yield batch_of(family, graph, parameter, family.in_each_order(sets))


class Table:
    """Rows in the form `matrix @ point <= limits`. An equation makes two of them."""

    def __init__(self, case: Case, model: Model, listed: Iterable[Batch]) -> None:
        self.case, self.model = case, model
        self.batches = [batch for batch in listed if len(batch.rows)]
        self._parts = [
            (batch, sign)
            for batch in self.batches
            for sign in ((-batch.rows.sense,) if batch.rows.sense else (1, -1))
        ]
        lengths = [len(batch.rows) for batch, _ in self._parts]
        self._starts = np.cumsum([0, *lengths])
        pieces = [
            piece._replace(row=piece.row + start, value=sign * piece.value)
            for start, (batch, sign) in zip(self._starts, self._parts, strict=False)
            for piece in batch.rows.entries()
        ]
        row, column, value = joined(pieces)
        sides = [sign * batch.rows.right_sides for batch, sign in self._parts]
        self.limits: Floats = np.concatenate([np.empty(0), *sides])
        self.matrix = csr_array((value, (row, column)), (len(self), model.column_count))
        self.matrix.eliminate_zeros()
        # The largest term that went into each row, even if it cancelled: tolerances refer to it.
        self.scales = abs(self.limits)
        np.maximum.at(self.scales, row, abs(value))
        self.scales[np.diff(self.matrix.indptr) == 0] += 1

    @classmethod
    def of(cls, families: Sequence[Family], case: Case, formulation: int) -> Self:
        model = case.model(formulation)
        try:
            return cls(case, model, (b for family in families for b in batches(family, model)))
        except InputError as error:
            raise InputError(f"{error} (with {case})") from error

    def __len__(self) -> int:
        return len(self.limits)

    @property
    def with_variables(self) -> Ints:
        """The rows that have a coefficient."""
        return np.flatnonzero(np.diff(self.matrix.indptr))

    @property
    def set_sizes(self) -> set[int]:
        return {batch.sets.shape[1] for batch in self.batches if batch.sets is not None}

    def coefficients(self, row: int) -> Floats:
        span = slice(*self.matrix.indptr[row : row + 2])
        dense = np.zeros(self.model.column_count)
        dense[self.matrix.indices[span]] = self.matrix.data[span]
        return dense

    def example(self, row: int, point: Floats, routes: tuple[Route, ...] | None = None) -> Example:
        """The row at a point, with each variable on the side where its coefficient is positive."""
        part = int(np.searchsorted(self._starts, row, side="right")) - 1
        batch, sign = self._parts[part]
        units, names = column_units(self.model), _column_names(self.model)
        factors, values = sign * self.coefficients(row) / units, point * units
        left, right, constant = factors.clip(min=0), (-factors).clip(min=0), sign * self.limits[row]
        sense = ("<=", "==", ">=")[batch.rows.sense + 1]
        lone = self.case.problem.lone_routes
        return Example(
            formulation=self.model.formulation,
            **self.case.figures(),
            routes=None if routes is None else (*routes, *lone),
            point={n: v for n, v in zip(names, values.round(7).tolist(), strict=True) if v},
            where=batch.where(row - self._starts[part]),
            row=f"{_side(left, names, 0)} {sense} {_side(right, names, constant)}",
            left=round(float(left @ values), 12) + 0.0,
            right=round(float(right @ values + constant), 12) + 0.0,
        )


def _column_names(model: Model) -> list[str]:
    return [
        f"{block.name}[{','.join(map(str, subscripts))}]"
        for block in model.blocks
        for subscripts in zip(*block.index, strict=True)
    ]


def _side(factors: Floats, names: Sequence[str], constant: float) -> str:
    terms = [f"{f:.8g} {n}".removeprefix("1 ") for f, n in zip(factors, names, strict=True) if f]
    if constant:
        terms.append(f"{constant:.8g}")
    return " + ".join(terms).replace("+ -", "- ") or "0"

"""Vectors of linear expressions, written with NumPy's operators.

An expression keeps its recipe and not its matrix. So it can be evaluated at a point for millions
of rows, and be turned into coefficients for only those few that a solver needs.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hvrp.runtime.arrays import Floats, Groups, Ints

Numbers = float | NDArray[np.integer[Any] | np.floating[Any] | np.bool_] | np.integer[Any]
Key = int | Ints
Sense = Literal[-1, 0, 1]  # <=, ==, >=


class Entries(NamedTuple):
    """Coefficients of a sparse matrix. Those that share a place add up."""

    row: Ints
    column: Ints
    value: Floats

    @classmethod
    def empty(cls) -> Entries:
        return cls(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))

    @classmethod
    def of_matrix(cls, matrix: NDArray[Any]) -> Entries:
        row, column = np.nonzero(matrix)
        return cls(row, column, matrix[row, column].astype(np.float64))


class Index:
    """An index set, such as the arcs. It unpacks into one array for each subscript."""

    def __init__(self, is_member: NDArray[np.bool_]) -> None:
        self.keys = tuple(key.astype(np.int32) for key in np.nonzero(is_member))
        self.positions = np.full(is_member.shape, -1, dtype=np.int32)
        self.positions[self.keys] = np.arange(len(self))

    @classmethod
    def of_size(cls, size: int) -> Index:
        return cls(np.ones(size, dtype=bool))

    def __len__(self) -> int:
        return len(self.keys[0])

    def __iter__(self) -> Iterator[Ints]:
        return iter(self.keys)

    def position(self, *keys: Key) -> Ints:
        """Return the positions of the subscripts in the set, with -1 for those not in it."""
        if len(keys) != len(self.keys):
            raise IndexError(f"{len(keys)} subscripts given, {len(self.keys)} needed")
        return np.atleast_1d(self.positions[keys])


@dataclass(frozen=True)
class Columns:
    """Consecutive columns of the LP."""

    start: int
    size: int
    magnitude = 1.0
    is_finite = True

    def value(self, point: Floats) -> Floats:
        return point[self.start : self.start + self.size]

    def entries(self, row: Ints, at: Ints, weight: Floats) -> Iterator[Entries]:
        yield Entries(row, at + np.int32(self.start), weight)

    def on_columns(self, place: Ints, at: Ints | None) -> Iterator[Entries]:
        own = place[self.start : self.start + self.size]
        own = own if at is None else own[at]
        kept = np.flatnonzero(own >= 0)
        yield Entries(kept, own[kept], np.ones(len(kept)))

    def add_weighted(self, weights: Floats, at: Ints | None, total: Floats) -> None:
        own = total[self.start : self.start + self.size]
        if at is None:
            own += weights
        else:
            np.add.at(own, at, weights)


@dataclass(frozen=True, eq=False)
class _Sums:
    """The sums of an expression's elements by label. The label -1 is left out."""

    summand: Expression
    labels: Ints
    size: int

    @property
    def magnitude(self) -> float:
        return self.summand.magnitude

    @property
    def is_finite(self) -> bool:
        return self.summand.is_finite

    @cached_property
    def _groups(self) -> Groups:
        return Groups(self.labels, self.size)

    def value(self, point: Floats) -> Floats:
        sums = np.bincount(self.labels + 1, self.summand.value(point), self.size + 1)
        return np.asarray(sums[1:], dtype=np.float64)

    def entries(self, row: Ints, at: Ints, weight: Floats) -> Iterator[Entries]:
        owner, member = self._groups.members(at)
        yield from self.summand.entries(row[owner], member, weight[owner])

    def on_columns(self, place: Ints, at: Ints | None) -> Iterator[Entries]:
        users = Groups(np.arange(self.size) if at is None else at, self.size)
        for element, column, value in self.summand.on_columns(place):
            kept = np.flatnonzero(self.labels[element] >= 0)
            entry, row = users.members(self.labels[element[kept]])
            yield Entries(row, column[kept[entry]], value[kept[entry]])

    def add_weighted(self, weights: Floats, at: Ints | None, total: Floats) -> None:
        by_label = weights if at is None else np.bincount(at, weights, self.size)
        self.summand.add_weighted(np.append(by_label, 0.0)[self.labels], total)


class _Term(NamedTuple):
    """One summand, `factor * source[positions]`. Without positions, it takes all of `source`."""

    factor: Numbers
    source: Columns | _Sums
    positions: Ints | None


def _pick(numbers: Numbers, positions: Ints) -> Numbers:
    return numbers[positions] if isinstance(numbers, np.ndarray) and numbers.ndim else numbers


@dataclass(frozen=True, eq=False)
class Expression:
    """A vector of linear expressions. Comparing two gives `Rows`."""

    size: int
    terms: tuple[_Term, ...]
    constant: Numbers = 0.0
    index: Index | None = None

    # Makes NumPy hand `array * expression` to us.
    __array_ufunc__ = None

    @classmethod
    def of(cls, columns: Columns, index: Index) -> Expression:
        return cls(columns.size, (_Term(1.0, columns, None),), index=index)

    def __getitem__(self, keys: Key | tuple[Key, ...]) -> Expression:
        """Look up by subscripts, as in `y[j, i, k]`. A variable that does not exist is 0."""
        if self.index is None:
            raise IndexError("this expression has no subscripts")
        return self.take(self.index.position(*(keys if isinstance(keys, tuple) else (keys,))))

    def take(self, positions: Ints) -> Expression:
        """Return the elements at `positions`, with 0 where a position is -1."""
        if not self.size:
            return Expression(len(positions), ())
        exists = positions >= 0
        if not exists.all():
            return exists * self.take(positions * exists)
        terms = tuple(
            _Term(_pick(factor, positions), source, positions if at is None else at[positions])
            for factor, source, at in self.terms
        )
        return Expression(len(positions), terms, _pick(self.constant, positions))

    def sum_into(self, index: Index, *keys: Key) -> Expression:
        """Add each element to the member of `index` that `keys` name, if there is one."""
        labels = np.broadcast_to(index.position(*keys), self.size)
        constant: Numbers = 0.0
        if np.any(self.constant):
            each = np.broadcast_to(self.constant, self.size)
            constant = np.bincount(labels + 1, each, len(index) + 1)[1:]
        sums = _Sums(Expression(self.size, self.terms), labels, len(index))
        return Expression(len(index), (_Term(1.0, sums, None),), constant, index)

    def sum(self) -> Expression:
        total = self.sum_into(Index.of_size(1), 0)
        return Expression(1, total.terms, total.constant)

    def value(self, point: Floats) -> Floats:
        total = np.full(self.size, self.constant, dtype=np.float64)
        for factor, source, positions in self.terms:
            values = source.value(point)
            total += factor * (values if positions is None else values[positions])
        return total

    def entries(self, row: Ints, at: Ints, weight: Floats) -> Iterator[Entries]:
        """The coefficients of the elements `at`, times `weight`, placed in the rows `row`."""
        for factor, source, positions in self.terms:
            weighted = weight * _pick(factor, at)
            inner = at if positions is None else positions[at]
            if weighted.all():
                yield from source.entries(row, inner, weighted)
            else:
                kept = weighted != 0
                yield from source.entries(row[kept], inner[kept], weighted[kept])

    def on_columns(self, place: Ints) -> Iterator[Entries]:
        """The coefficients of the columns whose `place` is not -1, renumbered by it."""
        for factor, source, positions in self.terms:
            for row, column, value in source.on_columns(place, positions):
                yield Entries(row, column, value * _pick(factor, row))

    def add_weighted(self, weights: Floats, total: Floats) -> None:
        """Add to `total`, for each column, the weighted sum of its coefficients."""
        for factor, source, positions in self.terms:
            is_one = np.isscalar(factor) and factor == 1
            source.add_weighted(weights if is_one else weights * factor, positions, total)

    @cached_property
    def magnitude(self) -> float:
        """Estimate the largest coefficient, to which tolerances are relative."""
        return max(
            (float(np.max(np.abs(f), initial=0)) * s.magnitude for f, s, _ in self.terms), default=0
        )

    @cached_property
    def is_finite(self) -> bool:
        return bool(np.isfinite(self.constant).all()) and all(
            np.isfinite(factor).all() and source.is_finite for factor, source, _ in self.terms
        )

    def _match(self, other: Expression | Numbers) -> None:
        shape = (other.size,) if isinstance(other, Expression) else np.shape(other)
        if shape not in ((), (self.size,)):
            raise ValueError(f"cannot combine {self.size} expressions with the shape {shape}")

    def __add__(self, other: Expression | Numbers) -> Expression:
        self._match(other)
        if not isinstance(other, Expression):
            return Expression(self.size, self.terms, self.constant + other, self.index)
        index = other.index if self.index is None else self.index
        return Expression(
            self.size, self.terms + other.terms, self.constant + other.constant, index
        )

    def __mul__(self, factor: Numbers) -> Expression:
        if isinstance(factor, Expression):
            raise TypeError("a product of variables is not linear")
        self._match(factor)
        terms = tuple(term._replace(factor=term.factor * factor) for term in self.terms)
        constant = self.constant * factor if np.any(self.constant) else 0.0
        return Expression(self.size, terms, constant, self.index)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, divisor: Numbers) -> Expression:
        return self * (1 / divisor)

    def __neg__(self) -> Expression:
        return self * -1.0

    def __sub__(self, other: Expression | Numbers) -> Expression:
        return self + other * -1.0

    def __rsub__(self, other: Numbers) -> Expression:
        return -self + other

    def __le__(self, other: Expression | Numbers) -> Rows:
        return Rows(self - other, -1)

    def __ge__(self, other: Expression | Numbers) -> Rows:
        return Rows(self - other, 1)

    def __eq__(self, other: Expression | Numbers) -> Rows:  # type: ignore[override]
        return Rows(self - other, 0)


@dataclass(frozen=True, eq=False)
class Rows:
    """A vector of constraints: `body <= 0`, `body == 0` or `body >= 0`."""

    body: Expression
    sense: Sense
    subscripts: tuple[Ints, ...] | None = None

    def __len__(self) -> int:
        return self.body.size

    def __bool__(self) -> bool:
        raise TypeError("rows have no truth value; write `a <= x <= b` as two families")

    def over(self, *subscripts: Ints) -> Rows:
        """Say which subscripts name the rows in an exported model."""
        return Rows(self.body, self.sense, subscripts)

    def take(self, positions: Ints) -> Rows:
        subscripts = self.subscripts and tuple(key[positions] for key in self.subscripts)
        return Rows(self.body.take(positions), self.sense, subscripts)

    @property
    def right_sides(self) -> Floats:
        return np.zeros(len(self)) - self.body.constant

    def entries(self) -> Iterator[Entries]:
        every = np.arange(len(self), dtype=np.int32)
        return self.body.entries(every, every, np.ones(len(self)))

    def violations(self, point: Floats) -> Floats:
        """How far each row is from holding, relative to the size of the coefficients."""
        value = self.body.value(point)
        excess = abs(value) if self.sense == 0 else -self.sense * value
        return excess / max(1.0, self.body.magnitude)

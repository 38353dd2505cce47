"""What the solve loop needs from an LP solver."""

from typing import NamedTuple, Protocol

import numpy as np

from hvrp.model.algebra import Entries
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.errors import SolverError


class Inexact(SolverError):
    """The solver ran, but gave no optimum, or one that failed our check."""


class Optimum(NamedTuple):
    values: Floats
    duals: Floats


class Backend(Protocol):
    """A growing LP. Columns and rows are numbered as they come."""

    version: str

    def add_columns(
        self, costs: Floats, uppers: Floats, entries: Entries, lowers: Floats | None = None
    ) -> None:
        """Add columns, which `entries` number from 0. Without `lowers`, they are nonnegative."""

    def add_rows(self, senses: Ints, right_sides: Floats, entries: Entries) -> None:
        """Add rows, which `entries` number from 0."""

    def expect_large(self) -> None:
        """Prepare for an LP that is too large for the simplex method."""

    def take_more_care(self) -> bool:
        """Switch to a safer way to solve after a poor answer. Return False if none is left."""

    def solve(self) -> Optimum | None:
        """Return the optimum, or None if infeasible; else raise `Stopped` or `SolverError`."""


def joined(pieces: list[Entries]) -> Entries:
    if not pieces:
        return Entries.empty()
    return Entries(*map(np.concatenate, zip(*pieces, strict=True)))


def merged(entries: Entries) -> Entries:
    """Add up the entries that share a place, drop zeros, and sort by row and then by column."""
    if not len(entries.row):
        return entries
    place = entries.row.astype(np.int64) << 32 | entries.column
    order = np.argsort(place, kind="stable")
    starts = np.flatnonzero(np.diff(place[order], prepend=-1))
    sums = np.add.reduceat(entries.value[order], starts)
    kept = order[starts[sums != 0]]
    return Entries(entries.row[kept], entries.column[kept], sums[sums != 0])


def compressed(entries: Entries, rows: int) -> tuple[Ints, Ints, Floats]:
    """Return the matrix in compressed sparse row form: row starts, columns and values."""
    row, column, value = merged(entries)
    starts = np.searchsorted(row, np.arange(rows + 1))
    return starts.astype(np.int32), column.astype(np.int32), value


def transposed(entries: Entries) -> Entries:
    return Entries(entries.column, entries.row, entries.value)

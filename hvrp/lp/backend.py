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
        """Without `lowers`, the columns are nonnegative."""

    def add_rows(self, senses: Ints, right_sides: Floats, entries: Entries) -> None:
        """The entries' rows count from 0 among the new rows; in `add_columns`, their columns do."""

    def expect_large(self) -> None:
        """The LP will be too large for the simplex method."""

    def take_more_care(self) -> bool:
        """After a poor answer: switch to a safer way to solve, or say that none is left."""

    def solve(self) -> Optimum | None:
        """None if the LP is infeasible. Raises `Stopped` or `SolverError` for any other ending."""


def joined(pieces: list[Entries]) -> Entries:
    if not pieces:
        return Entries.empty()
    return Entries(*map(np.concatenate, zip(*pieces, strict=True)))


def merged(entries: Entries) -> Entries:
    """One entry for each place and none that is zero, sorted by row and then by column."""
    if not len(entries.row):
        return entries
    place = entries.row.astype(np.int64) << 32 | entries.column
    order = np.argsort(place, kind="stable")
    starts = np.flatnonzero(np.diff(place[order], prepend=-1))
    sums = np.add.reduceat(entries.value[order], starts)
    kept = order[starts[sums != 0]]
    return Entries(entries.row[kept], entries.column[kept], sums[sums != 0])


def compressed(entries: Entries, rows: int) -> tuple[Ints, Ints, Floats]:
    """The matrix by rows: where each starts (and the last ends), then columns and values."""
    row, column, value = merged(entries)
    starts = np.searchsorted(row, np.arange(rows + 1))
    return starts.astype(np.int32), column.astype(np.int32), value


def transposed(entries: Entries) -> Entries:
    return Entries(entries.column, entries.row, entries.value)

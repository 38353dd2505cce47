"""Array types, and the index arithmetic that several modules share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]


def ceil_div(numerator: Ints | int, denominator: Ints | int) -> Ints:
    """The rounded-up quotient, in exact integer arithmetic."""
    return np.asarray(-(-numerator // denominator))


def distinct_rows(table: Ints) -> Ints:
    """`np.unique(table, axis=0)`, several times faster."""
    table = table[np.lexsort(table.T[::-1])]
    is_first = np.ones(len(table), dtype=bool)
    is_first[1:] = (table[1:] != table[:-1]).any(axis=1)
    return table[is_first]


class Groups:
    """Finds the positions at which an array holds given labels. Negative labels are in no group."""

    def __init__(self, labels: Ints, count: int) -> None:
        self._order = np.argsort(labels, kind="stable").astype(np.int32)
        self._starts = np.cumsum(np.bincount(labels + 1, minlength=count + 1))

    def members(self, wanted: Ints) -> tuple[Ints, Ints]:
        """All pairs (place in `wanted`, position that holds that label)."""
        starts = self._starts[wanted]
        lengths = self._starts[wanted + 1] - starts
        owner = np.repeat(np.arange(len(wanted), dtype=np.int32), lengths)
        slots = (starts - np.cumsum(lengths) + lengths)[owner]
        slots += np.arange(len(owner))
        return owner, self._order[slots]

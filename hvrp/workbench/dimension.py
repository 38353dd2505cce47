"""The dimension of the hull of the solutions, and of the faces that rows define."""

import numpy as np
from scipy.sparse import csr_array, hstack

from hvrp.runtime.arrays import Ints
from hvrp.workbench.solutions import column_units
from hvrp.workbench.table import Table
from hvrp.workbench.validity import TOLERANCE

PRIME = 2**31 - 1


class Hull:
    """The convex hull of all solutions of a table's case, in the arc and type variables.

    A row with loads defines no face in those variables alone, so for it the loads count too.
    """

    def __init__(self, table: Table) -> None:
        if not table.case.solutions.are_all:
            raise ValueError("a hull needs all the solutions")
        self._table = table
        self._points = table.case.solutions.points(table.model)
        binaries = sum(block.columns.size for block in table.model.blocks if block.is_binary)
        self.with_loads = bool((table.matrix.indices >= binaries).any())
        whole = csr_array(self._points * column_units(table.model)).rint().astype(np.int64)
        ones = np.ones((whole.shape[0], 1), dtype=np.int64)
        affine = csr_array(hstack([ones, whole if self.with_loads else whole[:, :binaries]]))
        # On the hull, and so on each face, the other columns follow from these.
        self._affine = affine[:, independent_columns(affine)]
        self.dimension: int = self._affine.shape[1] - 1

    def face_dimension(self, row: int) -> int:
        """Return the dimension of the face on which the row is tight, or -1 if it is empty."""
        slack = self._table.limits[row] - self._points @ self._table.coefficients(row)
        tight = np.flatnonzero(abs(slack) <= TOLERANCE * self._table.scales[row])
        return len(independent_columns(self._affine[tight])) - 1


def independent_columns(matrix: csr_array) -> list[int]:
    """A basis among the columns of a matrix of whole numbers, found with no rounding.

    The elimination is modulo a prime, which errs only if that prime divides every largest minor.
    """
    gram: Ints = (matrix.T @ matrix).toarray() % PRIME
    basis = []
    for column in range(len(gram)):
        (candidates,) = gram[:, 0].nonzero()
        if len(candidates):
            basis.append(column)
            pivot = gram[candidates[0]]
            gram = (pivot[0] * gram - gram[:, :1] * pivot) % PRIME
        gram = gram[:, 1:]
    return basis

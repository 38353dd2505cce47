"""Whether any solution breaks a row."""

import numpy as np

from hvrp.workbench.table import Table
from hvrp.workbench.verdicts import Example

# Solutions are exact, so this has only the noise of fractions such as 1/3 to cover.
TOLERANCE = 1e-9


def counterexample(table: Table) -> Example | None:
    """The solution of the table's case that breaks a row the most, if any does."""
    solutions = table.case.solutions
    if not len(table) or not solutions.count:
        return None
    excess = (solutions.maxima(table.model, table.matrix) - table.limits) / table.scales
    row = int(np.argmax(excess))
    if excess[row] <= TOLERANCE:
        return None
    routes, point = solutions.maximiser(table.model, table.coefficients(row))
    return table.example(row, point, routes)

"""Whether rows follow from others: each row's violation is maximised over their LP."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from hvrp.lp.highs import Highs
from hvrp.model.algebra import Entries
from hvrp.runtime.arrays import Floats
from hvrp.runtime.deadline import Deadline
from hvrp.workbench.table import Table
from hvrp.workbench.verdicts import Example

TOLERANCE = 1e-6
PRIMAL_SIMPLEX = 4


class Relaxation:
    """The LP of a table's rows or, with `integer`, their integer program."""

    def __init__(self, premises: Table, *, integer: bool = False) -> None:
        self._lp = Highs(Deadline())
        self._lp.set(simplex_strategy=PRIMAL_SIMPLEX, primal_feasibility_tolerance=1e-9)
        # The rows must bound the loads themselves. Twice the room shows it if they do not.
        blocks = premises.model.blocks
        uppers = np.repeat(
            [block.upper * (1 if block.is_binary else 2) for block in blocks],
            [block.columns.size for block in blocks],
        )
        self._columns = np.arange(len(uppers), dtype=np.int32)
        self._lp.add_columns(np.zeros(len(uppers)), uppers, Entries.empty())
        self._add(premises)
        if integer:
            self._lp.set(mip_heuristic_run_feasibility_jump=False)  # It only slows small programs.
            self._lp.make_integer(
                np.concatenate([self._columns[b.span] for b in blocks if b.is_binary])
            )

    @contextmanager
    def assuming(self, premises: Table) -> Iterator[None]:
        """Within the block, these rows hold too."""
        added = self._lp.highs.getNumRow() + np.arange(len(premises), dtype=np.int32)
        self._add(premises)
        try:
            yield
        finally:
            self._lp.highs.deleteRows(len(added), added)

    def maximiser(self, objective: Floats) -> Floats | None:
        """Return a point that maximises the objective, or None if the LP is infeasible."""
        self._lp.highs.changeColsCost(len(self._columns), self._columns, -objective)
        optimum = self._lp.solve()
        return None if optimum is None else optimum.values

    def minimum(self, costs: Floats) -> float:
        """Return the least cost, which is infinite if the LP is infeasible."""
        point = self.maximiser(-costs)
        return np.inf if point is None else float(costs @ point)

    def cut_off(self, table: Table, rows: Iterable[int] | None = None) -> Iterator[Example]:
        """For each of the table's rows that is not implied, the point that breaks it the most."""
        for row in range(len(table)) if rows is None else rows:
            objective = table.coefficients(row) / table.scales[row]
            point = self.maximiser(objective)
            limit = table.limits[row] / table.scales[row]
            if point is not None and objective @ point > limit + TOLERANCE:
                yield table.example(row, point)

    def _add(self, table: Table) -> None:
        matrix = table.matrix.tocoo()
        entries = Entries(matrix.row, matrix.col, matrix.data / table.scales[matrix.row])
        self._lp.add_rows(np.full(len(table), -1), table.limits / table.scales, entries)

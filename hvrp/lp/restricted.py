"""The part of a model that a solver holds, and what its duals prove about the whole."""

from collections.abc import Iterable

import numpy as np

from hvrp.lp.backend import Backend, joined
from hvrp.model.algebra import Entries, Rows
from hvrp.model.variables import LARGE_LOAD, Model
from hvrp.runtime.arrays import Floats, Ints

LARGE_COST = 1e4


class Restricted:
    """Some rows and columns of a model. Its rows remember their coefficients on every column."""

    def __init__(self, model: Model, backend: Backend, *, state_implied_bounds: bool) -> None:
        self.model, self.backend = model, backend
        self.columns: Ints = np.empty(0, dtype=np.int64)
        self.senses: Ints = np.empty(0, dtype=np.int64)
        self.right_sides: Floats = np.empty(0)
        self._pieces: list[Entries] = []
        self._place = np.full(model.column_count, -1, dtype=np.int32)
        self._block_ends = np.cumsum([block.columns.size for block in model.blocks])
        self._uppers = np.array(
            [b.upper if b.is_binary or state_implied_bounds else np.inf for b in model.blocks]
        )
        # The solvers' tolerances are absolute, so costs far from the usual range are rescaled.
        typical = model.problem.typical_visit
        self.cost_unit = 1.0 if 1 <= typical <= LARGE_COST else typical / 100

    def add_columns(self, columns: Ints) -> None:
        """Add those of the columns that the solver does not hold yet."""
        columns = columns[self._place[columns] < 0]
        if not len(columns):
            return
        place = np.full(self.model.column_count, -1, dtype=np.int32)
        place[columns] = np.arange(len(columns))
        uppers = self._uppers[np.searchsorted(self._block_ends, columns, side="right")]
        costs = self.model.costs[columns] / self.cost_unit
        self.backend.add_columns(costs, uppers, _on_columns(self._pieces, place))
        self._place[columns] = len(self.columns) + np.arange(len(columns))
        self.columns = np.concatenate([self.columns, columns])

    def add_rows(self, rows: Rows) -> None:
        if rows.body.magnitude > LARGE_LOAD:
            rows = Rows(rows.body * (1 / rows.body.magnitude), rows.sense)
        pieces = list(rows.entries())
        senses, right_sides = np.full(len(rows), rows.sense), rows.right_sides
        self.backend.add_rows(senses, right_sides, _on_columns(pieces, self._place))
        first = np.int32(len(self.senses))
        self._pieces += [piece._replace(row=piece.row + first) for piece in pieces]
        self.senses = np.concatenate([self.senses, senses])
        self.right_sides = np.concatenate([self.right_sides, right_sides])

    def solve(self) -> tuple[Floats, Floats] | None:
        """Values for all the model's columns, and duals of the right sign; None if infeasible."""
        optimum = self.backend.solve()
        if optimum is None:
            return None
        values = np.zeros(self.model.column_count)
        values[self.columns] = optimum.values
        return values, np.where(optimum.duals * self.senses < 0, 0, optimum.duals) * self.cost_unit

    def reduced_costs(self, duals: Floats) -> Floats:
        reduced = self.model.costs.copy()
        for row, column, value in self._pieces:
            np.subtract.at(reduced, column, duals[row] * value)
        return reduced

    def dual_bound(self, duals: Floats, reduced: Floats) -> float:
        """A lower bound on the whole model, valid for any duals of the right sign.

        Every solution costs at least duals * right sides + reduced costs * values. In the second
        sum a column is at most its upper bound, and the arcs into a customer add up to 1.
        """
        bound = float(duals @ self.right_sides)
        cheapest_entry = np.zeros(self.model.n + 1)
        for block in self.model.blocks:
            costs = reduced[block.span]
            negative = np.flatnonzero(~(costs >= 0))
            if block.is_arc:
                np.minimum.at(cheapest_entry, block.index.keys[1][negative], costs[negative])
            else:
                bound += block.upper * float(costs[negative].sum())
        return bound + float(cheapest_entry.sum())


def _on_columns(pieces: Iterable[Entries], place: Ints) -> Entries:
    """The entries of the columns that have a place, renumbered by it."""
    has_place = place >= 0
    parts = []
    for row, column, value in pieces:
        kept = np.flatnonzero(has_place[column])
        parts.append(Entries(row[kept], place[column[kept]], value[kept]))
    return joined(parts)

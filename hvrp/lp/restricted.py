"""The part of a model that a solver holds, and what its duals prove about the whole."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hvrp.lp.backend import Backend, joined
from hvrp.model.algebra import Entries, Rows
from hvrp.model.variables import LARGE_LOAD, Model
from hvrp.problem.preprocess import Reduced
from hvrp.runtime.arrays import Floats, Ints

LARGE_COST = 1e4
DUAL_NOISE = 1e-7  # As a share of the cost of a customer.
EPSILON = float(np.finfo(float).eps)


class Batch:
    """Rows that were added together, divided by `unit`, with all of the model's columns."""

    def __init__(self, rows: Rows) -> None:
        self.names, self.unit = rows.subscripts or (), 1.0
        if rows.body.magnitude > LARGE_LOAD:
            self.unit = rows.body.magnitude
            rows = Rows(rows.body * (1 / self.unit), rows.sense)
        self.right_sides = rows.right_sides
        self.magnitude = rows.body.magnitude
        self._rows = rows

    def entries(self) -> Iterable[Entries]:
        return self._rows.entries()

    def on_columns(self, place: Ints) -> Entries:
        """Return the entries of the columns whose `place` is not -1, renumbered by it."""
        return joined(list(self._rows.body.on_columns(place)))

    def subtract(self, duals: Floats, costs: Floats) -> None:
        self._rows.body.add_weighted(-duals, costs)


class ListedBatch(Batch):
    """A batch that stores its coefficients, which is faster unless they are very many."""

    def __init__(self, rows: Rows) -> None:
        super().__init__(rows)
        self._pieces = list(self._rows.entries())

    def on_columns(self, place: Ints) -> Entries:
        parts = []
        for row, column, value in self._pieces:
            kept = np.flatnonzero(place[column] >= 0)
            parts.append(Entries(row[kept], place[column[kept]], value[kept]))
        return joined(parts)

    def subtract(self, duals: Floats, costs: Floats) -> None:
        for row, column, value in self._pieces:
            np.subtract.at(costs, column, duals[row] * value)


class Duals(NamedTuple):
    """A multiplier of the right sign for each row of the batches."""

    batches: tuple[Batch, ...]
    values: Floats

    @property
    def right_sides(self) -> Floats:
        return np.concatenate([batch.right_sides for batch in self.batches])

    def reduced_costs(self, model: Model) -> Floats:
        reduced = model.costs.copy()
        for batch, values in self._by_batch():
            batch.subtract(values, reduced)
        return reduced

    def rounding_errors(self, model: Model) -> Floats:
        """The most that each reduced cost can differ from the one in exact arithmetic."""
        sizes, terms = model.costs.copy(), np.full(model.column_count, 8.0)
        for batch, values in self._by_batch():
            for row, column, value in batch.entries():
                np.add.at(sizes, column, abs(values[row] * value))
                np.add.at(terms, column, (values[row] != 0) / 2)
        return EPSILON * terms * sizes

    def bound(self, model: Model, reduced: Floats) -> float:
        """A lower bound on the whole model.

        Every solution costs at least duals * right sides + reduced costs * values. In the second
        sum a column is at most its upper bound, and the arcs into a customer add up to 1.
        """
        bound = float((self.values * self.right_sides).sum())
        for batch, values in self._by_batch():
            # Huge duals must not win anything from rounding.
            bound -= EPSILON * float(
                (abs(values) * (abs(batch.right_sides) + batch.magnitude)).sum()
            )
        if model.bounds:
            return bound + model.constant + _least_within(model, reduced)
        for block in model.blocks:
            if not block.is_arc:
                costs = reduced[block.span]
                bound += block.upper * float(costs[~(costs >= 0)].sum())
        return bound + float(cheapest_entering_arcs(model, reduced).sum())

    def _by_batch(self) -> Iterator[tuple[Batch, Floats]]:
        end = 0
        for batch in self.batches:
            start, end = end, end + len(batch.right_sides)
            if self.values[start:end].any():
                yield batch, self.values[start:end]


def _least_within(model: Model, reduced: Floats) -> float:
    """Return the minimum of reduced costs * values within the bounds of a user's variables."""
    assert model.bounds
    cheapest = np.where(reduced > 0, *model.bounds)
    # No exact duals exist in floating point, so on an unbounded side noise must count as 0.
    counts = np.isfinite(cheapest) | ~(abs(reduced) <= DUAL_NOISE * model.problem.cost_scale)
    return float((reduced[counts] * cheapest[counts]).sum())


def cheapest_entering_arcs(model: Model, reduced: Floats) -> Floats:
    """For each node, the least reduced cost of an arc into it, or 0 if none is negative."""
    cheapest = np.zeros(model.n + 1)
    for block in model.blocks:
        if block.is_arc:
            costs = reduced[block.span]
            negative = np.flatnonzero(~(costs >= 0))
            np.minimum.at(cheapest, block.index.keys[1][negative], costs[negative])
    return cheapest


def cost_unit(problem: Reduced) -> float:
    """Return what to divide costs by, so that they suit the solvers' absolute tolerances."""
    return 1.0 if 1 <= problem.cost_scale <= LARGE_COST else problem.cost_scale / 100


class Restricted:
    """The rows and columns of a model that the solver holds so far."""

    def __init__(self, model: Model, backend: Backend, *, state_implied_bounds: bool) -> None:
        self.model, self.backend = model, backend
        self.columns: Ints = np.empty(0, dtype=np.int64)
        self.senses: Ints = np.empty(0, dtype=np.int64)
        self.batches: tuple[Batch, ...] = ()
        self._softened = 0
        self._place = np.full(model.column_count, -1, dtype=np.int32)
        self._block_ends = np.cumsum([block.columns.size for block in model.blocks])
        self._uppers = np.array(
            [b.upper if b.is_binary or state_implied_bounds else np.inf for b in model.blocks]
        )
        self.cost_unit = cost_unit(model.problem)

    def add_columns(self, columns: Ints) -> None:
        """Add those of the columns that the solver does not hold yet."""
        columns = columns[self._place[columns] < 0]
        if not len(columns):
            return
        uppers = self._uppers[np.searchsorted(self._block_ends, columns, side="right")]
        lowers, costs = None, self.model.costs[columns] / self.cost_unit
        if self.model.bounds:
            lowers, uppers = (each[columns] for each in self.model.bounds)
        self.backend.add_columns(costs, uppers, self.entries_on(columns), lowers)
        self._place[columns] = len(self.columns) + np.arange(len(columns))
        self.columns = np.concatenate([self.columns, columns])

    def entries_on(self, columns: Ints) -> Entries:
        """The rows' coefficients on some of the model's columns, numbered as they are given."""
        place = np.full(self.model.column_count, -1, dtype=np.int32)
        place[columns] = np.arange(len(columns))
        pieces, first = [], 0
        for batch in self.batches:
            piece = batch.on_columns(place)
            pieces.append(piece._replace(row=piece.row + np.int32(first)))
            first += len(batch.right_sides)
        return joined(pieces)

    def add_rows(self, rows: Rows, *, listed: bool = True) -> None:
        batch, senses = (ListedBatch if listed else Batch)(rows), np.full(len(rows), rows.sense)
        self.backend.add_rows(senses, batch.right_sides, batch.on_columns(self._place))
        self.batches += (batch,)
        self.senses = np.concatenate([self.senses, senses])

    def soften(self, penalty: float) -> bool:
        """Let rows be broken at a price, once all columns are in. False if all can be already."""
        rows = np.arange(self._softened, len(self.senses))
        self._softened = len(self.senses)
        for sign in (1.0, -1.0) if len(rows) else ():
            ones = np.ones(len(rows))
            entries = Entries(rows, np.arange(len(rows)), sign * ones)
            self.backend.add_columns(penalty / self.cost_unit * ones, np.inf * ones, entries)
        return bool(len(rows))

    def solve(self) -> tuple[Floats, Duals] | None:
        """Values for all the model's columns, and duals; None if the LP is infeasible."""
        optimum = self.backend.solve()
        if optimum is None:
            return None
        values = np.zeros(self.model.column_count)
        values[self.columns] = optimum.values[: len(self.columns)]
        duals = np.nan_to_num(optimum.duals, posinf=0, neginf=0)
        duals = np.where(duals * self.senses < 0, 0, duals) * self.cost_unit
        return values, Duals(self.batches, duals)

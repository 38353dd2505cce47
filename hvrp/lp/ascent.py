"""Nearly optimal duals for a large HVRP5 or HVRP6 with split loads, in seconds and with no solver.

Each customer chooses one entering arc, and one a or b. Priced by any duals, the cheapest choices
give a bound. With a soft minimum in place of the minimum, that bound is smooth in the duals, and
L-BFGS climbs it. Each pass works on a few candidate columns, then prices all, and sharpens.
"""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from hvrp.lp.restricted import Duals, Restricted
from hvrp.model.pools import Pool
from hvrp.problem.radial import radial_bound
from hvrp.runtime import clock
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.deadline import Deadline

# The softness of the minimum in each pass, as a share of the cost of a customer.
SOFTNESS = 0.1 * 0.7 ** np.arange(14)
STEPS, MEMORY, STEPS_PER_SCALING, TRIES = 200, 10, 50, 12
CHEAPEST = 3  # So many arcs into and out of each node, of each type, are candidates.
NEARLY_FREE = 0.03  # The solver also gets the columns below this share of the cost of a customer.
MOST_NEARLY_FREE = 4  # For each row, since ties may make all of them so.
UNUSED, USED = 1e-9, 0.02


class Ascent:
    """Works on the rows that `lp` holds. The first are those of `pools`."""

    def __init__(self, lp: Restricted, pools: Sequence[Pool], deadline: Deadline) -> None:
        self._lp, self._deadline = lp, deadline
        self._model = model = lp.model
        equations = np.repeat([pool.family.number or 0 for pool in pools], list(map(len, pools)))
        self._one_type, self._enter = (np.flatnonzero(equations == each) for each in (10, 15))
        self._arcs = [block for block in model.blocks if block.is_arc]
        # Which choice each column belongs to: first those of a or b, then those of an arc.
        self._choice = np.concatenate(
            [
                b.index.keys[1] + (model.n - 1) if b.is_arc else b.index.keys[0] - 1
                for b in model.blocks
            ]
        )
        self._no_arcs = np.arange(self._arcs[0].columns.start)
        from_depot = np.flatnonzero(model.AK.keys[0] == 0)
        self._always = np.concatenate(
            [self._no_arcs, *(block.columns.start + from_depot for block in self._arcs)]
        )
        radial = (radial_bound(model.problem) - model.problem.lone_cost) / model.n
        self._unit = radial if 0 < radial < np.inf else model.problem.cost_scale
        self._duals, self._used = np.empty(0), self._always
        self.reduced = model.costs

    def climb(self, softness: float) -> tuple[Floats, Duals]:
        """One pass. Gives rough values for all columns, and duals that go with `reduced`."""
        lp, model = self._lp, self._model
        columns = np.unique(np.concatenate([self._always, self._used, self._cheapest_arcs()]))
        columns = columns[np.argsort(self._choice[columns], kind="stable")]
        smooth = _Smooth(lp, columns, self._choice[columns], softness * self._unit)
        start = np.pad(self._duals, (0, len(lp.senses) - len(self._duals)))
        self._duals, _, _, shares = _maximise(smooth, start, lp.senses, self._deadline)
        self._used = columns[shares > UNUSED]

        self.reduced = Duals(lp.batches, self._duals).reduced_costs(model)
        self._deadline.check()
        # (10) and (15) say that each choice is made once, so they can take over its least cost.
        least = np.full(2 * model.n, np.inf)
        np.minimum.at(least, self._choice, self.reduced)
        self.reduced -= least[self._choice]
        duals = self._duals.copy()
        duals[self._one_type] += least[: model.n] + least[model.n :]
        duals[self._enter] += least[model.n - 1 + model.NK.keys[0]]
        values = np.zeros(model.column_count)
        values[columns] = np.where(shares > USED, shares, 0)
        return values, Duals(lp.batches, duals)

    def promising_columns(self) -> Ints:
        cheap = np.flatnonzero(self.reduced < NEARLY_FREE * self._unit)
        cheap = cheap[np.argsort(self.reduced[cheap])[: MOST_NEARLY_FREE * len(self._duals)]]
        return np.unique(np.concatenate([self._no_arcs, cheap, self._cheapest_arcs()]))

    def _cheapest_arcs(self) -> Ints:
        positions, count = self._model.AK.positions, min(CHEAPEST, self._model.n)
        light, heavy = (self.reduced[block.span] for block in self._arcs)
        cheaper = np.full(len(light) + 1, np.inf, dtype=np.float32)  # The last is for no arc.
        np.minimum(light, heavy, out=cheaper[:-1])
        found = []
        for of_type in positions.transpose(2, 0, 1):
            self._deadline.check()
            costs = cheaper[of_type]
            for table, arcs in ((costs, of_type), (costs.T.copy(), of_type.T)):
                best = np.take_along_axis(arcs, table.argpartition(count)[:, :count], axis=1)
                found += [block.columns.start + best[best >= 0] for block in self._arcs]
        return np.concatenate(found)


class _Place(NamedTuple):
    duals: Floats
    height: float
    slope: Floats
    shares: Floats  # Of each column in its choice.


class _Smooth:
    """The smoothed bound on some columns, which are sorted by their choice."""

    def __init__(self, lp: Restricted, columns: Ints, choices: Ints, softness: float) -> None:
        row, column, value = lp.entries_on(columns)
        self._rows = csr_array((value, (row, column)), shape=(len(lp.senses), len(columns)))
        self.entries = len(value)
        self._columns, self._squares = self._rows.T.tocsr(), self._rows.power(2)
        largest = self._squares.max(axis=1).toarray().ravel()
        self._least_curvature = 0.01 * np.where(largest > 0, largest, 1)
        self._right_sides = np.concatenate([batch.right_sides for batch in lp.batches])
        self._costs, self._softness = lp.model.costs[columns], softness
        self._sizes = np.bincount(choices)
        self._starts = np.cumsum(self._sizes) - self._sizes

    def at(self, duals: Floats) -> _Place:
        reduced = self._costs - self._columns @ duals
        least = np.minimum.reduceat(reduced, self._starts)
        shares = np.exp(((np.repeat(least, self._sizes) - reduced) / self._softness).clip(min=-40))
        sums = np.add.reduceat(shares, self._starts)
        shares /= np.repeat(sums, self._sizes)
        height = _dot(duals, self._right_sides) + (least - self._softness * np.log(sums)).sum()
        return _Place(duals, height, self._right_sides - self._rows @ shares, shares)

    def scaling(self, place: _Place) -> Floats:
        """About the inverse of the curvature along each dual."""
        return np.asarray(self._softness / (self._squares @ place.shares + self._least_curvature))


def _maximise(smooth: _Smooth, start: Floats, senses: Ints, deadline: Deadline) -> _Place:
    """L-BFGS that keeps each dual's sign. SciPy's cannot change the scaling on the way."""
    here = smooth.at(start)
    history: deque[tuple[Floats, Floats, float]] = deque(maxlen=MEMORY)
    for step in range(STEPS):
        deadline.count(clock.CALL + clock.ARRAY_ENTRY * smooth.entries)
        deadline.check()
        if step % STEPS_PER_SCALING == 0:
            scaling = smooth.scaling(here)
        is_free = (here.duals != 0) | (here.slope * senses >= 0)
        direction = is_free * _direction(here.slope * is_free, scaling, history)
        for attempt in range(TRIES):
            duals = here.duals + direction * 0.3**attempt
            there = smooth.at(np.where(duals * senses < 0, 0, duals))
            if there.height > here.height:
                break
        else:
            if not history:
                break
            history.clear()
            continue
        move, bend = there.duals - here.duals, here.slope - there.slope
        if (curvature := _dot(move, bend)) > 1e-12 * abs(there.height):
            history.append((move, bend, curvature))
        here = there
    return here


def _direction(
    slope: Floats, scaling: Floats, history: Sequence[tuple[Floats, Floats, float]]
) -> Floats:
    if not history:
        return 0.3 * scaling * slope
    weights = []
    for move, bend, curvature in reversed(history):
        weights.append(_dot(move, slope) / curvature)
        slope -= weights[-1] * bend
    _, bend, curvature = history[-1]
    direction = slope * scaling * (curvature / _dot(bend, scaling * bend))
    for move, bend, curvature in history:
        direction += (weights.pop() - _dot(bend, direction) / curvature) * move
    return direction


def _dot(first: Floats, second: Floats) -> float:
    """Not by BLAS, whose threads would take other cores, and stall on a busy machine."""
    return float(np.einsum("i,i", first, second))

"""The LP over the routes found so far."""

from typing import NamedTuple

import numpy as np

from hvrp.lp.highs import Highs
from hvrp.model.algebra import Entries
from hvrp.problem.preprocess import Reduced
from hvrp.routes.columns import Columns
from hvrp.routes.rows import RouteRows
from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import SolverError

PRIMAL_SIMPLEX, DUAL_SIMPLEX = 4, 1
MOST_COLUMNS, KEPT_COLUMNS = 2500, 1200


class Answer(NamedTuple):
    """A solution of the master. It stays valid when the master changes."""

    cost: float
    used: Columns
    amounts: Floats
    is_artificial: bool
    rows: RouteRows
    duals: Floats

    @property
    def fleet(self) -> Floats:
        return np.bincount(self.used.types, self.amounts, self.rows.weights.shape[1]).astype(float)

    @property
    def dual_value(self) -> float:
        """Any solution costs at least this, plus the reduced costs of its routes."""
        sides = np.where(self.duals > 0, self.rows.lowers, self.rows.uppers)
        return float(self.duals[self.duals != 0] @ sides[self.duals != 0])


class Master:
    """Artificial columns keep it feasible: one for each basic row, and one for all the cuts."""

    def __init__(self, problem: Reduced, deadline: Deadline, penalty: float) -> None:
        self.problem, self.penalty = problem, penalty
        self.rows, self.columns = RouteRows.basic(problem), Columns.of([])
        self.basic = self.rows.size
        self._artificials = self.basic + 1
        self._idle = np.zeros(self.basic, dtype=np.int64)
        self._lp = Highs(deadline)
        self._lp.add_ranged_rows(self.rows.lowers, self.rows.uppers, Entries.empty())
        self._add(np.full(self._artificials, penalty), np.eye(self.basic, self._artificials))

    def add_columns(self, columns: Columns) -> None:
        self._add(columns.costs(self.problem), self.rows.coefficients(columns))
        self.columns = Columns.joined([self.columns, columns])
        self._lp.set(simplex_strategy=PRIMAL_SIMPLEX)

    def add_cuts(self, cuts: RouteRows) -> None:
        artificial = np.zeros((cuts.size, self._artificials))
        artificial[:, -1] = cuts.lowers.clip(min=0)
        matrix = np.hstack([artificial, cuts.coefficients(self.columns)])
        self._lp.add_ranged_rows(cuts.lowers, cuts.uppers, Entries.of_matrix(matrix))
        self.rows = RouteRows.joined([self.rows, cuts])
        self._idle = np.concatenate([self._idle, np.zeros(cuts.size, dtype=np.int64)])
        self._lp.set(simplex_strategy=DUAL_SIMPLEX)

    def limit_fleet(self, fewest: Ints, most: Ints) -> None:
        places = self.problem.customer_count + np.arange(len(most))
        lowers, uppers = self.rows.lowers.copy(), self.rows.uppers.copy()
        lowers[places], uppers[places] = fewest, most
        self.rows = self.rows._replace(lowers=lowers, uppers=uppers)
        for place in places.tolist():
            self._lp.highs.changeRowBounds(place, lowers[place], uppers[place])
        self._lp.set(simplex_strategy=DUAL_SIMPLEX)

    def raise_penalty(self) -> None:
        self.penalty *= 10
        places = np.arange(self._artificials, dtype=np.int32)
        self._lp.highs.changeColsCost(len(places), places, np.full(len(places), self.penalty))

    def solve(self) -> Answer:
        optimum = self._lp.solve()
        if optimum is None:
            raise SolverError("HiGHS calls the master problem infeasible, which it cannot be")
        amounts, duals = optimum.values[self._artificials :], optimum.duals
        # A dual that points to a side that the row does not have is noise.
        duals[np.isinf(np.where(duals > 0, self.rows.lowers, self.rows.uppers))] = 0
        used = amounts > 1e-7
        is_artificial = bool(optimum.values[: self._artificials].max() > 1e-7)
        cost = self._lp.highs.getObjectiveValue()
        return Answer(cost, self.columns[used], amounts[used], is_artificial, self.rows, duals)

    def drop_costly_columns(self) -> None:
        """Call right after `solve`. Pricing finds again what is needed later."""
        if len(self.columns) > MOST_COLUMNS:
            reduced = np.array(self._lp.highs.getSolution().col_dual)[self._artificials :]
            self.drop_columns(reduced > max(np.sort(reduced)[KEPT_COLUMNS], 1e-6))

    def drop_columns(self, dropped: Flags) -> None:
        places = self._artificials + np.flatnonzero(dropped).astype(np.int32)
        self._lp.highs.deleteCols(len(places), places)
        self.columns = self.columns[~dropped]

    def drop_idle_cuts(self, answer: Answer, patience: int) -> None:
        """Drop the cuts that were slack in so many answers running."""
        activity = self.rows.coefficients(answer.used) @ answer.amounts
        is_slack = np.minimum(activity - self.rows.lowers, self.rows.uppers - activity) > 1e-6
        self._idle = np.where(is_slack | (answer.duals == 0), self._idle + 1, 0)
        self.drop_cuts((self._idle >= patience) & (is_slack | (self._idle > 2 * patience)))

    def drop_cuts(self, dropped: Flags) -> None:
        dropped = dropped & (np.arange(len(dropped)) >= self.basic)
        places = np.flatnonzero(dropped).astype(np.int32)
        self._lp.highs.deleteRows(len(places), places)
        self.rows, self._idle = self.rows.take(~dropped), self._idle[~dropped]

    def _add(self, costs: Floats, matrix: Floats) -> None:
        self._lp.add_columns(costs, np.full(len(costs), np.inf), Entries.of_matrix(matrix))

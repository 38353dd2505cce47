"""The LP over the routes found so far."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import highspy
import numpy as np

from hvrp.lp.highs import Highs
from hvrp.model.algebra import Entries
from hvrp.problem.preprocess import Reduced
from hvrp.routes.columns import Columns
from hvrp.routes.rows import RouteRows, Row
from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import SolverError

PRIMAL_SIMPLEX, DUAL_SIMPLEX, DEVEX = 4, 1, 1
STATUSES = [highspy.HighsBasisStatus(value) for value in range(5)]
AT_LOWER, BASIC = 0, 1
ZERO = 1e-7
# A dual may fall out of the box, if that saves visiting its customer so much more than once.
SURPLUS = 0.2


class BoxStep(NamedTuple):
    """Box-step stabilisation: limits on the duals, which steady them and keep the LP feasible.

    Those of the customers stay within `width` of `centre`, relatively; the others below `penalty`.
    """

    centre: Floats
    width: float
    penalty: float


class Basis(NamedTuple):
    routes: Ints
    rows: Ints


@dataclass(frozen=True, eq=False)
class MasterSolution:
    """A solution of the master. It stays valid when the master changes."""

    cost: float
    used: Columns
    amounts: Floats
    uses_artificials: bool  # If so, the box binds and the routes do not meet the rows.
    rows: RouteRows
    duals: Floats

    @cached_property
    def fleet(self) -> Floats:
        return np.bincount(self.used.types, self.amounts, len(self.rows.enumerated)).astype(float)

    @property
    def dual_value(self) -> float:
        """Any solution costs at least this, plus the reduced costs of its routes."""
        sides = np.where(self.duals > 0, self.rows.lowers, self.rows.uppers)
        return float(self.duals[self.duals != 0] @ sides[self.duals != 0])

    def lagrangian_bound(self, types: Sequence[int], least: Floats) -> float:
        """Valid for any duals, if no route of these types has a reduced cost below `least`."""
        by_type = least @ self.rows.most_vehicles[types]
        return self.dual_value + float(max(by_type, least.min(initial=0) * self.rows.customers))


class Master:
    """The restricted master problem.

    Artificial columns make the box: two for each customer, one for each type, and one for all cuts.
    """

    def __init__(
        self,
        problem: Reduced,
        deadline: Deadline,
        rows: RouteRows,
        columns: Columns,
        box: BoxStep,
        basis: Basis | None = None,
    ) -> None:
        # A copy, so that the rows of a waiting node do not keep our large caches.
        self.problem, self.rows, self.box = problem, replace(rows), box
        self.columns = Columns.of([])
        customers, types = np.arange(rows.customers), len(rows.enumerated)
        self._first = 2 * rows.customers + types + 1
        self._idle = np.zeros(len(rows), dtype=np.int64)
        self._lp = Highs(deadline)
        self._lp.set(simplex_dual_edge_weight_strategy=DEVEX, simplex_scale_strategy=0)
        self._lp.add_ranged_rows(rows.lowers, rows.uppers, Entries.empty())
        others = np.arange(rows.customers, len(rows))
        artificial = Entries(
            np.concatenate([customers, customers, others]),
            np.arange(len(rows) + rows.customers).clip(max=self._first - 1),
            np.concatenate(
                [
                    customers * 0 + 1,
                    customers * 0 - 1,
                    [1] * types,
                    rows.lowers[others[types:]].clip(min=0),
                ]
            ),
        )
        uppers = np.full(self._first, np.inf)
        uppers[rows.customers : 2 * rows.customers] = SURPLUS
        self._lp.add_columns(self._box_costs(), uppers, artificial)
        self.add_columns(columns)
        self._lp.set(simplex_strategy=DUAL_SIMPLEX)
        if basis:
            self._set_basis(basis)

    def solve(self) -> MasterSolution:
        optimum = self._lp.solve()
        if optimum is None:
            raise SolverError("HiGHS calls the master problem infeasible, which it cannot be")
        amounts, duals = optimum.values[self._first :], optimum.duals
        # A dual that points to a side that the row does not have is noise.
        duals[np.isinf(np.where(duals > 0, self.rows.lowers, self.rows.uppers))] = 0
        duals[abs(duals) < 1e-10] = 0
        used, uses_artificials = amounts > ZERO, bool(optimum.values[: self._first].max() > ZERO)
        cost = self._lp.highs.getObjectiveValue()
        return MasterSolution(
            cost, self.columns[used], amounts[used], uses_artificials, self.rows, duals
        )

    @property
    def work(self) -> float:
        """The counted work of the latest solve."""
        return self._lp.work

    def basis(self) -> Basis:
        found = self._lp.highs.getBasis()
        routes, rows = found.col_status[self._first :], found.row_status
        return Basis(
            *(np.array([each.value for each in part], dtype=np.int8) for part in (routes, rows))
        )

    def set_box(self, box: BoxStep) -> None:
        self.box = box
        places = np.arange(self._first, dtype=np.int32)
        self._lp.highs.changeColsCost(self._first, places, self._box_costs())
        self._lp.set(simplex_strategy=PRIMAL_SIMPLEX)

    def widen_box(self, solution: MasterSolution, growth: float) -> None:
        """Centre the box on the solution's duals, and give them more room."""
        centre, width, penalty = self.box
        moved, others = np.split(solution.duals, [len(centre)])
        pressure = max(
            abs(others).max(), others.clip(min=0) @ solution.rows.lowers[len(centre) :].clip(min=0)
        )
        penalty = max(penalty, float(abs(moved).sum()), 2 * float(pressure))
        self.set_box(BoxStep(moved, min(growth * width, 2.0), penalty))

    def add_columns(self, columns: Columns) -> None:
        entries = Entries.of_matrix(self.rows.coefficients(columns))
        self._lp.add_columns(
            columns.costs(self.problem),
            np.full(len(columns), np.inf),
            Entries(entries.column, entries.row, entries.value),
        )
        self.columns = Columns.joined([self.columns, columns])
        self._lp.set(simplex_strategy=PRIMAL_SIMPLEX)

    def ban(self, banned: Flags, upper: float = 0.0) -> None:
        """Hold routes at 0. Unlike dropping them, that keeps the basis."""
        places = self._first + np.flatnonzero(banned).astype(np.int32)
        count = len(places)
        self._lp.highs.changeColsBounds(count, places, np.zeros(count), np.full(count, upper))
        self._lp.set(simplex_strategy=DUAL_SIMPLEX)

    def drop_routes(self, dropped: Flags) -> None:
        """Those in the basis leave it first, by the dual simplex method."""
        if dropped.any():
            self.ban(dropped)
            self._lp.solve()
            self._drop_columns(dropped)

    def _drop_columns(self, dropped: Flags) -> None:
        places = self._first + np.flatnonzero(dropped).astype(np.int32)
        self._lp.highs.deleteCols(len(places), places)
        self.columns = self.columns[~dropped]

    def drop_costly_columns(self, kept: int) -> None:
        """Call right after `solve`. Pricing finds again what is needed later."""
        if len(self.columns) > 1.5 * kept:
            reduced = np.array(self._lp.highs.getSolution().col_dual)[self._first :]
            self._drop_columns(reduced > max(np.sort(reduced)[kept], 10 * ZERO))

    def add_cuts(self, cuts: Sequence[Row]) -> None:
        new, customers = self.rows.having(cuts), self.rows.customers
        lowers = new.lowers[customers:]
        matrix = np.vstack([lowers.clip(min=0), new.coefficients(self.columns)[:, customers:]])
        entries = Entries.of_matrix(matrix.T)
        entries = entries._replace(column=entries.column + self._first - 1)
        self._lp.add_ranged_rows(lowers, new.uppers[customers:], entries)
        self.rows = self.rows.having([*self.rows.others, *cuts])
        self._idle = np.concatenate([self._idle, np.zeros(len(cuts), dtype=np.int64)])
        self._lp.set(simplex_strategy=DUAL_SIMPLEX)

    def drop_idle_cuts(self, patience: int) -> None:
        """Call right after `solve`. Drops the cuts that were not needed so many times running."""
        self._idle = np.where(self.basis().rows == BASIC, self._idle + 1, 0)
        self.drop_cuts(self._idle >= patience)

    def drop_cuts(self, dropped: Flags) -> None:
        dropped = dropped & [*[False] * self.rows.customers, *(r.is_cut for r in self.rows.others)]
        if dropped.any():
            places = np.flatnonzero(dropped).astype(np.int32)
            self._lp.highs.deleteRows(len(places), places)
            kept = np.flatnonzero(~dropped[self.rows.customers :])
            self.rows = self.rows.having([self.rows.others[place] for place in kept])
            self._idle = self._idle[~dropped]

    def trial(self, banned: Flags, rows: RouteRows, pivots: int) -> float:
        """Estimate the LP's value without some routes, and with the fleet's limits in `rows`."""
        highs = self._lp.highs
        start = highs.getBasis()
        self.ban(banned)
        self._limit_fleet(rows)
        value = self._lp.value_after(pivots)
        self._limit_fleet(self.rows)
        self.ban(banned, np.inf)
        highs.setBasis(start)
        return value

    def _limit_fleet(self, rows: RouteRows) -> None:
        for place in range(rows.customers, rows.customers + len(rows.enumerated)):
            self._lp.highs.changeRowBounds(place, rows.lowers[place], rows.uppers[place])

    def _box_costs(self) -> Floats:
        centre, width, penalty = self.box
        reach = width * (abs(centre) + abs(centre).mean() + 1) / 2
        return np.concatenate(
            [centre + reach, reach - centre, [penalty] * (self._first - 2 * len(centre))]
        )

    def _set_basis(self, basis: Basis) -> None:
        stated = highspy.HighsBasis()
        routes = np.pad(basis.routes, (self._first, len(self.columns) - len(basis.routes)))
        rows = np.pad(basis.rows, (0, len(self.rows) - len(basis.rows)), constant_values=BASIC)
        stated.col_status = [STATUSES[each] for each in routes.tolist()]
        stated.row_status = [STATUSES[each] for each in rows.tolist()]
        stated.valid = stated.alien = True  # HiGHS mends it, if it is not quite a basis.
        self._lp.highs.setBasis(stated)

"""Nearly optimal duals for the root, long before the simplex method would have them.

This is column generation with a proximal step in place of the LP. The duals rise where customers
are not served, and Hildreth's method projects them back, one route at a time, until no known route
has a negative reduced cost. They move little in each step, so pricing finds useful routes.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hvrp.problem.preprocess import Reduced
from hvrp.routes.columns import Columns
from hvrp.routes.master import MasterSolution
from hvrp.routes.rows import RouteRows, Row
from hvrp.runtime import clock
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.compiled import compiled, inner
from hvrp.runtime.deadline import Deadline

# A row on the fleet resists a change of one route this much, relative to the route's customers.
FLEET_STIFFNESS = 0.2
LOWERING_SWEEPS = 20


class _Fleet(NamedTuple):
    """The rows on the numbers of vehicles."""

    weights: Floats  # For each type and row.
    lowers: Floats
    uppers: Floats
    steps: Floats
    free: Floats  # What each dual would be if it had no sign to keep, less its row's side.
    duals: Floats


class DualAscent:
    """Holds routes, their amounts, and the duals. All rows but the customers' are on the fleet."""

    def __init__(
        self, problem: Reduced, deadline: Deadline, rows: RouteRows, routes: Columns, duals: Floats
    ) -> None:
        self._problem, self._deadline, self.rows = problem, deadline, rows
        self.duals = np.pad(duals, (0, len(rows) - len(duals)))
        self.routes, self._random = Columns.of([]), np.random.default_rng(0)
        self._costs, self._amounts, self._reduced = np.zeros((3, 0))
        self.add(routes)

    def add(self, routes: Columns) -> None:
        self.routes = Columns.joined([self.routes, routes])
        self._costs = np.append(self._costs, routes.costs(self._problem))
        self._amounts = np.pad(self._amounts, (0, len(routes)))
        self._reduced = np.pad(self._reduced, (0, len(routes)))

    def add_row(self, row: Row) -> None:
        self.rows, self.duals = self.rows.having([*self.rows.others, row]), np.append(self.duals, 0)

    def keep(self, count: int) -> None:
        """Forget the routes with the highest reduced costs."""
        if len(self.routes) > 1.2 * count:
            merits = np.where(self._amounts > 0, -np.inf, self._reduced)
            kept = np.sort(np.argsort(merits, kind="stable")[:count])
            self.routes, self._costs = self.routes[kept], self._costs[kept]
            self._amounts, self._reduced = self._amounts[kept], self._reduced[kept]

    def step(self, size: float, sweeps: int) -> MasterSolution:
        """Move the duals. One whose customer is in no route rises by `size` of itself."""
        self.duals = self._project(self.duals, self._costs, self._amounts, size, sweeps)
        return self._solution(self.duals)

    def lowered(
        self, solution: MasterSolution, margin: float, *, shrinks: bool = False
    ) -> MasterSolution:
        """Lower the customers' duals until each known route has `margin` of its cost left.

        `shrinks` first takes that share off all the duals.
        """
        duals, amounts = solution.duals * (1 - margin * shrinks), np.zeros(len(self.routes))
        duals = np.pad(duals, (0, len(self.rows) - len(duals)))
        lower = self._project(duals, self._costs * (1 - margin), amounts, 0.0, LOWERING_SWEEPS)
        count = self.rows.customers
        return self._solution(np.append(np.minimum(lower, duals)[:count], duals[count:]))

    def _solution(self, duals: Floats) -> MasterSolution:
        used = self._amounts > 1e-4
        solution = MasterSolution(
            0.0, self.routes[used], self._amounts[used], False, self.rows, duals
        )
        return replace(solution, cost=solution.dual_value)

    def _project(
        self, centre: Floats, costs: Floats, amounts: Floats, size: float, sweeps: int
    ) -> Floats:
        """With the `size` 0 nothing rises, and the fleet's duals stay as they are."""
        rows, routes, rise, size = self.rows, self.routes, float(size > 0), size or 1.0
        of_customers, of_fleet = np.split(centre, [rows.customers])
        steps = np.append(0, size * (abs(of_customers) + abs(of_customers).mean() + 1e-9) / 2)
        visits = np.bincount(
            routes.paths.ravel(), amounts.repeat(routes.paths.shape[1]), len(steps)
        )
        duals = np.append(0, of_customers) + steps * (rise - visits)
        weights = np.ascontiguousarray(rows.entering[2].T)
        per_route = steps[routes.paths[-200:]].sum(axis=1).mean()
        fleet_steps = rise * FLEET_STIFFNESS * per_route / weights.max(axis=0) ** 2
        vehicles = np.bincount(routes.types, amounts, len(weights))
        fleet = _Fleet(
            weights,
            rows.lowers[rows.customers :],
            rows.uppers[rows.customers :].clip(max=1e30),
            fleet_steps,
            of_fleet - fleet_steps * (vehicles @ weights),
            of_fleet.copy(),
        )
        order, counts = self._random.permutation(len(routes)), np.zeros(len(steps))
        arrays = (routes.paths, routes.types, costs, amounts, self._reduced)
        work = _sweep(*arrays, order, np.empty_like(order), duals, steps, counts, fleet, sweeps)
        self._deadline.count(
            clock.CALL + clock.ASCENT_STEP * work + clock.ARRAY_ENTRY * routes.paths.size
        )
        self._deadline.check()
        return np.append(duals[1:], fleet.duals)


@compiled
def _sweep(
    paths: Ints,
    types: Ints,
    costs: Floats,
    amounts: Floats,
    reduced: Floats,
    order: Ints,
    active: Ints,
    duals: Floats,
    steps: Floats,
    counts: Floats,
    fleet: _Fleet,
    sweeps: int,
) -> int:
    """Go over the routes, and mostly over those in use. Returns the steps that it took."""
    work, size = 0, 0
    _move_fleet(fleet, 0, 0.0)
    for sweep in range(sweeps):
        is_full = sweep % 10 == 0
        candidates, size = len(order) if is_full else size, 0 if is_full else size
        for place in range(candidates):
            route = order[place] if is_full else active[(place + sweep * 7919) % size]
            cost, length, k, total = costs[route], 0, types[route], 0.0
            while paths[route, length]:
                cost, length = cost - duals[paths[route, length]], length + 1
            for row in range(len(fleet.duals)):
                cost -= fleet.weights[k, row] * fleet.duals[row]
            reduced[route], work = cost, work + length + len(fleet.duals) + 10
            if cost >= 0 and not amounts[route]:
                continue
            # A route may visit a customer twice, who then counts four times.
            for stop in range(length):
                counts[paths[route, stop]] += 1
            for stop in range(length):
                total += counts[paths[route, stop]] * steps[paths[route, stop]]
            for row in range(len(fleet.duals)):
                total += fleet.weights[k, row] ** 2 * fleet.steps[row] * (fleet.duals[row] != 0)
            change = max(-cost / total, -amounts[route])
            amounts[route] += change
            for stop in range(length):
                duals[paths[route, stop]] -= change * steps[paths[route, stop]]
                counts[paths[route, stop]] = 0
            _move_fleet(fleet, k, change)
            work += 3 * (length + len(fleet.duals))
            if is_full:
                active[size], size = route, size + 1
    return work


@inner
def _move_fleet(fleet: _Fleet, k: int, vehicles: float) -> None:
    for row in range(len(fleet.duals)):
        fleet.free[row] -= fleet.steps[row] * fleet.weights[k, row] * vehicles
        free, step = fleet.free[row], fleet.steps[row]
        fleet.duals[row] = max(free + step * fleet.lowers[row], 0.0) + min(
            free + step * fleet.uppers[row], 0.0
        )

"""The radial bound: a trip costs at least its vehicle and the way to its farthest stop and back.

With demands split at will, the best plan lines all units up, farthest first, and gives each
vehicle the next stretch. This is our reconstruction of the bound of Golden et al. (1984).
"""

from collections.abc import Callable

import numpy as np

from hvrp.problem.distances import round_trips
from hvrp.problem.preprocess import Reduced
from hvrp.runtime.arrays import Floats, ceil_div

# Beyond so many places on the line, or so many vehicles along it, loads are counted coarsely.
MOST_PLACES, MOST_STRETCHES = 100_000, 3_000
# What a search for tolls may spend, in operations on single numbers; a call of NumPy counts too.
EFFORT, CALL, MOST_STEPS = 6_000_000, 2_000, 150
ROUNDING = 1e-12

# Takes a toll on each type's vehicles. Gives the least cost with tolls, and the vehicles used.
Plan = Callable[[Floats], tuple[float, Floats]]


def radial_bound(problem: Reduced) -> float:
    """Return a lower bound, lone customers included; infinite if there is plainly no solution."""
    if not problem.customer_count:
        return problem.lone_cost
    radii = round_trips(problem.distances)
    if problem.obstacle or radii.max() == np.inf or _lacks_room(problem):
        return np.inf
    line, shares = _Line(problem, radii), _Shares(problem, radii)
    free = np.zeros(len(problem.capacities))
    bound = line.plan(free)[0]
    if line.is_coarse or problem.limited.any():
        by_shares, tolls = _best_tolls(problem, shares.plan, free, shares.effort)
        bound = max(bound, by_shares, _best_tolls(problem, line.plan, tolls, line.effort)[0])
    return bound + problem.lone_cost


def _lacks_room(problem: Reduced) -> bool:
    """Whether the larger types cannot hold the orders that are too heavy for the smaller."""
    room, capacities = 0, problem.capacities.tolist()
    for capacity, count, smaller in zip(
        capacities, problem.counts.tolist(), [*capacities[1:], 0], strict=True
    ):
        room += capacity * count
        if int(problem.demands[problem.demands > smaller].sum()) > room:
            return True
    return False


class _Line:
    """Covers the line of demand at least cost. Coarse capacities round up, so the bound holds."""

    def __init__(self, problem: Reduced, radii: Floats) -> None:
        order = np.argsort(-radii, kind="stable")
        ends = np.cumsum(problem.demands[1:][order])
        total, divisor = int(ends[-1]), int(np.gcd.reduce(problem.demands))
        has_tiny_type = total > MOST_STRETCHES * int(problem.capacities[-1])
        unit = max(divisor, -(-total // (MOST_STRETCHES if has_tiny_type else MOST_PLACES)))
        self.is_coarse = unit > divisor
        self._problem, self._steps = problem, ceil_div(problem.capacities, unit)
        places = unit * np.arange(-(-total // unit))
        self._radii = radii[order][np.searchsorted(ends, places, side="right")]
        self.effort = len(places) * (len(self._steps) + 5 * CALL / int(self._steps[-1]))

    def plan(self, tolls: Floats) -> tuple[float, Floats]:
        places, stretch = len(self._radii), int(self._steps[-1])
        fixed, unit = (
            (self._problem.fixed_costs + tolls)[:, None],
            self._problem.unit_costs[:, None],
        )
        rest, best = np.zeros(places + 1), np.zeros(places, dtype=np.int64)
        # No vehicle ends within the stretch where it starts, so a stretch is done in one go.
        for end in range(places, 0, -stretch):
            here = np.arange(max(end - stretch, 0), end)
            after = np.minimum(here + self._steps[:, None], places)
            costs = fixed + unit * self._radii[here] + rest[after]
            rest[here], best[here] = costs.min(axis=0), costs.argmin(axis=0)
        used, place = np.zeros(len(tolls)), 0
        while place < places:
            used[best[place]] += 1
            place += self._steps[best[place]]
        return float(rest[0]), used


class _Shares:
    """Bounds the cost by charging each customer its unrounded share of a full vehicle it fits."""

    def __init__(self, problem: Reduced, radii: Floats) -> None:
        demands = problem.demands[1:, None]
        self._shares = demands / problem.capacities
        trips = problem.fixed_costs + problem.unit_costs * radii[:, None]
        self._trips = np.where(demands <= problem.capacities, trips, np.inf)
        self.effort = self._shares.size + 5.0 * CALL

    def plan(self, tolls: Floats) -> tuple[float, Floats]:
        costs = self._shares * (self._trips + tolls)
        best = costs.argmin(axis=1)
        chosen = np.arange(len(best)), best
        used = np.bincount(best, self._shares[chosen], len(tolls))
        return float(costs[chosen].sum()), used.astype(np.float64)


def _best_tolls(problem: Reduced, plan: Plan, tolls: Floats, effort: float) -> tuple[float, Floats]:
    """Return the best bound and its tolls, which price the counts, found by subgradient steps."""
    best, best_tolls, reach = -np.inf, tolls, 0.2
    for _ in range(int(np.clip(EFFORT / effort, 1, MOST_STEPS))):
        cost, used = plan(tolls)
        bound = cost * (1 - ROUNDING) - float(tolls @ problem.counts)
        reach *= 1.1 if bound > best else 0.8
        if bound > best:
            best, best_tolls = bound, tolls
        excess = (used - problem.counts) * problem.limited
        excess[(tolls == 0) & (excess < 0)] = 0
        if not (abs(excess) > 1e-9).any():
            break
        tolls = np.maximum(tolls + min(reach, 1) * abs(best) * excess / (excess @ excess), 0)
    return best, best_tolls

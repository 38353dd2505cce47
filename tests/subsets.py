"""The optimum of up to about 15 customers, by dynamic programming over bit sets.

It shares no code with the package.
"""

from functools import cache

import numba
import numpy as np

import hvrp

KINDS = ("plane", "asymmetric", "non-metric")


@cache
def medium(seed, variant="fsmf", kind="plane", customers=12):
    """Routes of three to six customers, and a fleet that is tight where it is limited."""
    random = np.random.default_rng([seed, customers])
    points = random.uniform(0, 50, (customers + 1, 2))
    distances = np.hypot(*(points[:, None] - points).T)
    if kind == "asymmetric":
        distances *= random.uniform(0.8, 1.3, distances.shape)
    if kind == "non-metric":
        distances *= (factors := random.uniform(0.4, 1.4, distances.shape)) * factors.T
    demands = random.integers(3, 20, customers)
    fleet = [
        hvrp.VehicleType(
            size + int(random.integers(5)), fixed, unit, int(demands.sum() // 150) + more
        )
        for size, fixed, unit, more in ((24, 12, 1.0, 2), (40, 27, 1.2, 1), (62, 55, 1.5, 1))
    ]
    return hvrp.Instance([0, *demands], distances, fleet).with_variant(variant)


@cache
def best_cost(instance):
    sets = np.arange(2**instance.customer_count)
    loads = (sets[:, None] >> np.arange(instance.customer_count) & 1) @ instance.demands[1:]
    lengths, best = _tours(np.array(instance.distances)), np.where(sets == 0, 0.0, np.inf)
    for kind in instance.vehicle_types:
        costs = np.where(loads <= kind.capacity, kind.fixed_cost + kind.unit_cost * lengths, np.inf)
        for _ in range(1 if kind.count is None else kind.count):
            _add_trips(best if kind.count is None else best.copy(), costs, best)
    return best[-1]


@numba.njit
def _tours(distances):
    n = len(distances) - 1
    paths, tours = np.full((2**n, n), np.inf), np.full(2**n, np.inf)
    for members in range(1, 2**n):
        for last in range(n):
            if members == 1 << last:
                paths[members, last] = distances[0, last + 1]
            elif members >> last & 1:
                for at in range(n):
                    way = paths[members ^ 1 << last, at] + distances[at + 1, last + 1]
                    paths[members, last] = min(paths[members, last], way)
            tours[members] = min(tours[members], paths[members, last] + distances[last + 1, 0])
    return tours


@numba.njit
def _add_trips(before, costs, after):
    """One more trip; any number of them, if `before` is `after`."""
    for members in range(1, len(after)):
        trip = members
        while trip:
            after[members] = min(after[members], before[members ^ trip] + costs[trip])
            trip = (trip - 1) & members

"""Adds edge cases to an instance: forbidden arcs, demands of 0, decimals and extreme figures."""

from dataclasses import replace
from random import Random

import numpy as np

from hvrp.problem.instance import DEMAND_DECIMALS, MAX_DEMAND, MAX_FIGURE, Instance
from hvrp.runtime.arrays import Flags


def with_edge_figures(random: Random, instance: Instance) -> Instance:
    """The instance with one or more of the changes below. It may have no solution."""
    chances = {
        _forbidden_arcs: 0.65,
        _zero_demands: 0.25,
        _decimal_loads: 0.15,
        _extreme_distances: 0.15,
        _extreme_costs: 0.15,
    }
    changes = [change for change, chance in chances.items() if random.random() < chance]
    for change in changes or [_forbidden_arcs]:
        instance = change(random, instance)
    return instance


def _some(random: Random, shape: tuple[int, ...], shares: list[float]) -> Flags:
    """Flags, each of which is set with the same chance, one of `shares`."""
    share = random.choice(shares)
    return np.reshape([random.random() < share for _ in np.ndindex(shape)], shape)


def _forbidden_arcs(random: Random, instance: Instance) -> Instance:
    shape = instance.distances.shape
    forbidden = _some(random, shape, [0, 0.1, 0.2, 0.3, 0.5, 0.7, 1])
    forbidden[0] = _some(random, shape[:1], [0, 0, 0.3, 0.6])
    forbidden[:, 0] = _some(random, shape[:1], [0, 0, 0.3, 0.6])
    start, end = random.sample(range(len(forbidden)), 2)
    forbidden[start, end] = True
    if random.random() < 0.25:
        forbidden |= forbidden.T
    return replace(instance, distances=np.where(forbidden, np.inf, instance.distances))


def _zero_demands(random: Random, instance: Instance) -> Instance:
    is_zero = _some(random, instance.demands.shape, [0, 0, 0.3, 0.3, 0.6, 1])
    is_zero[random.randint(1, instance.customer_count)] = True
    return replace(instance, demands=np.where(is_zero, 0, instance.demands))


def _decimal_loads(random: Random, instance: Instance) -> Instance:
    """Give the loads decimals. The model counts in the last decimal, so its loads get large."""
    largest = MAX_DEMAND // (instance.demands.max() + 1)
    # Beside a demand near the limit, the sixth decimal would be taken for noise.
    unit, extra = random.choice(
        [(0.1, 0), (0.25, 0), (1, 0.5), (1, 1e-6), (largest, 0.5), (largest // 10, 1e-6)]
    )
    demands = unit * instance.demands
    demands[random.randint(1, instance.customer_count)] += extra
    fleet = tuple(
        replace(kind, capacity=unit * kind.capacity + random.choice([0, 0.5]))
        for kind in instance.vehicle_types
    )
    return replace(instance, demands=demands.round(DEMAND_DECIMALS), vehicle_types=fleet)


def _extreme_distances(random: Random, instance: Instance) -> Instance:
    d = instance.distances
    changed = _some(random, d.shape, [0.2, 0.5, 1]) & (d < np.inf)
    return replace(
        instance, distances=np.where(changed, random.choice([0, 0, 1e-3, MAX_FIGURE]), d)
    )


def _extreme_costs(random: Random, instance: Instance) -> Instance:
    unit_costs = random.choice([[0.0], [0.5], [1.0], [MAX_FIGURE], [0.0, 0.5, 3.0, MAX_FIGURE]])
    fleet = tuple(
        replace(
            kind,
            fixed_cost=random.choice([0, 0.5, kind.fixed_cost, kind.fixed_cost, MAX_FIGURE]),
            unit_cost=random.choice(unit_costs),
        )
        for kind in instance.vehicle_types
    )
    return replace(
        instance,
        vehicle_types=fleet,
        fixed_cost_weight=random.choice([0, 0.5, 1, 1, MAX_FIGURE]),
        distance_weight=random.choice([0, 2, 1, 1, MAX_FIGURE]),
    )

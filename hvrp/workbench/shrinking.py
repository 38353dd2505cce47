"""Makes a failing instance smaller, step by step, for as long as it fails."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, combinations, repeat

import numpy as np

from hvrp.problem.instance import Instance, VehicleType
from hvrp.runtime.arrays import Floats
from hvrp.runtime.errors import InputError
from hvrp.workbench.instances import Case

# Trying a case counts as its number of customers, squared.
MOST_WORK = 40_000

Figures = tuple[Floats, Floats, Sequence[VehicleType]]


def shrink(case: Case, fails: Callable[[Case], bool]) -> Case:
    """A failing case that no single step simplifies, unless the allowed work runs out first."""
    work = 0
    while True:
        for simpler in _simpler(case):
            work += simpler.n**2
            if work > MOST_WORK:
                return case
            if fails(simpler):
                case = simpler
                break
        else:
            return case


def _complexity(instance: Instance) -> tuple[float, ...]:
    fleet, q, d = instance.vehicle_types, instance.demands, instance.distances
    return (
        instance.customer_count,
        len(fleet),
        sum(
            (kind.count is not None) + (kind.unit_cost != 1) + (not kind.fixed_cost)
            for kind in fleet
        ),
        (instance.fixed_cost_weight != 1) + (instance.distance_weight != 1),
        (q == 0).sum() + (q % 1 > 0).sum() + sum(kind.capacity % 1 > 0 for kind in fleet),
        q.sum() + sum(kind.capacity for kind in fleet),
        (d != 1).sum(),
        (d != d.round()).sum(),
    )


def _simpler(case: Case) -> Iterator[Case]:
    instance = case.instance
    weights = instance.fixed_cost_weight, instance.distance_weight
    unweighted = (instance.demands, instance.distances, instance.vehicle_types), (1.0, 1.0)
    for figures, (fixed, distance) in chain([unweighted], zip(_changes(instance), repeat(weights))):
        with suppress(InputError):  # The change has left no feasible instance.
            changed = Case(Instance(*figures, fixed_cost_weight=fixed, distance_weight=distance))
            if changed.n and _complexity(changed.instance) < _complexity(instance):
                yield changed


def _changes(instance: Instance) -> Iterator[Figures]:
    """Yield the instance's figures with one simplification each, the largest steps first."""
    q, d, fleet = instance.demands, instance.distances, instance.vehicle_types
    customers, unit = range(1, len(q)), np.eye(len(q))

    def without(i: int, demands: Floats, kinds: Sequence[VehicleType]) -> Figures:
        return np.delete(demands, i), np.delete(np.delete(d, i, 0), i, 1), kinds

    def smaller(by: float, types: int = len(fleet)) -> list[VehicleType]:
        return [replace(t, capacity=t.capacity - by * (k < types)) for k, t in enumerate(fleet)]

    def changed(k: int, *kinds: VehicleType) -> Figures:
        return q, d, [*fleet[:k], *kinds, *fleet[k + 1 :]]

    for i in customers:
        yield without(i, q, fleet)
        yield without(i, q, smaller(q[i]))
    for k, kind in enumerate(fleet):
        yield changed(k)
        yield changed(k, replace(kind, count=None))
    yield q, d, [VehicleType(t.capacity, len(fleet) - k, 1, t.count) for k, t in enumerate(fleet)]
    yield q, np.ones_like(d), fleet
    if (forbidden := d == np.inf).any():
        yield q, np.where(forbidden, d, 1), fleet
    yield q, d.round(), fleet
    if (q[1:] == 0).any():
        yield q.clip(min=np.arange(len(q)) > 0), d, fleet
    if (q % 1).any() or any(t.capacity % 1 for t in fleet):
        whole, capacities, _ = instance.whole_loads()
        kinds = [replace(t, capacity=int(Q)) for t, Q in zip(fleet, capacities, strict=True)]
        yield whole.astype(float), d, kinds
    for divisor in sorted({*q[q > 0].tolist(), 2, 3, 5, 10}, reverse=True):
        for rounded in (np.floor, np.ceil):
            kinds = [replace(t, capacity=rounded(t.capacity / divisor)) for t in fleet]
            yield np.where(q > 0, rounded(q / divisor).clip(min=1), 0), d, kinds
    for i in customers:
        for by in sorted({q[i] - 1, q[i] // 2, 1} - {0, q[i]}, reverse=True):
            for types in range(len(fleet) + 1):
                yield q - by * unit[i], d, smaller(by, types)
    for k, kind in enumerate(fleet):
        for by in (kind.capacity // 2, q[1:].min(), 1):
            yield changed(k, replace(kind, capacity=kind.capacity - by))
    for i, j in combinations(customers, 2):
        yield without(j, q + q[j] * unit[i], fleet)
    for i, j in np.argwhere(forbidden):
        yield q, np.where(np.outer(unit[i], unit[j]), 1, d), fleet

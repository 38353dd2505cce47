"""Loads from a gram to tonnes are beyond the solvers' tolerances. The bound must hold anyway."""

from itertools import product

import numpy as np
import pytest
from support import optimum

import hvrp
from hvrp import VehicleType
from hvrp.lp.highs import Highs


def grams(seed):
    random = np.random.default_rng(seed)
    demands = np.floor(10 ** random.uniform(0, random.choice([7, 9]), 7))
    points = random.integers(0, 100, (8, 2))
    fleet = [
        VehicleType(random.choice(demands) + random.integers(100), random.integers(20, 200), 1, 1)
        for _ in range(2)
    ]
    largest = demands.sum() - seed % 2 * np.median(demands)
    fleet.append(VehicleType(largest, 1000, 1, 1 + seed % 2))
    return hvrp.Instance.from_coordinates(points, [0, *demands], fleet, rounding="nearest")


@pytest.mark.slow
@pytest.mark.parametrize("seed", [13, 20, 25])
@pytest.mark.parametrize("formulation", range(1, 7))
def test_each_bound_is_valid_and_those_called_optimal_agree(seed, formulation):
    instance = grams(seed)
    results = [
        hvrp.bound(instance, formulation, solver=solver, literal=literal)
        for solver, literal in product(["cbc", "highs"], [False, True])
    ]
    best = max(each.lower_bound for each in results if each.bound_from == "lp")
    for result in results:
        assert 0 < result.lower_bound <= optimum(instance) + 1e-6
        if result.status == "optimal":
            assert result.lower_bound == pytest.approx(best, rel=2e-5)
        else:
            assert "not the LP's optimum: the loads differ" in result.notes[0]


@pytest.mark.parametrize(
    "lie",
    [
        lambda found: None,
        lambda found: found._replace(duals=found.duals * 1.5),
        lambda found: found._replace(duals=found.duals * 1e18),
        lambda found: found._replace(duals=found.duals * np.nan),
        lambda found: found._replace(values=found.values * 0.9),
    ],
)
def test_a_lie_gives_a_valid_bound_that_is_not_called_optimal(monkeypatch, lie):
    honest = Highs.solve
    monkeypatch.setattr(Highs, "solve", lambda self: (found := honest(self)) and lie(found))
    result = hvrp.bound(grams(13), solver="highs")
    assert result.status == "stopped"
    assert 0 < result.lower_bound <= optimum(grams(13))


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_true_infeasibility_is_proved(solver):
    fleet = [VehicleType(7_000_000, 1, count=2)]
    instance = hvrp.Instance([0, *[4_000_000] * 3, 1], np.ones((5, 5)), fleet)
    assert hvrp.bound(instance, solver=solver).status == "infeasible"

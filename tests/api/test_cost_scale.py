"""Costs of 0, tiny ones and prohibitive ones side by side, against brute force."""

import numpy as np
import pytest
from prohibitive import KINDS, wide_range
from support import optimum

import hvrp
from hvrp.problem.preprocess import preprocess


def exactly(cost):
    """Far less than any detour, even beside 1e12."""
    return pytest.approx(cost, abs=1e-3, rel=4e-14)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_the_search_proves_the_very_optimum(kind, seed):
    instance = wide_range(kind, seed)
    found = hvrp.solve(instance, time_limit=20)
    bound = hvrp.bound(instance, method="routes", time_limit=20)
    assert (found.status, bound.status) == ("optimal", "optimal")
    assert [found.cost, found.lower_bound, bound.lower_bound] == exactly([optimum(instance)] * 3)


@pytest.mark.parametrize(("seed", "formulation"), [(1, 3), (3, 6), (7, 6), (6, "subtour-y")])
@pytest.mark.parametrize("kind", KINDS)
def test_the_integer_programs_find_the_very_optimum(kind, seed, formulation):
    instance = wide_range(kind, seed)
    found = hvrp.solve(instance, formulation=formulation)
    assert (found.status, found.cost) == ("optimal", exactly(optimum(instance)))


@pytest.mark.parametrize("huge", [999_999_999, 1e12])
def test_a_cost_that_nobody_pays_changes_neither_the_cost_scale_nor_the_proof(huge):
    distances = np.random.default_rng(0).integers(1, 50, (7, 7)).astype(float)
    distances[:, 2] = np.inf
    distances[1, 2] = 0
    forbidding, prohibitive = (
        hvrp.Instance([0, 3, 1, 4, 1, 5, 2], each, [hvrp.VehicleType(9, 10)])
        for each in (distances, distances.clip(max=huge))
    )
    found = hvrp.solve(prohibitive, time_limit=20)
    assert (found.status, found.lower_bound) == ("optimal", exactly(optimum(forbidding)))
    assert preprocess(prohibitive).cost_scale == preprocess(forbidding).cost_scale


def test_a_stopped_solve_is_not_optimal_just_because_it_pays_a_prohibitive_cost():
    def interrupt_at_the_first_routes(cost, bound):
        if cost is not None:
            raise KeyboardInterrupt

    instance = wide_range("lone customer who pays", 1)
    found = hvrp.solve(instance, workers=1, watch=interrupt_at_the_first_routes)
    assert found.cost * (1 - 1e-9) < found.lower_bound < optimum(instance) - 1
    assert found.status == "feasible"

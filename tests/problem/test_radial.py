"""The radial bound against brute force and its known values, and as every run's last resort."""

import math

import numpy as np
import pytest
from support import VARIANTS, optimum, tiny

import hvrp
from hvrp import VehicleType
from hvrp.cli import main
from hvrp.problem.preprocess import preprocess
from hvrp.problem.radial import radial_bound

RECONSTRUCTED = (2118.49, 8873.58, 2327.46, 2440.41, 1380.03, 2001.71, 8290.01, 3607.86)


def radial(instance):
    return radial_bound(preprocess(instance))


def star(demands, fleet):
    """Every customer is 10 from the depot, and all are at one place."""
    points = [(0, 0), *[(10, 0)] * len(demands)]
    return hvrp.Instance.from_coordinates(points, [0, *demands], fleet)


@pytest.mark.parametrize(("number", "expected"), list(enumerate(RECONSTRUCTED, 13)))
def test_the_instances_of_table_8(number, expected):
    result = hvrp.bound(hvrp.read_instance(f"golden{number}"), method="radial")
    assert (result.status, result.bound_from) == ("optimal", "radial")
    assert round(result.lower_bound, 2) == expected


@pytest.mark.parametrize("variant", VARIANTS)
def test_it_is_never_above_the_optimum(variant):
    for seed in range(12):
        assert 0 < radial(tiny(seed, variant)) <= optimum(tiny(seed, variant)) + 1e-9


def test_nor_with_forbidden_arcs_and_loads_of_any_magnitude():
    random, finite = np.random.default_rng(0), 0
    for _ in range(30):
        demands = np.floor(10 ** random.uniform(-1, 8.5, 5))
        distances = np.where(random.random((6, 6)) < 0.3, np.inf, random.uniform(1, 99, (6, 6)))
        sizes = [demands.sum(), *(random.choice(demands, 2) + 3)]
        fleet = [VehicleType(q, *random.uniform(0, 9, 2), random.integers(1, 3)) for q in sizes]
        instance = hvrp.Instance([0, *demands], distances, fleet)
        assert radial(instance) <= optimum(instance) * (1 + 1e-12)
        finite += optimum(instance) < math.inf
    assert finite > 10


def test_a_detour_may_be_shorter():
    instance = hvrp.Instance([0, 1, 1], [[0, 1, 50], [50, 0, 1], [1, 50, 0]], [VehicleType(2)])
    assert radial(instance) == 3


def test_counts_raise_it():
    fleet = [VehicleType(2, 0, count=1), VehicleType(2, 100)]
    assert radial(star([1] * 6, fleet)) == pytest.approx(20 + 2 * 120, rel=1e-3)


def test_huge_loads_lose_little():
    instance = star([10**9 - 1, 10**9 - 2] * 50, [VehicleType(2 * 10**9, 5), VehicleType(1, 5)])
    assert radial(instance) == pytest.approx(50 * 25, rel=1e-3)


def test_it_sees_that_whole_orders_lack_room():
    instance = star([2] * 6, [VehicleType(5, count=1), VehicleType(7, count=1)])
    assert radial(instance) == math.inf
    assert hvrp.bound(instance, method="radial").status == "infeasible"


def test_a_finished_lp_keeps_its_own_value():
    instance = hvrp.read_instance("golden14")
    result = hvrp.bound(instance, 1, "base", solver="highs")
    assert result.bound_from == "lp"
    assert result.lower_bound < radial(instance)


@pytest.mark.parametrize("method", ["lp", "cuts", "routes"])
def test_a_stopped_run_has_a_bound(method, capsys):
    main(["bound", "golden20", "--method", method, "--time-limit", "1e-9"])
    printed = capsys.readouterr().out
    assert "bound from   radial" in printed
    assert f"the method {method} stopped before" in printed


@pytest.mark.parametrize("option", [{"solver": "cbc"}, {"families": [24]}, {"formulation": 1}])
def test_it_takes_no_model(option):
    with pytest.raises(hvrp.InputError, match="takes no"):
        hvrp.bound(tiny(0), method="radial", **option)

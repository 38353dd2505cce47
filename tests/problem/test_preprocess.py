import numpy as np
import pytest
from support import lp, optimum, solved_by_pulp

import hvrp
from hvrp import VehicleType
from hvrp.problem.preprocess import preprocess


def make(demands, *fleet):
    return hvrp.Instance([0, *demands], np.full((len(demands) + 1,) * 2, 10), fleet)


def test_the_steps_of_section_2():
    fleet = [VehicleType(*t) for t in ((2, 1), (99, 50), (11, 20), (9, 30), (6, 5))]
    reduced = preprocess(make([3, 6, 9], *fleet))
    assert reduced.capacities.tolist() == [18, 9, 6]
    assert reduced.types.tolist() == [1, 2, 4]
    said = "\n".join(reduced.steps)
    for words in (
        "1: dropped, it fits no",
        "2: capacity capped",
        "3: capacity rounded",
        "4: dropped, dominated",
    ):
        assert words in said


@pytest.mark.parametrize(
    ("larger", "stays"),
    [
        (VehicleType(9, 5), False),
        (VehicleType(9, 5, unit_cost=2), True),
        (VehicleType(9, 5, count=1), True),
    ],
)
def test_only_an_unlimited_type_that_is_no_dearer_dominates(larger, stays):
    assert (0 in preprocess(make([4, 5, 3], VehicleType(6, 5), larger)).types) == stays


def test_a_lone_customer_leaves_but_its_cost_stays():
    instance = make([10, 2, 3], VehicleType(10, 7))
    assert preprocess(instance).nodes.tolist() == [0, 2, 3]
    assert lp(instance, 6, "lifted") == pytest.approx(27 + 37)


def test_a_lone_customer_stays_if_its_vehicle_can_run_out():
    instance = make([10, 10, 2, 3], VehicleType(10, 1, count=1), VehicleType(10, 50))
    assert preprocess(instance).customer_count == 4
    assert solved_by_pulp(hvrp.build_problem(instance, integer=True)) == pytest.approx(
        optimum(instance)
    )


def test_only_lone_customers():
    instance = make([6, 7], VehicleType(8, 3))
    assert lp(instance, 1) == hvrp.solve(instance).cost == optimum(instance) == 46


def test_decimal_demands_add_up_exactly():
    instance = make([0.1, 0.2], VehicleType(0.3, 100))
    assert lp(instance, 6, "lifted") == pytest.approx(130)
    assert hvrp.check(instance, [hvrp.Route(0, (1, 2))]).feasible


@pytest.mark.parametrize(
    ("demands", "distances", "fleet", "message"),
    [
        ([0, 1], np.ones((3, 3)), [VehicleType(2)], "shape"),
        ([1, 1], np.ones((2, 2)), [VehicleType(2)], "the depot"),
        ([0, 1 / 3], np.ones((2, 2)), [VehicleType(2)], "6 decimals"),
        ([0, 1], [[0, np.nan], [1, 0]], [VehicleType(2)], "not a number"),
        ([0, 1], np.ones((2, 2)), [], "no vehicle type"),
        (
            [0, 5, 5],
            np.ones((3, 3)),
            [VehicleType(5, count=1), VehicleType(4)],
            "customers above 4",
        ),
        ([0, *[1] * 1001], None, [VehicleType(2)], "limit of 1,000"),
    ],
)
def test_wrong_arrays(demands, distances, fleet, message):
    with pytest.raises(hvrp.InputError, match=message):
        hvrp.Instance(demands, distances, fleet)


def test_an_instance_cannot_change():
    demands = np.array([0.0, 1.0])
    instance = hvrp.Instance(demands, np.ones((2, 2)), [VehicleType(2)])
    demands[1] = 9
    assert instance.demands[1] == 1
    with pytest.raises(ValueError, match="read-only"):
        instance.demands[1] = 9
    with pytest.raises(AttributeError):
        instance.name = "other"

from dataclasses import replace

import numpy as np
import pytest
from support import VARIANTS, lp, optimum, scattered, solved_by_pulp, tiny, unpackable, without_rows

import hvrp
from hvrp.api.bounds import usable_formulations
from hvrp.cuts import lazy


def assert_proved(instance, cost, **options):
    found = hvrp.solve(instance, **options)
    assert (found.status, found.cost) == ("optimal", pytest.approx(cost, rel=2e-6)), options
    assert found.cost * (1 - 1e-6) <= found.lower_bound <= found.cost
    assert hvrp.check(instance, found.routes) == hvrp.Check(found.cost, ())


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", range(4))
def test_the_default_way_meets_brute_force(seed, variant):
    instance = tiny(seed, variant, customers=8)
    assert_proved(instance, optimum(instance))


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", range(4))
def test_the_integer_programs_meet_brute_force(seed, variant):
    instance = tiny(seed, variant, customers=6)
    numbers = usable_formulations(instance)
    for formulation in (*numbers, "subtour-y", *["subtour-x"] * (2 in numbers)):
        assert_proved(instance, optimum(instance), formulation=formulation)


@pytest.mark.parametrize("formulation", ["subtour-y", "subtour-x"])
@pytest.mark.slow
def test_the_subtour_programs_add_rows_for_large_sets(formulation):
    instance = scattered(1, 8)
    assert_proved(instance, optimum(instance), formulation=formulation)


@pytest.mark.parametrize(
    ("name", "cost"),
    [("golden03", 961.03), ("golden04", 6437.33), ("golden05", 1007.05), ("golden06", 6516.47)],
)
@pytest.mark.slow
def test_the_small_instances_are_proved_whatever_upper_bound_they_carry(name, cost):
    found = hvrp.solve(replace(hvrp.read_instance(name), upper_bound=1.0), time_limit=300)
    assert (found.status, round(found.cost, 2)) == ("optimal", cost)


def test_the_model_in_x_is_wrong_as_printed_and_right_when_mended():
    fleet = [hvrp.VehicleType(12, 100), hvrp.VehicleType(6, 1)]
    instance = hvrp.Instance([0, 6, 6], np.full((3, 3), 10), fleet)
    printed = hvrp.Family("printed", lazy.enough_trips_enter, sizes=[1, 2], each=lambda m: range(2))
    mend = hvrp.Family("mend", lazy.type_carries_on)

    def without_loads(*families):
        full = hvrp.build_problem(instance, 2, "base", families=families, integer=True)
        return solved_by_pulp(without_rows(full, 5, 6, 11))

    assert without_loads(printed) == 20  # A cycle of mixed types.
    assert without_loads(printed, "26:2") == 31  # Both customers on the small vehicle.
    assert without_loads(printed, mend) == optimum(instance) == 42
    assert_proved(instance, 42, formulation="subtour-x")


@pytest.mark.parametrize("formulation", [None, *(*"123456", "subtour-y", "subtour-x")])
def test_an_infeasible_instance(formulation):
    found = hvrp.solve(unpackable(), formulation=formulation)
    assert (found.status, found.cost, found.lower_bound, found.routes) == (
        "infeasible",
        None,
        None,
        (),
    )


@pytest.mark.parametrize("formulation", [None, 6, "subtour-y"])
@pytest.mark.slow
def test_a_stopped_solve_is_not_optimal(formulation):
    found = hvrp.solve(hvrp.read_instance("golden20"), time_limit=2, formulation=formulation)
    assert found.status == ("feasible" if found.routes else "stopped")
    assert (found.lower_bound or 0) <= 4029.61 <= (found.cost or np.inf) + 0.01


@pytest.mark.parametrize("huge", [1e6, 1e9, 1e12])
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_a_prohibitive_cost_does_not_drown_the_others(seed, huge):
    random = np.random.default_rng(seed)
    distances, demands = random.integers(1, 30, (7, 7)) * 1.0, [0, *random.integers(2, 8, 6)]
    fleet = [hvrp.VehicleType(9, 10), hvrp.VehicleType(14, 25), hvrp.VehicleType(20, huge)]
    distances[0, 1] = distances[2, 3] = huge
    instance = hvrp.Instance(demands, distances, fleet[: 2 + seed % 2])
    for formulation in (None, 1, 6, "subtour-y"):
        assert_proved(instance, optimum(instance), formulation=formulation)
    assert lp(instance, 6, method="routes") == pytest.approx(optimum(instance), rel=1e-6)
    milder = hvrp.Instance(
        demands, distances.clip(max=1e5), [*fleet[:2], hvrp.VehicleType(20, 1e5)][: 2 + seed % 2]
    )
    for solver in ("cbc", "highs"):
        assert lp(instance, 6, solver=solver) == pytest.approx(lp(milder, 6), rel=1e-5)


@pytest.mark.parametrize("formulation", [None, *(*"123456", "subtour-y", "subtour-x")])
@pytest.mark.parametrize(
    "demands", [[2500001, *[2500000] * 4], [3000001, 4000000, 2000001, 2000001, 4000000]]
)
def test_a_trip_that_is_barely_too_heavy_is_not_accepted(demands, formulation):
    distances = np.random.default_rng(0).integers(1, 30, (6, 6))
    instance = hvrp.Instance(
        [0, *demands], distances, [hvrp.VehicleType(10**7, 30), hvrp.VehicleType(6 * 10**6, 10)]
    )
    assert_proved(instance, optimum(instance), formulation=formulation)

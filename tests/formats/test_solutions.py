import math

import pytest
import vrplib
from layouts import TEXTS

import hvrp
from hvrp import Route

WITH_3 = 5 + 5 + math.sqrt(2)  # The length of 0, 1, 3, 0.
TO_2 = 2 * math.hypot(6, 8.5)


@pytest.fixture
def check(read, tmp_path):
    def check(text, layout="by-type"):
        instance = read(TEXTS[layout])
        (tmp_path / "a.sol").write_text(text)
        return hvrp.check(instance, hvrp.read_solution(tmp_path / "a.sol", instance).routes)

    return check


@pytest.mark.parametrize(
    ("layout", "text", "cost"),
    [
        ("by-type", "Route #1: 1 3\nRoute #2: 2\n", 20 + WITH_3 + TO_2),
        ("by-type", "Route #1: 1 3\nRoute #2: 2\nVehicle types: 1 2\n", 35 + WITH_3 + 1.5 * TO_2),
        ("by-vehicle", "Route #1: 1 3\nRoute #2: 2\nRoute #3:\n", 35 + WITH_3 + 1.5 * TO_2),
        ("by-type", "Route #1: 1 3\nRoute #2:\nRoute #3: 2\n", 35 + WITH_3 + 1.5 * TO_2),
        # Two small vehicles for three trips: the large one takes the shortest.
        ("by-type", "Route #1: 1\nRoute #2: 2\nRoute #3: 3\n", 45 + 10 + TO_2 + 3 * math.sqrt(2)),
    ],
)
def test_how_routes_get_their_vehicles(check, layout, text, cost):
    checked = check(text, layout)
    assert checked.feasible
    assert checked.cost == pytest.approx(cost)


@pytest.mark.parametrize(
    ("text", "violation"),
    [
        ("Route #1: 1 2 3\n", "load 11 exceeds"),
        ("Route #1: 1 3\n", "customer 2 is not visited"),
        ("Route #1: 1 3\nRoute #2: 2 3\n", "customer 3 is visited 2 times"),
        ("Route #1: 1 3\nRoute #2: 2 4\n", "no customer 4"),
        ("Route #1: 1 3\nRoute #2: 2\nVehicle types: 2 2\n", "used 2 times"),
        ("Route #1: 1 3\nRoute #2: 2\nVehicle types: 0 1\n", "no vehicle type 0"),
    ],
)
def test_violations(check, text, violation):
    assert violation in "; ".join(check(text).violations)


@pytest.mark.parametrize("layout", ["by-type", "by-vehicle"])
def test_what_we_write_is_read_back_by_us_and_by_vrplib(read, tmp_path, layout):
    instance, routes = read(TEXTS[layout]), {Route(1, (2, 1)), Route(0, (3,))}
    hvrp.write_solution(tmp_path / "a.sol", instance, list(routes))
    stored = hvrp.read_solution(tmp_path / "a.sol", instance)
    assert {route for route in stored.routes if route.customers} == routes
    theirs = vrplib.read_solution(tmp_path / "a.sol")
    assert sorted(filter(None, theirs["routes"])) == [[2, 1], [3]]
    assert theirs["cost"] == pytest.approx(hvrp.check(instance, list(routes)).cost)

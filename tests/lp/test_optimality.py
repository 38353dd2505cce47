"""A solver that lies must not get its answer through."""

import numpy as np
import pytest
from support import lp, scattered, unpackable

import hvrp
from hvrp.lp.highs import Highs


def tamper(monkeypatch, change):
    honest = Highs.solve
    monkeypatch.setattr(Highs, "solve", lambda self: change(honest(self)))


@pytest.mark.parametrize("literal", [False, True])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda o: o._replace(values=o.values * 0.99), "violates"),
        (lambda o: o._replace(values=o.values - 0.01), "breaks the bounds"),
        (lambda o: o._replace(duals=o.duals * 0.99), "duals prove only"),
    ],
)
def test_a_wrong_answer_is_refused(monkeypatch, change, message, literal):
    tamper(monkeypatch, change)
    with pytest.raises(hvrp.SolverError, match=message):
        hvrp.bound(scattered(0, 10), solver="highs", literal=literal)


@pytest.mark.parametrize(
    ("name", "nothing", "message"),
    [
        ("violated_rows", [], "violates"),
        ("_promising_columns", np.empty(0, int), "duals prove only"),
    ],
)
def test_rows_and_columns_that_were_left_out_are_checked(monkeypatch, name, nothing, message):
    monkeypatch.setattr(f"hvrp.lp.loop.{name}", lambda *arguments, **options: nothing)
    with pytest.raises(hvrp.SolverError, match=message):
        hvrp.bound(hvrp.read_instance("golden15"), solver="highs")


@pytest.mark.slow
def test_the_bound_of_every_round_is_valid():
    instance, bounds = scattered(1, 40), []
    final = lp(instance, 6, "subtour", literal=True)
    hvrp.bound(instance, progress=lambda _, bound: bounds.append(bound))
    assert bounds[0] < bounds[-1] == pytest.approx(final)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_an_infeasible_restricted_lp_is_widened(solver):
    """One vehicle must join two far clusters, which no arc among the nearest does."""
    points = [(0, 0), *((x + far, 0) for far in (10, 1000) for x in range(8))]
    instance = hvrp.Instance.from_coordinates(
        points, [0, *[1] * 16], [hvrp.VehicleType(16, count=1)]
    )
    assert lp(instance, 6, solver=solver) == pytest.approx(lp(instance, 6, literal=True))


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_an_infeasible_instance_has_no_bound(solver):
    result = hvrp.bound(unpackable(), solver=solver)
    assert (result.status, result.lower_bound) == ("infeasible", None)

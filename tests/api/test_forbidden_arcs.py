"""Forbidden arcs and demands of 0, against brute force."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support import optimum, solved_by_pulp, tiny

import hvrp
from hvrp.model.catalogue import FAMILIES
from hvrp.problem.preprocess import preprocess

INF = math.inf
KINDS = ("forbidden", "weightless", "both")
SEEDS = [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (0, 2, 3, 6))]


@cache
def odd(seed, kind, variant="fsmf"):
    """A tiny instance less some arcs, the depot's too, or some demands. It may be infeasible."""
    instance, random = tiny(seed, variant), np.random.default_rng(seed)
    demands, distances = instance.demands.copy(), instance.distances.copy()
    if kind != "weightless":
        distances[random.random(distances.shape) < 0.2 + seed % 4 / 10] = INF
    if kind != "forbidden":
        demands[1 + random.choice(5, 1 + seed % 3, replace=False)] = 0
    return replace(instance, demands=demands, distances=distances)


def every_family(formulation):
    return [
        family.with_sizes([1, 2, 3, 4]) if family.sizes else family
        for family in FAMILIES
        if formulation in family.formulations
    ]


def assert_solved(instance, **options):
    found, best = hvrp.solve(instance, time_limit=60, **options), optimum(instance)
    if best == INF:
        assert (found.status, found.routes) == ("infeasible", ())
    else:
        assert (found.status, found.cost) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_every_integer_program_gives_the_optimum(seed, kind):
    for program in (*"123456", "subtour-y", "subtour-x"):
        assert_solved(odd(seed, kind), formulation=program)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_no_family_cuts_off_the_optimum(seed, kind):
    instance = odd(seed, kind)
    best = optimum(instance)
    for number in range(1, 7):
        families = every_family(number)
        fast, literal = (
            hvrp.bound(instance, number, "base", families=families, solver="highs", literal=whole)
            for whole in (False, True)
        )
        assert (fast.status, fast.columns) == (literal.status, literal.columns)
        assert fast.lower_bound == pytest.approx(literal.lower_bound)
        if best < INF:
            problem = hvrp.build_problem(instance, number, "base", families=families, integer=True)
            assert solved_by_pulp(problem) == pytest.approx(best)
            assert fast.lower_bound <= best + 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("variant", ["fsmf", "hvrp"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_routes_and_cuts(seed, kind, variant):
    instance = odd(seed, kind, variant)
    best = optimum(instance)
    assert_solved(instance)
    for method in ("lp", "cuts", "routes"):
        result = hvrp.bound(instance, method=method)
        assert best == INF if result.status == "infeasible" else result.lower_bound <= best + 1e-6


def test_the_random_instances_are_of_both_sorts():
    assert {optimum(odd(seed, "forbidden")) < INF for seed in range(12)} == {True, False}


def one_way(**details):
    """The only tour is 0, 1, 2, 0."""
    distances = [[0, 5, INF], [INF, 0, 6], [7, INF, 0]]
    return hvrp.Instance([0, 1, 1], distances, [hvrp.VehicleType(2, 10)], **details)


def test_a_forbidden_arc_has_no_variable():
    names = hvrp.build_problem(one_way(), 3, "base").variablesDict()
    assert {name for name in names if name[0] in "ay"} == {"a_2_0", "y_0_1_0", "y_1_2_0"}


def test_check_rejects_a_forbidden_arc():
    assert hvrp.check(one_way(), [hvrp.Route(0, (1, 2))]) == hvrp.Check(28, ())
    wrong = hvrp.check(one_way(), [hvrp.Route(0, (2, 1))])
    assert (wrong.cost, len(wrong.violations)) == (INF, 3)
    assert wrong.violations[0] == "route 1: the arc from node 0 to node 2 is forbidden"


@pytest.mark.slow
def test_an_arc_stays_forbidden_where_distance_is_free():
    found = hvrp.solve(one_way(distance_weight=0))
    assert (found.cost, found.routes) == (10, (hvrp.Route(0, (1, 2)),))


def test_a_customer_who_is_cut_off_is_named():
    instance = replace(one_way(), vehicle_types=[hvrp.VehicleType(1)])
    for result in (hvrp.bound(instance), hvrp.solve(instance)):
        assert (result.status, result.lower_bound) == ("infeasible", None)
        assert result.notes[0].endswith("from the depot to customer 2")
    with pytest.raises(hvrp.InputError, match="is infeasible"):
        hvrp.build_problem(instance)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_two_customers_behind_one_gate_are_infeasible(solver):
    distances = [[0, 1, INF, INF], [1, 0, 1, 1], [1, INF, 0, INF], [1, INF, INF, 0]]
    instance = hvrp.Instance([0, 1, 1, 1], distances, [hvrp.VehicleType(9)])
    assert preprocess(instance).obstacle is None
    assert hvrp.bound(instance, solver=solver).status == "infeasible"


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_the_only_way_in_may_be_far_from_the_nearest(solver):
    distances = np.random.default_rng(0).uniform(1, 2, (10, 10))
    distances[:, 9] = distances[9, 4] = INF
    distances[4, 9] = 50
    instance = hvrp.Instance([0, *[1] * 9], distances, [hvrp.VehicleType(4)])
    whole = hvrp.bound(instance, 4, solver="highs", literal=True).lower_bound
    assert hvrp.bound(instance, 4, solver=solver).lower_bound == pytest.approx(whole)
    assert whole > 50


def test_loads_with_demands_of_0():
    fleet = [hvrp.VehicleType(7, 2), hvrp.VehicleType(1, 1)]
    reduced = preprocess(hvrp.Instance([0, 0, 4, 0, 6], np.ones((5, 5)), fleet))
    assert (reduced.demands.tolist(), reduced.capacities.tolist()) == ([0, 1, 6, 1, 9], [11, 2])


def test_nobody_has_a_demand():
    instance = hvrp.Instance([0, 0, 0], np.ones((3, 3)), [hvrp.VehicleType(5, 10)])
    assert_solved(instance, formulation=6)

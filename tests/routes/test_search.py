"""No mechanism may lose the optimum. The search runs alone here, with no heuristic to help it."""

import itertools
from collections import Counter
from dataclasses import replace

import pytest
from subsets import KINDS, best_cost, medium
from support import VARIANTS, lp, optimum, scattered, tiny, unpackable

import hvrp
from hvrp.heuristic.annealing import Annealer
from hvrp.problem.incumbent import Incumbent
from hvrp.problem.preprocess import preprocess
from hvrp.routes.parameters import HeuristicLevel, Parameters
from hvrp.routes.search import Search
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.progress import State

# On so few customers, the search of the pools would leave the other mechanisms nothing to do.
USUAL = Parameters(most_labels=50_000, enumeration_labels=20_000, pool_search_routes=0)
POOLS = replace(USUAL, pool_search_routes=30_000, pool_search_shrinkage=1.0, shrinkage=1.0)
NO_SHRINKING = replace(USUAL, fixing_gap=0.0)
NO_FLEET_FIRST = {"worthwhile_fleet_branching": 2.0, "probes": False}
# The parameters that force some mechanisms, and the events that show that they acted.
FORCED = {
    "branching": (
        replace(NO_SHRINKING, patience=0, first_memory=2),
        ["probes", "decision OnFleet", "decision OnEdge", "decision OnType"],
    ),
    "cutting": (
        replace(NO_SHRINKING, patience=9, first_memory=2, **NO_FLEET_FIRST),
        ["wider memory", "capacity cuts", *(f"rank-1 cuts on {size}" for size in (3, 4, 5))],
    ),
    "fixing": (replace(USUAL, fixing_gap=9.0, shrinkage=1.0, most_pool_routes=0), ["fixed arcs"]),
    "enumeration": (
        replace(USUAL, fixing_gap=9.0, shrinkage=1.0, most_pool_routes=40, **NO_FLEET_FIRST),
        ["enumerated types", "enumerated under rank-1 cuts"],
    ),
    "enumeration below edges": (
        replace(
            USUAL, fixing_gap=9.0, shrinkage=1.0, most_pool_routes=25, patience=0, **NO_FLEET_FIRST
        ),
        ["enumerated below an edge"],
    ),
    "pool search": (
        replace(POOLS, fixing_gap=9.0),
        ["finished pools", "solutions from pools"],
    ),
    "pool search under cuts and branching": (
        replace(POOLS, fixing_gap=9.0, most_pool_routes=60, remembered_states=4, **NO_FLEET_FIRST),
        ["finished pools", "enumerated under rank-1 cuts"],
    ),
    "pool search that gives up": (
        replace(POOLS, fixing_gap=9.0, pool_search_steps=1),
        ["unfinished pools"],
    ),
    "dear pricing": (
        replace(POOLS, dear_effort=0.0, shortfall=0.3, most_pool_routes=40, first_memory=2),
        ["dear passes", "reused bounds", "wider memory", "finished pools"],
    ),
    "enumeration that gives up": (
        replace(USUAL, fixing_gap=9.0, most_enumeration_words=60, shrinkage=1.0),
        ["unfinished enumerations", "enumerated types"],
    ),
    "coarse buckets": (replace(USUAL, most_buckets=6, fixing_gap=9.0), ["enumerated types"]),
    "thorough passes": (
        replace(
            USUAL,
            quick_levels=(HeuristicLevel(2, 1, 4),),
            thorough_levels=(HeuristicLevel(4, 2, 8), HeuristicLevel(6, 4, 20)),
        ),
        ["passes of width 2", "passes of width 4"],
    ),
    "dual ascent": (replace(USUAL, simplex_trial=0.0), ["early bounds"]),
    "rough dual ascent": (
        replace(USUAL, simplex_trial=0.0, ascent_levels=(0,), ascent_rounds=2, most_lowerings=1),
        ["rounds"],
    ),
    "little room": (replace(NO_SHRINKING, most_labels=330, **NO_FLEET_FIRST), ["eased pricing"]),
}


def searched(instance, parameters, events, moves=0, workers=1):
    """The final cost and every bound on the way. A few `moves` of annealing make a poor start."""
    problem, bounds = preprocess(instance), []
    state, incumbent = State(on_change=lambda _, bound: bounds.append(bound)), Incumbent(problem)
    if moves:
        Annealer(problem, Deadline(), incumbent, 0).run(moves, 60, (), 0.6)
        events["poor starts"] += incumbent.cost > best_cost(instance) + 1e-6
    deadline = Deadline(120, workers)
    search = Search(problem, problem.cost_scale, deadline, state, incumbent, parameters, events)
    assert deadline.run(*[search.work] * workers)
    return incumbent.cost + problem.lone_cost, bounds, search.obstacle


def assert_proves(instance, parameters, events, **options):
    cost, bounds, obstacle = searched(instance, parameters, events, **options)
    best = best_cost(instance)
    assert max(bounds) <= best * (1 + 1e-9)
    if not (obstacle and parameters.most_labels < 1000):
        assert (cost, max(bounds)) == pytest.approx((best, best), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("mechanism", FORCED)
def test_each_mechanism_acts_and_keeps_the_optimum(mechanism):
    (parameters, signs), events = FORCED[mechanism], Counter()
    for seed, (variant, kind) in enumerate([*itertools.product(VARIANTS, KINDS)] * 2):
        instance = medium(seed, variant, kind, customers=10 + seed % 6)
        assert_proves(instance, parameters, events, moves=(0, 20, 100, 40)[seed % 4])
    assert all(events[sign] for sign in [*signs, "poor starts"]), events


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_workers_share_a_tree(kind, workers):
    assert_proves(medium(1, "hvrp", kind, 11), FORCED["branching"][0], Counter(), workers=workers)


def test_the_two_brute_forces_agree():
    for variant in VARIANTS:
        instance = medium(0, variant, "asymmetric", customers=7)
        assert best_cost(instance) == pytest.approx(optimum(instance))


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", range(8))
def test_the_bound_rises_to_the_optimum_and_never_above(seed, variant):
    instance, bounds = tiny(seed, variant, customers=9), []
    result = hvrp.bound(
        instance, method="routes", progress=lambda _, bound: bounds.append(bound or 0)
    )
    assert max(bounds) <= optimum(instance) * (1 + 1e-9)
    assert (result.status, result.lower_bound) == (
        "optimal",
        pytest.approx(optimum(instance), rel=1e-6),
    )
    cost, _, _ = searched(instance, replace(USUAL, first_memory=2), Counter())
    assert cost == pytest.approx(optimum(instance), rel=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_enumeration_routes_closes_the_gap_without_cuts(seed):
    instance, parameters = scattered(seed, 9), replace(USUAL, patience=0, fixing_gap=9.0)
    assert_proves(instance, parameters, Counter(), moves=20)


def test_a_bound_stays_valid_when_pricing_is_out_of_reach(monkeypatch):
    monkeypatch.setattr("hvrp.routes.search.Parameters", lambda: Parameters(most_labels=8))
    instance = scattered(0, 9)
    result = hvrp.bound(instance, method="routes", time_limit=1.5)
    assert (result.status, result.bound_from) == ("stopped", "lp")
    assert result.lower_bound == pytest.approx(lp(instance, 6, "subtour"))
    assert "exact pricing needs too many labels" in " ".join(result.notes)


def test_an_infeasible_instance():
    assert hvrp.bound(unpackable(), method="routes").status == "infeasible"

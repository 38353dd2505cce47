import itertools

import numpy as np
import pytest
from support import VARIANTS, lp, optimum, scattered, tiny, unpackable

import hvrp
from hvrp import Route
from hvrp.problem.preprocess import preprocess
from hvrp.routes import search
from hvrp.routes.columns import Columns
from hvrp.routes.pricing import pricer as pricing
from hvrp.routes.rows import RouteRows


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", range(8))
def test_the_bound_rises_to_the_optimum_and_never_above(seed, variant, monkeypatch):
    monkeypatch.setattr(pricing, "FIRST_NEIGHBOURS", 2)  # So that routes have cycles.
    instance, bounds = tiny(seed, variant, customers=9), []
    result = hvrp.bound(
        instance, method="routes", progress=lambda _, bound: bounds.append(bound or 0)
    )
    assert max(bounds) <= optimum(instance) * (1 + 1e-9)
    assert (result.status, result.lower_bound) == (
        "optimal",
        pytest.approx(optimum(instance), rel=1e-6),
    )


@pytest.mark.parametrize("seed", range(8))
def test_listing_routes_closes_the_gap_without_cuts(seed, monkeypatch):
    monkeypatch.setattr(search.Search, "_cut", lambda self, answer: False)
    instance = scattered(seed, 9)
    assert lp(instance, 6, method="routes") == pytest.approx(optimum(instance), rel=1e-6)


def random_duals(problem, random):
    """The basic rows, cuts on random sets, and more subset rows than one word of flags holds."""
    nodes, types = len(problem.demands), len(problem.capacities)
    sets = (random.random((5, nodes)) < 0.5) & (np.arange(nodes) > 0)
    triples = np.array(
        [np.isin(range(nodes), random.choice(range(1, nodes), 3, False)) for _ in range(70)]
    )
    memories = triples | (random.random(triples.shape) < 0.5)
    subset_rows = RouteRows(
        triples, memories, np.ones((70, types)), np.full(70, -np.inf), np.ones(70)
    )
    rows = RouteRows.joined(
        [
            RouteRows.basic(problem),
            RouteRows.entering(sets, np.arange(types), np.ones(5)),
            subset_rows,
        ]
    )
    duals = np.where(rows.is_subset_row, -random.random(rows.size), 3 * random.random(rows.size))
    duals[: nodes - 1] = random.uniform(15, 45, nodes - 1)
    return rows, duals


@pytest.mark.parametrize("scale", [1, 10_007])
@pytest.mark.parametrize("seed", range(5))
def test_pricing_and_listing_against_every_route(seed, scale):
    """With large capacities, loads are counted in coarse buckets."""
    random, source = np.random.default_rng(seed), tiny(4 * seed, "fsmfd", customers=6)
    demands = source.demands * scale - (source.demands > 0) * random.integers(0, scale // 9 + 1, 7)
    fleet = [
        hvrp.VehicleType(t.capacity * scale, t.fixed_cost, t.unit_cost)
        for t in source.vehicle_types
    ]
    problem = preprocess(hvrp.Instance(demands, source.distances, fleet))
    rows, duals = random_duals(problem, random)
    types = np.arange(len(problem.capacities))
    every = Columns.of(
        Route(k, order)
        for size in range(1, 7)
        for order in itertools.permutations(range(1, problem.customer_count + 1), size)
        for k in types
        if problem.demands[list(order)].sum() <= problem.capacities[k]
    )
    reduced = every.costs(problem) - duals @ rows.coefficients(every)
    pricer = pricing.Pricer(problem)
    least = [reduced[every.types == k].min(initial=0) for k in types]
    assert min(least) < -1
    assert pricer.price(rows, duals, types, None).least == pytest.approx(least, abs=1e-5)

    def sets_of(columns):
        return {(route.vehicle_type, frozenset(route.customers)) for route in columns.routes()}

    shortest = every.cheapest_orders(problem)
    below = shortest.costs(problem) - duals @ rows.coefficients(shortest) < 5
    listed = sets_of(pricer.list_within(rows, duals, types, 5.0, 10_000))
    assert sets_of(shortest[below]) <= listed <= sets_of(every[reduced < 5])


def test_subset_rows_count_every_second_visit_within_their_memory():
    members, memory = (np.isin(range(6), nodes)[None] for nodes in ([1, 2, 3], [1, 2, 3, 4]))
    row = RouteRows(members, memory, np.ones((1, 1)), np.zeros(1), np.ones(1))
    paths = [(1, 4, 2), (1, 5, 2), (1, 2, 3), (1, 2, 3, 1), (1, 5, 2, 3), (4,)]
    assert row.coefficients(Columns.of(Route(0, path) for path in paths)).tolist() == [
        [1, 0, 1, 2, 1, 0]
    ]


def test_a_bound_stays_valid_when_pricing_is_out_of_reach(monkeypatch):
    monkeypatch.setattr(pricing, "MAX_LABELS", 30)
    instance = scattered(0, 9)
    result = hvrp.bound(instance, method="routes")
    assert result.status == "stopped"
    assert result.lower_bound == pytest.approx(lp(instance, 6, "subtour"))


def test_capacities_too_fine_to_label_are_refused():
    instance = hvrp.Instance([0, 1, 10**8, 10**8], np.ones((4, 4)), [hvrp.VehicleType(10**9)])
    with pytest.raises(hvrp.InputError, match="within memory"):
        hvrp.bound(instance, method="routes")


def test_an_infeasible_instance():
    assert hvrp.bound(unpackable(), method="routes").status == "infeasible"

"""Labelling against every route, under random duals."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from support import tiny

import hvrp
from hvrp import Route
from hvrp.problem.preprocess import preprocess
from hvrp.routes.columns import Columns
from hvrp.routes.node import root
from hvrp.routes.parameters import Parameters
from hvrp.routes.pricing.memory import Memory
from hvrp.routes.pricing.pricer import Pricer, Prices
from hvrp.routes.rank_one import RankOne
from hvrp.routes.rows import Entering, RouteRows
from hvrp.routes.separation.rank_one import LARGER, TRIPLE
from hvrp.runtime.deadline import Deadline

SMALL = Parameters(most_labels=10_000, most_buckets=20)


def random_duals(problem, random):
    """The basic rows, cuts on random sets, and more rank-1 cuts than one word of counters holds."""
    nodes, types = len(problem.demands), len(problem.capacities)
    sets = (random.random((5, nodes)) < 0.5) & (np.arange(nodes) > 0)
    pairs = np.array(list(itertools.combinations(range(1, nodes), 2)))
    cuts = []
    for numerators, denominator in [TRIPLE, *LARGER] * 14:
        customers = tuple(random.choice(range(1, nodes), len(numerators), False).tolist())
        edges = pairs[random.random(len(pairs)) < 0.7]
        levels = random.integers(types, size=len(edges)) * (random.random(len(edges)) < 0.3)
        cuts.append(RankOne(customers, numerators, denominator, np.column_stack([edges, levels])))
    basic = RouteRows.basic(problem)
    rows = basic.having([*basic.others, *(Entering(s, np.arange(types), 1) for s in sets), *cuts])
    duals = np.where(rows.is_rank_one, -random.random(len(rows)), 3 * random.random(len(rows)))
    duals[: nodes - 1] = random.uniform(20, 50, nodes - 1)
    return rows, duals


def wholes(cut, route):
    """The coefficient, by the definition."""
    remembered = {frozenset((i, j)) for i, j, k in cut.edges.tolist() if k <= route.vehicle_type}
    share, parts, count = dict(zip(cut.customers, cut.numerators, strict=True)), 0, 0
    for i, j in itertools.pairwise([0, *route.customers]):
        parts = parts * (frozenset((i, j)) in remembered) + share.get(j, 0)
        count, parts = count + parts // cut.denominator, parts % cut.denominator
    return count


@pytest.mark.parametrize("is_symmetric", [False, True])
@pytest.mark.parametrize("scale", [1, 10_007])
@pytest.mark.parametrize("seed", range(5))
def test_pricing_fixing_and_enumeration_against_every_route(seed, scale, is_symmetric):
    """With large capacities loads fall into coarse buckets, and two customers fill none."""
    random, source = np.random.default_rng(seed), tiny(4 * seed, "fsmfd", customers=6)
    demands = source.demands * scale - (source.demands > 0) * random.integers(0, scale // 9 + 1, 7)
    demands[1:3] = demands[1:3] if scale == 1 else (1, 30)
    fleet = [
        hvrp.VehicleType(t.capacity * scale, t.fixed_cost, t.unit_cost)
        for t in source.vehicle_types
    ]
    distances = (
        np.minimum(source.distances, source.distances.T) if is_symmetric else source.distances
    )
    problem = preprocess(hvrp.Instance(demands, distances, fleet))
    rows, duals = random_duals(problem, random)
    node = root(problem, SMALL, duals[: rows.customers], Columns.of([]))
    pricer, leasts = Pricer(problem, SMALL, Deadline()), []

    def sets_of(columns):
        return {frozenset(route.customers) for route in columns.routes()}

    for k, capacity in enumerate(problem.capacities):
        every = Columns.of(
            Route(k, order)
            for size in range(1, 7)
            for order in itertools.permutations(range(1, problem.customer_count + 1), size)
            if problem.demands[list(order)].sum() <= capacity
        )
        matrix = rows.coefficients(every)
        for place in random.choice(len(every), 5):
            (route,) = every[[place]].routes()
            assert matrix[place, -70:].tolist() == [wholes(cut, route) for cut in rows.others[-70:]]
        reduced = every.costs(problem) - matrix @ duals
        prices = Prices(k, node.arcs[k], node.memory, rows, duals)
        assert pricer.inspect(prices, every) == pytest.approx(reduced)
        priced = pricer.price(prices, 9, None)
        assert priced.least == pytest.approx(reduced.min(initial=0), abs=1e-7)
        assert pricer.inspect(prices, priced.columns) == pytest.approx(priced.reduced_costs)
        leasts.append(priced.least)

        arcs, enumerated = pricer.reduce(prices, 5.0, node.partners, 10_000)
        used = np.zeros_like(arcs)
        used[every[reduced < 5].arcs] = True
        assert (arcs == used & node.arcs[k]).all()
        unforgetting = replace(rows, enumerated=(True,) * len(rows.enumerated))
        needed, allowed = (
            sets_of(each[each.costs(problem) - unforgetting.coefficients(each) @ duals < 5])
            for each in (every.cheapest_orders(problem), every)
        )
        assert needed <= sets_of(enumerated) <= allowed

        together = pricer.reduce(prices, 1e3, np.array([[0], [2], [1], *[[0]] * 4]), 10_000)
        expected = every[every.keep_together(1, 2)].cheapest_orders(problem)
        assert sorted(together.routes.costs(problem)) == pytest.approx(
            sorted(expected.costs(problem))
        )
    assert min(leasts) < -1


@pytest.mark.parametrize("is_symmetric", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_memory_along_edges_forbids_what_pricing_leaves_out(seed, is_symmetric):
    random = np.random.default_rng(seed)
    distances = random.uniform(1, 20, (6, 6))
    distances = np.minimum(distances, distances.T) if is_symmetric else distances
    problem = preprocess(hvrp.Instance([0, *[1] * 5], distances, [hvrp.VehicleType(5)]))
    parameters = replace(SMALL, first_memory=1)
    node = root(problem, parameters, np.ones(5), Columns.of([]))
    duals = np.append(random.uniform(10, 60, 5), np.zeros(len(node.rows) - 5))
    every = Columns.of(
        Route(0, path)
        for size in range(1, 6)
        for path in itertools.product(range(1, 6), repeat=size)
        if all(i != j for i, j in itertools.pairwise(path))
    )
    reduced = every.costs(problem) - node.rows.coefficients(every) @ duals
    pricer, memory, rounds = Pricer(problem, parameters, Deadline()), node.memory, 0
    while memory:
        forbidden = memory.forbids(every)
        assert not forbidden[every.is_elementary].any()
        priced = pricer.price(Prices(0, node.arcs[0], memory, node.rows, duals), 1, None)
        assert priced.least == pytest.approx(reduced[~forbidden].min())
        memory, rounds = memory.widened(priced.columns, 5), rounds + 1
        assert not memory or memory.forbids(priced.columns).all()
    assert rounds > 2
    assert priced.least == pytest.approx(reduced[every.is_elementary].min())


def test_a_cycle_is_remembered_only_along_its_own_edges_in_both_directions():
    memory = Memory.of(np.pad(np.arange(5)[:, None], ((0, 0), (0, 9))))
    paths = [(1, 2, 3, 4, 1), (1, 4, 3, 2, 1), (1, 3, 1), (1, 2, 4, 1), (2, 3, 2)]
    routes = Columns.of(Route(0, path) for path in paths)
    wider = memory.widened(routes[[0]], 9)
    assert wider.forbids(routes).tolist() == [True, True, True, False, False]
    assert not wider.halved().forbids(routes).any()
    assert wider.widened(routes[[0]], 9) is memory.widened(routes[[0]], 1) is None


def test_subset_rows_count_every_second_visit_within_their_memory():
    edges = np.array([(i, j, 0) for i, j in itertools.combinations([1, 2, 3, 4], 2)])
    rows = RouteRows(5, (RankOne((1, 2, 3), (1, 1, 1), 2, edges),), (False,))
    paths = [(1, 4, 2), (1, 5, 2), (1, 2, 3), (1, 2, 3, 1), (1, 5, 2, 3), (4,)]
    matrix = rows.coefficients(Columns.of(Route(0, path) for path in paths))
    assert matrix[:, -1].tolist() == [1, 0, 1, 2, 1, 0]

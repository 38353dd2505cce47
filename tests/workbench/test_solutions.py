"""The enumeration and the dimensions, against brute force."""

import itertools

import numpy as np
import pytest
from scipy.sparse import csr_array
from support import optimum, scattered, tiny, unpackable

import hvrp
from hvrp.model.catalogue import with_constraints
from hvrp.problem.preprocess import preprocess
from hvrp.workbench.dimension import Hull, independent_columns
from hvrp.workbench.instances import Case, random_cases, standard_cases
from hvrp.workbench.solutions import every_solution, some_solutions
from hvrp.workbench.table import Table


def brute_force(problem):
    """Every order of the customers, cut in every way, with every choice of types."""
    n, found = problem.customer_count, set()
    for order in itertools.permutations(range(1, n + 1)):
        for cuts in itertools.product([False, True], repeat=n - 1):
            ends = [0, *(place + 1 for place, cut in enumerate(cuts) if cut), n]
            trips = [order[start:end] for start, end in itertools.pairwise(ends)]
            if any(np.isinf(problem.distances[(0, *trip), (*trip, 0)]).any() for trip in trips):
                continue
            loads = [problem.demands[list(trip)].sum() for trip in trips]
            able = [np.flatnonzero(problem.capacities >= load).tolist() for load in loads]
            for types in itertools.product(*able):
                if all(types.count(k) <= most for k, most in enumerate(problem.counts)):
                    found.add(frozenset(map(hvrp.Route, types, trips)))
    return found


@pytest.mark.parametrize("variant", ["fsmf", "hvrp"])
@pytest.mark.parametrize("seed", range(4))
def test_every_solution_is_listed_once(seed, variant):
    problem = preprocess(tiny(seed, variant, customers=4))
    solutions, expected = every_solution(problem), brute_force(problem)
    assert set(map(frozenset, solutions)) == expected
    assert solutions.count == len(list(solutions)) == len(expected)
    sample = set(map(frozenset, some_solutions(problem, 30)))
    assert sample and sample <= expected


def test_solutions_of_edge_cases_are_listed_once_and_are_feasible():
    for case in itertools.islice(random_cases(4, edge=True), 20):
        expected = brute_force(case.problem)
        assert set(map(frozenset, case.solutions)) == expected
        assert case.solutions.count == len(expected)
        sample = set(map(frozenset, some_solutions(case.problem, 30)))
        assert sample <= expected
        for routes in sample:
            assert hvrp.check(case.instance, [*routes, *case.problem.lone_routes]).feasible


def test_a_case_keeps_its_demands_of_0_and_its_model():
    instance = hvrp.Instance([0, 0, 0, 1.5, 3], np.ones((5, 5)), [hvrp.VehicleType(3.2)])
    case = Case(instance)
    assert case.instance.demands.tolist() == [0, 0, 0, 1.5, 3]
    assert (case.problem.demands.tolist(), case.problem.capacities.tolist()) == (
        [0, 1, 1, 3, 6],
        [8],
    )


def test_an_instance_may_have_no_solution():
    assert list(every_solution(preprocess(unpackable()))) == []


@pytest.mark.parametrize("formulation", range(1, 7))
def test_points_satisfy_the_formulation_and_maxima_are_theirs(formulation):
    large_loads = hvrp.Instance([0, 9001, 7000, 8000], np.ones((4, 4)), [hvrp.VehicleType(17001)])
    edge_cases = itertools.islice(random_cases(4, edge=True), 12)
    for case in [Case(large_loads), *itertools.islice(random_cases(4), 8), *edge_cases]:
        if not case.suits(formulation):
            continue
        table = Table.of(with_constraints(formulation, []), case, formulation)
        model, points = table.model, case.solutions.points(table.model).toarray()
        assert (points @ table.matrix.T <= table.limits + 1e-9).all()
        cheapest = (points @ model.costs).min() + case.problem.lone_cost
        with np.errstate(invalid="ignore"):  # A forbidden arc at a unit cost of 0 is passed over.
            assert cheapest == pytest.approx(optimum(case.instance))
        objectives = np.random.default_rng(0).normal(size=(130, model.column_count))
        maxima = case.solutions.maxima(model, csr_array(objectives))
        assert maxima == pytest.approx((points @ objectives.T).max(axis=0))
        _, best = case.solutions.maximiser(model, objectives[0])
        assert best @ objectives[0] == pytest.approx(maxima[0])


def test_loads_are_tight():
    case = Case(hvrp.Instance([0, 2, 3, 4], np.ones((4, 4)), [hvrp.VehicleType(9)]))
    number = list(case.solutions).index((hvrp.Route(0, (3, 1, 2)),))
    model = case.model(1)
    assert model.u.value(case.solutions.points(model).toarray()[number]).tolist() == [6, 9, 4]


def test_a_large_instance_is_sampled():
    case = Case(scattered(0, 14))
    assert not case.solutions.are_all
    for routes in itertools.islice(case.solutions, 50):
        assert hvrp.check(case.instance, routes).feasible


def test_ranks():
    random = np.random.default_rng(0)
    for rank in range(8):
        matrix = random.integers(-9, 9, (20, rank)) @ random.integers(-9, 9, (rank, 12))
        basis = independent_columns(csr_array(matrix))
        assert len(basis) == np.linalg.matrix_rank(matrix) == rank
    # Its determinant is 1, which floating point cannot tell from 0.
    assert independent_columns(csr_array([[10**9, 10**9 - 1], [10**9 + 1, 10**9]])) == [0, 1]


@pytest.mark.parametrize(
    ("rows", "dimension"),
    [
        (lambda m: m.x[1, 2] >= 0, 11),
        (lambda m: m.x[1, 2] + m.x[2, 1] <= 1, 11),
        (lambda m: m.x[1, 2] <= 1, 6),  # What is left is the hull of three customers.
        (lambda m: m.x[1, 2] <= 2, -1),
        (lambda m: m.x[np.arange(5), 1].sum() <= 1, 12),
    ],
)
def test_faces_of_the_hull_of_paths(rows, dimension):
    """With one vehicle type that takes everyone, the 12 arcs between customers are free."""
    case = Case(hvrp.Instance([0, 1, 1, 1, 1], np.ones((5, 5)), [hvrp.VehicleType(4)]))
    hull = Hull(Table.of([hvrp.Family("row", rows)], case, 3))
    assert (hull.dimension, hull.face_dimension(0)) == (12, dimension)


AWKWARD = {
    "one type": lambda p: len(p.capacities) == 1,
    "four types": lambda p: len(p.capacities) >= 4,
    "equal capacities": lambda p: len(set(p.capacities)) < len(p.capacities),
    "limited counts": lambda p: p.limited.any(),
    "lone customers": lambda p: p.lone_routes,
    "a common divisor": lambda p: np.gcd.reduce(p.demands) > 1,
    "an exact fit": lambda p: np.isin(p.demands[1:2] + p.demands[2:], p.capacities).any(),
    "one type only": lambda p: (p.demands.max() > p.capacities[1:2]).any(),
    "a pair fits nothing": lambda p: np.sort(p.demands)[-2:].sum() > p.capacities[0],
    "two long trips": lambda p: p.customer_count >= 8 and p.demands.sum() <= 2 * p.capacities[0],
    "asymmetric": lambda p: (p.distances != p.distances.T).any(),
    "large loads": lambda p: p.capacities[0] > 10_000,
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", AWKWARD)
def test_the_instances_are_awkward(kind):
    assert sum(bool(AWKWARD[kind](case.problem)) for case in standard_cases()) >= 5


EDGES = {
    "no way from the depot": lambda c: np.isinf(c.problem.distances[0]).any(),
    "no way to the depot": lambda c: np.isinf(c.problem.distances[:, 0]).any(),
    "one-way arcs": lambda c: (np.isinf(d := c.problem.distances[1:, 1:]) != np.isinf(d.T)).any(),
    "no arc between customers": lambda c: (
        np.isinf(c.problem.distances[1:, 1:]).sum() == c.n**2 - c.n
    ),
    "a demand of 0": lambda c: (c.instance.demands[1:] == 0).any(),
    "only demands of 0": lambda c: not c.instance.demands.any(),
    "decimal loads": lambda c: (c.instance.demands % 1).any(),
    "huge loads": lambda c: c.problem.capacities[0] > 10**12,
    "only distances of 0": lambda c: not np.nan_to_num(c.problem.distances, posinf=0).any(),
    "prohibitive distances": lambda c: (c.problem.distances == 1e12).any(),
    "no fixed costs": lambda c: not c.problem.fixed_costs.any(),
    "no unit costs": lambda c: not c.problem.unit_costs.any(),
    "prohibitive unit costs": lambda c: c.problem.unit_costs.max() >= 1e12,
    "weights": lambda c: c.instance.distance_weight != 1,
}


@pytest.mark.parametrize("kind", EDGES)
def test_the_edge_cases_have_what_the_readers_accept(kind):
    assert sum(bool(EDGES[kind](case)) for case in standard_cases(edge=True)) >= 3

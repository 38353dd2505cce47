"""Seeded small instances that are awkward on purpose."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import count, islice
from random import Random
from typing import Any

import numpy as np

from hvrp.model.formulation import PAPERS
from hvrp.model.variables import Model
from hvrp.problem.instance import Instance, VehicleType
from hvrp.problem.preprocess import preprocess
from hvrp.runtime.errors import InputError
from hvrp.workbench.edge_cases import with_edge_figures
from hvrp.workbench.solutions import Solutions, every_solution, some_solutions

# How many instances of each number of customers have all their solutions tried, and a sample.
LISTED = {1: 2, 2: 25, 3: 110, 4: 170, 5: 150, 6: 80, 7: 36, 8: 16, 9: 6}
SAMPLED = {6: 4, 7: 8, 8: 8, 10: 6, 12: 4, 16: 2, 21: 2}
# The same for the edge cases, which have what the readers accept beyond the paper's problem.
EDGE_LISTED = {2: 24, 3: 70, 4: 70, 5: 44, 6: 16, 7: 6}
EDGE_SAMPLED = {8: 3, 12: 2, 16: 1}
MOST_ROUTES = 2500
SAMPLES = 120
LARGEST_SET = 40


class Case:
    """An instance, what preprocessing leaves of it, and the solutions of that.

    The instance is put in the model's order, with lone customers last, so that both number alike.
    """

    def __init__(self, instance: Instance, *, is_edge: bool = False) -> None:
        self.is_edge = is_edge
        problem = preprocess(instance)
        order = [*problem.nodes, *(route.customers[0] for route in problem.lone_routes)]
        fleet = [instance.vehicle_types[k] for k in problem.types]
        demands = instance.demands[order]
        # With decimals or a demand of 0, the model counts loads in another unit than the instance.
        if (demands[: len(problem.nodes)] == problem.demands).all() and not (demands % 1).any():
            capacities = problem.capacities.tolist()
            fleet = [replace(kind, capacity=Q) for kind, Q in zip(fleet, capacities, strict=True)]
        self.instance = Instance(
            demands,
            instance.distances[np.ix_(order, order)],
            fleet,
            fixed_cost_weight=instance.fixed_cost_weight,
            distance_weight=instance.distance_weight,
        )
        self.problem = preprocess(self.instance)
        self.n = self.problem.customer_count

    def __str__(self) -> str:
        demands, capacities = self.problem.demands[1:], self.problem.capacities
        told = f"demands {demands.tolist()}, capacities {capacities.tolist()}"
        forbidden = [f"{i} -> {j}" for i, j in np.argwhere(self.problem.distances == np.inf)]
        return f"{told}, forbidden arcs {', '.join(forbidden)}" if forbidden else told

    @cached_property
    def listed(self) -> Solutions | None:
        """All solutions, unless there are too many."""
        return every_solution(self.problem, MOST_ROUTES) if self.n <= max(LISTED) else None

    @cached_property
    def solutions(self) -> Solutions:
        return self.listed or some_solutions(self.problem, SAMPLES)

    def figures(self) -> dict[str, Any]:
        """Return the instance as keyword arguments for `verdicts.Figures`."""
        instance, problem = self.instance, self.problem
        return {
            "demands": tuple(q if q % 1 else int(q) for q in instance.demands.tolist()),
            "fleet": instance.vehicle_types,
            "distances": tuple(map(tuple, instance.distances.tolist())),
            "fixed_cost_weight": instance.fixed_cost_weight,
            "distance_weight": instance.distance_weight,
            "model_demands": tuple(problem.demands.tolist()),
            "model_capacities": tuple(problem.capacities.tolist()),
            "lone_customers": tuple(route.customers[0] for route in problem.lone_routes),
        }

    def suits(self, formulation: int) -> bool:
        return not PAPERS[formulation].refusal(self.problem.features)

    def model(self, formulation: int) -> Model:
        return Model(self.problem, formulation)


@cache
def standard_cases(*, edge: bool = False) -> tuple[Case, ...]:
    """The instances that every family meets, smallest first: the ordinary or the edge cases."""
    plans = (EDGE_LISTED, EDGE_SAMPLED) if edge else (LISTED, SAMPLED)
    cases = [
        case
        for plan, listed in zip(plans, (True, False), strict=True)
        for n, wanted in plan.items()
        for case in islice(random_cases(n, listed=listed, edge=edge), wanted)
    ]
    return tuple(sorted(cases, key=lambda case: (case.n, case.problem.demands.sum())))


def cases_for_sets(sizes: Sequence[int], *, edge: bool = False) -> list[Case]:
    """Return further cases for large set sizes, with up to two customers more than a set holds."""
    large = [size for size in sizes if 5 <= size <= LARGEST_SET]
    wanted = sorted({size + more for size in large for more in (0, 1, 2)})
    customers = 600 if edge else 2400  # In all the instances together.
    return [
        case
        for n in wanted
        for case in islice(
            random_cases(n, seed=1, edge=edge), max(2, customers // (len(wanted) * max(n, 10)))
        )
    ]


def random_cases(
    n: int, seed: int = 0, *, listed: bool | None = None, edge: bool = False
) -> Iterator[Case]:
    """Feasible cases with n customers in the model, without end.

    `listed` asks for those whose solutions can all be listed, or for the others.
    """
    for attempt in count():
        random = Random(f"{n} {seed} {listed} {attempt}" + " edge" * edge)
        try:
            instance = _instance(random, n, longest_trip=4 if listed and n > 6 else n)
            case = Case(with_edge_figures(random, instance) if edge else instance, is_edge=edge)
        except InputError:
            continue  # The fleet is too small.
        if case.n == n and listed in (None, case.listed is not None) and case.solutions.count:
            yield case


def _instance(random: Random, n: int, longest_trip: int) -> Instance:
    demands = _demands(random, n)
    capacities = _capacities(random, demands, longest_trip)
    fleet = [VehicleType(Q, 10 * (len(capacities) - k)) for k, Q in enumerate(capacities)]
    chance = random.random()
    if chance < 0.25:
        counts = [None, 1, 1, 2, random.randint(1, n)]
        fleet = [replace(kind, count=random.choice(counts)) for kind in fleet]
    if 0.18 < chance < 0.3:
        # Unit costs keep types alive that are as large as another, or smaller and dearer.
        fleet = [
            replace(kind, fixed_cost=random.randint(0, 40), unit_cost=len(fleet) - k)
            for k, kind in enumerate(fleet)
        ]
    if random.random() < 0.06:
        # Once a lone customer has gone, the capacities need not suit the others' demands.
        demands.append(capacities[0])
    nodes = range(len(demands) + 1)
    if random.random() < 0.25:
        points = [(random.randint(0, 20), random.randint(0, 20)) for _ in nodes]
        return Instance.from_coordinates(points, [0, *demands], fleet)
    return Instance([0, *demands], [[random.randint(0, 20) for _ in nodes] for _ in nodes], fleet)


def _demands(random: Random, n: int) -> list[int]:
    # Narrow ranges make ties and exact fits; wide ones make ceilings bite.
    least, most = random.choice(
        [(1, 1), (1, 2), (1, 3), (1, 3), (2, 3), (1, 5), (2, 5), (1, 9), (3, 9), (5, 8), (1, 30)]
    )
    demands = [random.randint(least, most) for _ in range(n)]
    chance = random.random()
    if chance < 0.15:
        divisor = random.choice([2, 3, 5, 10])
        demands = [divisor * each for each in demands]
        demands[0] += random.choice([0, 0, 1, -1])
    elif chance < 0.35:
        for heavy in range(min(n, random.choice([1, 1, 2, 3]))):
            demands[heavy] += random.randint(most, 3 * most)
    elif chance < 0.4:
        scale = random.choice([20, 100, 10_000])
        demands = [scale * each + random.randrange(scale) for each in demands]
    return random.sample(demands, n)


def _capacities(random: Random, demands: list[int], longest_trip: int) -> list[int]:
    def near_a_load(least: int, most: int) -> int:
        size = random.randint(min(least, most), most)
        load = sum(random.sample(demands, min(size, len(demands))))
        return max(1, load + random.choice([0, 0, 0, -1, -1, 1]))

    largest = max(*demands, near_a_load(2, longest_trip))
    if random.random() < 0.1:
        largest = max(*demands, -(-sum(demands) // random.choice([1, 2, 2, 3])))
    capacities = [largest]
    for _ in range(random.choice([0, 1, 1, 1, 2, 2, 2, 2, 3, 4, 5])):
        choices = [
            *(near_a_load(1, most) for most in (1, 2, 3, longest_trip)),
            random.randint(min(demands), largest),
            random.choice(capacities) // random.choice([1, 2, 2, 3]),
            random.choice(capacities) - 1,
        ]
        capacities.append(random.choice([Q for Q in choices if min(demands) <= Q <= largest]))
    if random.random() < 0.12:
        divisor = random.choice([2, 3, 4, 5])
        capacities = [Q + -Q % divisor for Q in capacities]
    return sorted(capacities, reverse=True)

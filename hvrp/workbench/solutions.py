"""The solutions of a small instance: all of them, or a sample, and the points that they are.

A solution's point is the sum of its routes' points. So solutions are kept as the paths of a graph
whose steps each add a trip, and a row's maximum over millions of them is a longest path.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, pairwise, permutations
from random import Random
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from hvrp.model.variables import Model
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.runtime.arrays import Flags, Floats, Ints


class Trip(NamedTuple):
    """A type, and the orders in which it may visit the same customers, one in each row."""

    vehicle_type: int
    orders: Ints


class State(NamedTuple):
    """The customers still to serve, as bits, and the vehicles left of each type."""

    customers: int
    vehicles: tuple[float, ...]

    @classmethod
    def start(cls, problem: Reduced) -> "State":
        vehicles = np.where(problem.limited, problem.counts, math.inf)
        return cls(_bits(range(1, len(problem.demands))), tuple(vehicles.tolist()))

    def after(self, customers: int, k: int) -> "State":
        left = self.vehicles
        return State(self.customers ^ customers, (*left[:k], left[k] - 1, *left[k + 1 :]))


# The trips that may serve a state's first customer, by number, each with the state after it.
Steps = Callable[[State], Iterable[tuple[int, State]]]


class Solutions:
    """Feasible solutions, in the model's numbers of customers and types."""

    def __init__(
        self, problem: Reduced, trips: Sequence[Trip], steps: Steps, *, are_all: bool
    ) -> None:
        self.problem, self.are_all = problem, are_all
        orders = [len(trip.orders) for trip in trips]
        self._first_route: list[int] = np.cumsum([0, *orders]).tolist()
        self._types = np.repeat([trip.vehicle_type for trip in trips], orders).astype(int)
        self._stops = np.zeros((sum(orders), problem.customer_count + 1), dtype=np.int16)
        for first, trip in zip(self._first_route, trips, strict=False):
            self._stops[first : first + len(trip.orders), : trip.orders.shape[1]] = trip.orders

        # Node 0 is the end. A node comes after those that it leads to, and has a path to the end.
        self._steps: list[list[tuple[int, int]]] = [[]]
        self._depths, paths = [0], [1]
        nodes: dict[State, int | None] = {}

        def node_of(state: State) -> int | None:
            if not state.customers:
                return 0
            if state not in nodes:
                nodes[state] = None
                live = [(t, to) for t, after in steps(state) if (to := node_of(after)) is not None]
                if live:
                    nodes[state] = len(paths)
                    self._steps.append(live)
                    self._depths.append(state.customers.bit_count())
                    paths.append(sum(orders[trip] * paths[to] for trip, to in live))
            return nodes[state]

        self.count = 0 if node_of(State.start(problem)) is None else paths[-1]

    def __iter__(self) -> Iterator[tuple[Route, ...]]:
        return (tuple(map(self._route, routes)) for routes in self._paths())

    def points(self, model: Model) -> csr_array:
        """A row of column values for each solution, in the order of iteration."""
        listed = list(self._paths())
        routes = np.array([route for solution in listed for route in solution], dtype=int)
        starts = np.cumsum([0, *map(len, listed)])
        uses = csr_array((np.ones(len(routes)), routes, starts), (self.count, len(self._stops)))
        return uses @ self._route_points(model)

    def maxima(self, model: Model, objectives: csr_array) -> Floats:
        """The largest value that each row of `objectives` takes at a solution."""
        routes = self._route_points(model)
        batch = 128  # Keeps the tables in the processor's cache.
        found = [
            self._longest(routes @ objectives[start : start + batch].toarray().T)[1][-1]
            for start in range(0, objectives.shape[0], batch)
        ]
        return np.concatenate([np.empty(0), *found])

    def maximiser(self, model: Model, objective: Floats) -> tuple[tuple[Route, ...], Floats]:
        """The routes and the point of a solution at which `objective` is largest."""
        points = self._route_points(model)
        of_route = points @ objective
        of_trip, of_node = self._longest(of_route[:, None])
        chosen, node = [], len(self._steps) - 1
        while node:
            trip, node = max(self._steps[node], key=lambda s: of_trip[s[0], 0] + of_node[s[1], 0])
            chosen.append(max(self._routes_of(trip), key=lambda route: of_route[route]))
        return tuple(map(self._route, chosen)), points[chosen].sum(axis=0)

    def _route(self, number: int) -> Route:
        stops = self._stops[number]
        return Route(int(self._types[number]), tuple(stops[stops > 0].tolist()))

    def _routes_of(self, trip: int) -> range:
        return range(self._first_route[trip], self._first_route[trip + 1])

    def _paths(self, node: int = -1) -> Iterator[tuple[int, ...]]:
        """The numbers of the routes on each path from a node, by default the start, to the end."""
        for trip, to in self._steps[node]:
            for rest in self._paths(to) if to else [()]:
                yield from ((route, *rest) for route in self._routes_of(trip))

    @cached_property
    def _layers(self) -> list[tuple[list[int], Ints, Ints]]:
        """The nodes of each depth, where each one's steps start, and those steps."""
        by_depth: dict[int, list[int]] = {}
        for node, depth in enumerate(self._depths[1:], start=1):
            by_depth.setdefault(depth, []).append(node)
        return [
            (
                nodes,
                np.cumsum([0, *(len(self._steps[node]) for node in nodes[:-1])]),
                np.array([step for node in nodes for step in self._steps[node]]).T,
            )
            for _, nodes in sorted(by_depth.items())
        ]

    def _longest(self, of_route: Floats) -> tuple[Floats, Floats]:
        """Return each trip's best value and each node's longest path, for each column of values."""
        if not self.count:
            raise ValueError("there is no solution")
        of_trip = np.maximum.reduceat(of_route, self._first_route[:-1])
        of_node = np.zeros((len(self._steps), of_route.shape[1]))
        for nodes, starts, (trip, to) in self._layers:
            of_node[nodes] = np.maximum.reduceat(of_trip[trip] + of_node[to], starts)
        return of_trip, of_node

    def _route_points(self, model: Model) -> csr_array:
        """Return each route's point. Loads are tight (Section 3.3.1), and b has the trip's type."""
        route, place = np.nonzero(self._stops)
        j, k = self._stops[route, place], self._types[route]
        i = self._stops[route, place - 1]  # The last column is the depot.
        is_last = self._stops[route, place + 1] == 0
        delivered = model.q[self._stops].cumsum(axis=1)
        so_far = delivered[route, place]
        on_board = delivered[route, -1] - so_far + model.q[j]
        variables: dict[str, tuple[tuple[Ints, ...], Ints | int]] = {
            "a": ((j, k), is_last),
            "b": ((j, k), ~is_last),
            "x": ((i, j), 1),
            "y": ((i, j, k), 1),
            "u": ((j,), so_far),
            "v": ((j, k), so_far),
            "f": ((i, j), on_board),
            "g": ((i, j, k), on_board),
        }
        columns = np.empty((len(route), len(model.blocks)), dtype=np.int32)
        values = np.empty(columns.shape)
        for number, block in enumerate(model.blocks):
            keys, value = variables[block.name]
            # A customer who may not return to the depot has no column a, and the value 0.
            columns[:, number] = block.columns.start + block.index.position(*keys).clip(min=0)
            values[:, number] = value
        values /= column_units(model)[columns]
        starts = len(model.blocks) * np.searchsorted(route, np.arange(len(self._stops) + 1))
        shape = (len(self._stops), model.column_count)
        return csr_array((values.ravel(), columns.ravel(), starts), shape)


def column_units(model: Model) -> Floats:
    """Return what 1 stands for in each column, since large loads count in full vehicles."""
    units = [1.0 if block.is_binary else model.Q1 / block.upper for block in model.blocks]
    return np.repeat(units, [block.columns.size for block in model.blocks])


def every_solution(problem: Reduced, most_routes: float = math.inf) -> Solutions | None:
    """Return all solutions, with any type that fits, or None if routes exceed `most_routes`."""
    q, Q = problem.demands.tolist(), problem.capacities.tolist()
    trips: list[Trip] = []
    by_first: dict[int, list[tuple[int, int, int]]] = {}
    routes, has_forbidden_arcs = 0, np.isinf(problem.distances).any()
    for size in range(1, len(q)):
        loads = ((each, sum(q[i] for i in each)) for each in combinations(range(1, len(q)), size))
        fitting = [(each, k) for each, load in loads for k in range(len(Q)) if load <= Q[k]]
        routes += len(fitting) * math.factorial(size)
        if routes > most_routes:
            return None
        if not fitting:
            break
        shuffles = np.array(list(permutations(range(size))))
        for customers, k in fitting:
            orders = np.array(customers)[shuffles]
            if has_forbidden_arcs:
                orders = orders[_are_allowed(problem, orders)]
            if len(orders):
                by_first.setdefault(1 << customers[0], []).append((len(trips), _bits(customers), k))
                trips.append(Trip(k, orders))

    def steps(state: State) -> Iterator[tuple[int, State]]:
        for trip, customers, k in by_first.get(state.customers & -state.customers, ()):
            if not customers & ~state.customers and state.vehicles[k]:
                yield trip, state.after(customers, k)

    return Solutions(problem, trips, steps, are_all=True)


def some_solutions(problem: Reduced, tries: int) -> Solutions:
    """Seeded random solutions, from full vehicles to many short trips."""
    random = Random(0)
    numbers: dict[Route, int] = {}
    steps: dict[State, dict[int, State]] = {}
    for _ in range(tries):
        state = State.start(problem)
        for route in sorted(random_routes(problem, random), key=lambda r: min(r.customers)):
            after = state.after(_bits(route.customers), route.vehicle_type)
            steps.setdefault(state, {})[numbers.setdefault(route, len(numbers))] = after
            state = after
    trips = [Trip(route.vehicle_type, np.array([route.customers])) for route in numbers]
    return Solutions(problem, trips, lambda state: steps.get(state, {}).items(), are_all=False)


def random_routes(problem: Reduced, random: Random) -> list[Route]:
    """Return a random solution, or no routes if the vehicles or the allowed arcs run out."""
    q, Q, vehicles = (a.tolist() for a in (problem.demands, problem.capacities, problem.counts))
    is_allowed = (problem.distances < np.inf).tolist()
    waiting = random.sample(range(1, len(q)), len(q) - 1)
    if random.random() < 0.3:
        waiting.sort(key=lambda i: -q[i])
    favourite, shrinks = random.randrange(2 * len(Q)), random.random() < 0.5
    stop_chance = random.choice([0, 0, 0, 0.1, 0.3, 0.7, 1])
    routes = []
    while waiting:
        able = [k for k in range(len(Q)) if vehicles[k] and q[waiting[0]] <= Q[k]]
        if not able:
            return []
        k = favourite if favourite in able else random.choice(able)
        customers: list[int] = []
        load = 0
        for i in waiting:
            if load + q[i] <= Q[k] and is_allowed[customers[-1] if customers else 0][i]:
                customers.append(i)
                load += q[i]
                if random.random() < stop_chance:
                    break
        while customers and not is_allowed[customers[-1]][0]:
            load -= q[customers.pop()]
        if not customers:
            return []
        if shrinks:
            k = max(each for each in able if load <= Q[each])
        vehicles[k] -= 1
        waiting = [i for i in waiting if i not in customers]
        shuffled = random.sample(customers, len(customers))
        can_shuffle = all(is_allowed[i][j] for i, j in pairwise([0, *shuffled, 0]))
        routes.append(Route(k, tuple(shuffled if can_shuffle else customers)))
    return routes


def _are_allowed(problem: Reduced, orders: Ints) -> Flags:
    """For each row of customers, whether a trip in that order avoids the forbidden arcs."""
    d = problem.distances
    lengths = (
        d[0, orders[:, 0]] + d[orders[:, :-1], orders[:, 1:]].sum(axis=1) + d[orders[:, -1], 0]
    )
    return lengths < np.inf


def _bits(customers: Iterable[int]) -> int:
    return sum(1 << i for i in customers)

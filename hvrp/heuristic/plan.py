"""Routes as the compiled loops of the heuristic hold them, and the smallest steps on them."""

from typing import NamedTuple

from hvrp.heuristic.parameters import Moves
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.compiled import inner

STATE, SLOTS, TOUCHED, OUT, VISIT, STEPS = range(6)


class Data(NamedTuple):
    distances: Floats  # All finite.
    inward: Floats  # Their transpose.
    neighbours: Ints  # A customer is its own nearest.
    demands: Ints
    capacities: Ints
    fixed_costs: Floats
    unit_costs: Floats
    counts: Ints
    mean_demand: float
    moves: Moves


class Plan(NamedTuple):
    """Routes in slots, some of them empty. A row of `stops` has the depot at both ends."""

    stops: Ints
    legs: Floats  # The length of the arc that leaves each stop.
    size: Ints
    load: Ints
    kind: Ints
    length: Floats


class Scratch(NamedTuple):
    """What a move keeps track of.

    `tally` has the random STATE, the SLOTS ever used, the routes TOUCHED, the customers OUT, the
    number of the latest VISIT, and the STEPS of work.
    """

    route_of: Ints  # -1 for a customer who is out.
    in_use: Ints  # Vehicles, by type.
    touched: Ints  # The routes that this move has changed.
    is_touched: Ints
    last_visit: Ints  # For each route, the removal or insertion that last looked at it.
    out: Ints
    keys: Floats
    tally: Ints


@inner
def random(scratch: Scratch) -> float:
    scratch.tally[STATE] = scratch.tally[STATE] * 6364136223846793005 + 1442695040888963407
    return ((scratch.tally[STATE] >> 24) & (2**40 - 1)) / 2**40


@inner
def cost_of(data: Data, plan: Plan, route: int, k: int) -> float:
    return (data.fixed_costs[k] + data.unit_costs[k] * plan.length[route]) * (plan.size[route] > 0)


@inner
def excess_of(data: Data, plan: Plan, route: int, k: int) -> int:
    return max(plan.load[route] - data.capacities[k], 0)


@inner
def penalised(data: Data, plan: Plan, route: int, k: int, penalty: float) -> float:
    return cost_of(data, plan, route, k) + penalty * excess_of(data, plan, route, k)


@inner
def copy(source: Plan, target: Plan, route: int) -> None:
    target.size[route], target.load[route] = source.size[route], source.load[route]
    target.kind[route], target.length[route] = source.kind[route], source.length[route]
    for stop in range(source.size[route] + 2):
        target.stops[route, stop] = source.stops[route, stop]
        target.legs[route, stop] = source.legs[route, stop]


@inner
def measure(data: Data, plan: Plan, scratch: Scratch, route: int) -> None:
    """Work out all that follows from a route's stops."""
    load = 0
    for stop in range(plan.size[route] + 1):
        node = plan.stops[route, stop]
        plan.legs[route, stop] = data.distances[node, plan.stops[route, stop + 1]]
        load, scratch.route_of[node] = load + data.demands[node], route
    plan.load[route] = load
    add_up_legs(plan, route)


@inner
def add_up_legs(plan: Plan, route: int) -> None:
    length = 0.0
    for stop in range(plan.size[route] + 1):
        length += plan.legs[route, stop]
    plan.length[route] = length


@inner
def touch(scratch: Scratch, route: int) -> None:
    if not scratch.is_touched[route]:
        scratch.is_touched[route], scratch.touched[scratch.tally[TOUCHED]] = 1, route
        scratch.tally[TOUCHED] += 1


@inner
def retype(plan: Plan, scratch: Scratch, route: int, k: int) -> None:
    scratch.in_use[plan.kind[route]] -= plan.size[route] > 0
    scratch.in_use[k] += plan.size[route] > 0
    plan.kind[route] = k


@inner
def free_slot(plan: Plan, scratch: Scratch) -> int:
    route = 0
    while plan.size[route]:
        route += 1
    scratch.tally[SLOTS] = max(scratch.tally[SLOTS], route + 1)
    return route


@inner
def position(plan: Plan, route: int, node: int) -> int:
    stop = 1
    while plan.stops[route, stop] != node:
        stop += 1
    return stop


@inner
def put(
    data: Data, plan: Plan, scratch: Scratch, node: int, route: int, after: int, k: int
) -> None:
    """Insert a customer behind a stop, and give the route a vehicle of type k."""
    touch(scratch, route)
    retype(plan, scratch, route, k)
    scratch.in_use[k] += not plan.size[route]
    for stop in range(plan.size[route] + 1, after, -1):
        plan.stops[route, stop + 1] = plan.stops[route, stop]
        plan.legs[route, stop + 1] = plan.legs[route, stop]
    there = data.inward[node, plan.stops[route, after]]
    onward = data.distances[node, plan.stops[route, after + 2]]
    plan.length[route] += there + onward - plan.legs[route, after]
    plan.legs[route, after], plan.legs[route, after + 1] = there, onward
    plan.stops[route, after + 1], scratch.route_of[node] = node, route
    plan.size[route] += 1
    plan.load[route] += data.demands[node]

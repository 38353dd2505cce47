"""The rounded capacity inequalities of `model.inequalities`, on the arcs of the routes."""

import numpy as np

from hvrp.cuts import set_search
from hvrp.model.inequalities import divisors
from hvrp.problem.preprocess import Reduced
from hvrp.routes.master import MasterSolution
from hvrp.routes.parameters import Parameters
from hvrp.routes.rows import Entering
from hvrp.runtime import clock
from hvrp.runtime.arrays import ceil_div
from hvrp.runtime.deadline import Deadline


def capacity_cuts(
    problem: Reduced, solution: MasterSolution, parameters: Parameters, deadline: Deadline
) -> list[Entering]:
    nodes, found = len(problem.demands), []
    for size in divisors(problem.capacities[solution.fleet > 0]):
        worth = ceil_div(problem.capacities, size)
        weights = np.zeros((nodes, nodes))
        np.add.at(
            weights, solution.used.arcs, (worth[solution.used.types] * solution.amounts)[:, None]
        )
        weights[:, 0] = 0
        sets = set_search.short_of_vehicles(weights, problem.demands, size)
        deadline.count(clock.CAPACITY_PAIR * nodes**2)
        deadline.check()
        needed = ceil_div(sets @ problem.demands, size)
        found += [
            Entering(members, worth, lower).scaled()
            for members, lower in zip(sets, needed.tolist(), strict=True)
        ]
    if not found:
        return []
    rows = solution.rows.having(found)
    reached = (rows.coefficients(solution.used) * solution.amounts[:, None]).sum(axis=0)
    _, sets, weights = rows.entering
    violations = (
        (rows.lowers - reached)[rows.customers :]
        * solution.fleet.sum()
        / (weights @ solution.fleet)
    )
    # Sets that are nearly alike make cuts that are nearly alike.
    chosen: list[int] = []
    for place in np.argsort(-violations, kind="stable")[: 10 * parameters.capacity_cuts].tolist():
        if violations[place] < parameters.min_violation or len(chosen) == parameters.capacity_cuts:
            break
        if (sets[chosen] != sets[place]).sum(axis=1).min(initial=nodes) > 2:
            chosen.append(place)
    return [found[place] for place in chosen]

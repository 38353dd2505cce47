"""One pass of pricing over all the vehicle types of a node."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hvrp.routes.columns import Columns
from hvrp.routes.context import Context
from hvrp.routes.master import MasterSolution
from hvrp.routes.node import Node, ProvedDuals
from hvrp.routes.parameters import HeuristicLevel
from hvrp.routes.pricing.pricer import TOLERANCE, LabelLimit, Priced
from hvrp.runtime.arrays import Floats


class Pass(NamedTuple):
    columns: Columns
    improving: int  # So many of them have a negative reduced cost. The others nearly have.
    effort: float


def price_types(
    node: Node, context: Context, solution: MasterSolution, level: HeuristicLevel | None
) -> Pass:
    """Price each type. Without a level that is exact, and proves a Lagrangian bound."""
    parameters, types = context.parameters, node.types
    context.events[f"passes of width {level.width}" if level else "exact passes"] += 1
    count = max(parameters.routes_per_type, solution.rows.customers // (2 * len(types) or 1))
    threshold = 0.0
    if node.effort > parameters.dear_effort and level not in parameters.quick_levels:
        # Scaled-down duals still give a valid bound, and hide the routes that gain next to nothing.
        kept = 1 - shortfall(node, context, solution) / (abs(solution.cost) or 1)
        solution = replace(solution, duals=kept * solution.duals)
        threshold, count = parameters.near_threshold, parameters.near_factor * count
        context.events["dear passes"] += 1
    found = []
    for k in types:
        if (pool := node.pools[k]) is not None:
            reduced = context.pricer.inspect(node.prices(k, solution), pool)
            found.append(_best_of(pool, reduced, parameters.pool_routes_factor * count))
            continue
        try:
            found.append(context.pricer.price(node.prices(k, solution), count, level, threshold))
        except LabelLimit:
            if not level:
                raise
    effort = sum(each.effort for each in found)
    if not level:
        bound = solution.lagrangian_bound(types, np.array([each.least for each in found]))
        # A copy of the rows, so that a waiting node does not keep their large caches.
        node.proved = ProvedDuals(replace(solution, rows=replace(solution.rows)), bound)
        node.effort = effort
        context.prove(node, bound)
    improving = sum(int((each.reduced_costs < -TOLERANCE).sum()) for each in found)
    return Pass(Columns.joined([each.columns for each in found if improving]), improving, effort)


def shortfall(node: Node, context: Context, solution: MasterSolution) -> float:
    """Return by how much the node's bound may stay below the value of its LP.

    Where pricing is dear, the last steps of column generation cost more than they gain.
    """
    parameters, gap = context.parameters, context.cutoff() - solution.cost
    if node.effort <= parameters.dear_effort or solution.cost <= 0:
        return 0.0
    if context.closes(solution.cost):
        return max(-gap, 0.0)
    return parameters.shortfall * min(gap, parameters.widest_gap * context.ordinary(solution.cost))


def _best_of(pool: Columns, reduced: Floats, count: int) -> Priced:
    best = np.flatnonzero(reduced < -TOLERANCE)
    best = best[np.argsort(reduced[best], kind="stable")[:count]]
    return Priced(pool[best], reduced[best], float(reduced.min(initial=0)), len(pool))

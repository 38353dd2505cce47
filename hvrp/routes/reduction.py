"""Reduced-cost fixing and route enumeration: a route above the gap is in no better solution."""

from dataclasses import replace

import numpy as np

from hvrp.routes.column_generation import ColumnGeneration
from hvrp.routes.columns import Columns
from hvrp.routes.context import Context
from hvrp.routes.master import MasterSolution
from hvrp.routes.pricing.pricer import TOLERANCE, LabelLimit
from hvrp.runtime.arrays import Flags


def reduce(generation: ColumnGeneration, solution: MasterSolution, context: Context) -> bool:
    """Use the duals of an exact pass. Returns whether a type was newly enumerated."""
    node, parameters = generation.node, context.parameters
    assert node.proved
    gap = context.cutoff() - node.proved.bound + TOLERANCE
    arcs, pools, tried = node.arcs.copy(), list(node.pools), list(node.tried_gaps)
    # The dearer pricing is, the more a pool is worth.
    room = max(
        parameters.enumeration_labels, int(node.effort * parameters.enumeration_labels_per_effort)
    )
    for k in reversed(node.types):
        prices = node.prices(k, node.proved.solution)
        if (pool := pools[k]) is not None:
            pools[k] = pool = pool[context.pricer.inspect(prices, pool) < gap]
            arcs[k] &= len(pool) > 0
        elif gap <= min(parameters.shrinkage * tried[k], parameters.fixing_gap * node.proved.bound):
            tried[k] = gap
            try:
                arcs[k], pools[k] = context.pricer.reduce(prices, gap, node.partners, room)
            except LabelLimit:
                continue
            context.events["fixed arcs"] += int(node.arcs[k].sum() - arcs[k].sum())
            if pools[k] is None:
                context.events["unfinished enumerations"] += 1
            else:
                context.events["enumerated types"] += 1
                context.events["enumerated under rank-1 cuts"] += bool(
                    solution.duals[solution.rows.is_rank_one].any()
                )
                context.events["enumerated below an edge"] += bool(node.edges)
    node.arcs, node.pools, node.tried_gaps = arcs, tuple(pools), tuple(tried)

    enumerated = tuple(pool is not None for pool in pools)
    if enumerated == solution.rows.enumerated:
        return False
    generation.store()
    node.rows = replace(node.rows, enumerated=enumerated)
    generation.rebuild()
    columns = generation.master.columns
    generation.master.drop_routes(_has_repeats(columns, enumerated))
    return True


def _has_repeats(columns: Columns, enumerated: tuple[bool, ...]) -> Flags:
    return np.array(enumerated)[columns.types] & ~columns.is_elementary

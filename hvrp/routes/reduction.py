"""Shrinks a node by reduced costs: a route that exceeds the gap is in no better solution."""

from dataclasses import replace

import numpy as np

from hvrp.routes.columns import Columns
from hvrp.routes.master import Answer
from hvrp.routes.pricing.pricer import TOLERANCE, TooHard
from hvrp.routes.relaxation import Context, Relaxation
from hvrp.runtime.arrays import Flags


def reduce(relaxation: Relaxation, answer: Answer, context: Context) -> bool:
    """Call with an exact answer. Whether a type was newly listed, which changes the master."""
    node, parameters = relaxation.node, context.parameters
    gap = context.cutoff() - relaxation.floor + TOLERANCE
    arcs, pools, tried = node.arcs.copy(), list(node.pools), list(node.tried_gaps)
    # The dearer pricing is, the more a list is worth. One failure is enough at that price.
    room = max(parameters.listing_labels, int(node.effort * parameters.listing_labels_per_effort))
    for k in reversed(node.types):
        prices = relaxation.prices(k, answer)
        if (pool := pools[k]) is not None:
            pools[k] = pool = pool[context.pricer.inspect(prices, pool) < gap]
            arcs[k] &= len(pool) > 0
        elif gap <= min(parameters.shrinkage * tried[k], parameters.fixing_gap * relaxation.floor):
            tried[k] = gap
            try:
                arcs[k], pools[k] = context.pricer.reduce(prices, gap, node.partners, room)
            except TooHard:
                continue
            context.events["fixed arcs"] += int(node.arcs[k].sum() - arcs[k].sum())
            if pools[k] is None:
                room = parameters.listing_labels
            else:
                context.events["listed types"] += 1
                context.events["listed under rank-1 cuts"] += bool(
                    answer.duals[answer.rows.is_rank_one].any()
                )
                context.events["listed below an edge"] += bool(node.edges)
    node.arcs, node.pools, node.tried_gaps = arcs, tuple(pools), tuple(tried)

    listed = tuple(pool is not None for pool in pools)
    if listed == answer.rows.listed:
        return False
    relaxation.store()
    node.rows = replace(node.rows, listed=listed)
    relaxation.rebuild()
    columns = relaxation.master.columns
    relaxation.master.drop_routes(_has_repeats(columns, listed))
    return True


def _has_repeats(columns: Columns, listed: tuple[bool, ...]) -> Flags:
    return np.array(listed)[columns.types] & ~columns.is_elementary

"""Searches a weighted graph for customer sets that too little enters.

`weights[i, j]` is the weight of the arc from node i to customer j, and a set's cut is the weight
of the arcs that enter it. A set is a row of flags over the nodes.
"""

import numpy as np

from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.compiled import compiled

MAX_SEEDS = 120
MIN_VIOLATION = 1e-3


def distinct(sets: Flags) -> Flags:
    """The sets that are not empty, each once."""
    first = {row.tobytes(): n for n, row in enumerate(np.packbits(sets, axis=1)) if row.any()}
    return sets[list(first.values())]


def _seeds(nodes: int) -> Ints:
    return np.unique(np.linspace(1, nodes - 1, MAX_SEEDS).round().astype(np.int64))


def short_of_vehicles(weights: Floats, demands: Ints, capacity: int) -> Flags:
    """Sets whose cut is below ⌈q(S) / capacity⌉, as far as a greedy search finds them."""
    return distinct(_walk(np.ascontiguousarray(weights), demands, capacity, _seeds(len(demands))))


def closely_knit(weights: Floats, demands: Ints, most_demand: int) -> Flags:
    """The sets met while growing one from each seed along the heaviest arcs."""
    both_ways, found = weights + weights.T, []
    for seed in _seeds(len(demands)):
        members, pull = np.arange(len(demands)) == seed, both_ways[seed].copy()
        pull[[0, seed]] = -np.inf
        found.append(members.copy())
        while pull.max() > 1e-6 and demands[members].sum() <= most_demand:
            node = int(pull.argmax())
            members[node], pull[node] = True, -np.inf
            pull += both_ways[node]
            found.append(members.copy())
    return distinct(np.array(found))


def most_profitable(weights: Floats, profits: Floats) -> Flags:
    """The set that maximises its profits less its cut, and its connected parts. A minimum cut."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

    sink = len(profits)
    network = np.zeros((sink + 1, sink + 1))
    network[:sink, :sink], network[1:sink, sink] = weights, profits[1:]
    # SciPy's flows are 32-bit integers.
    whole = (network.clip(min=0) * 2**30 / max(network.sum(), 1e-9)).astype(np.int32)
    spare = whole - maximum_flow(csr_array(whole), 0, sink).flow.toarray()
    members = np.zeros(sink + 1, dtype=bool)
    members[breadth_first_order(csr_array(spare.T > 0), sink, return_predecessors=False)] = True
    members = members[:sink]
    count, part = connected_components(csr_array((weights > 1e-9) & members & members[:, None]))
    return distinct(np.vstack([members, (part == np.arange(count)[:, None]) & members]))


@compiled
def _walk(weights: Floats, demands: Ints, capacity: int, seeds: Ints) -> Flags:
    """Grow a set from each seed, or shrink the whole from it, trying each single change.

    Each walk keeps its best set for each number of vehicles, modulo `kept`.
    """
    nodes, kept = len(demands), 4
    found = np.zeros((3 * len(seeds) * kept, nodes), dtype=np.bool_)
    best = np.full(len(found), MIN_VIOLATION)
    entering = weights.sum(axis=0)
    for walk in range(3 * len(seeds)):
        shrinks, bonus = walk % 3 == 2, (walk % 3 == 1) / capacity
        members = np.zeros(nodes, dtype=np.bool_)
        change = entering.copy()  # What a node adds to the cut, as a member.
        cut, load, node = 0.0, 0, seeds[walk // 3]
        if shrinks:
            members[1:] = True
            cut, load = weights[0].sum(), demands.sum()
            for j in range(1, nodes):
                change[j] = weights[0, j] - weights[j].sum()
        while node:
            sign = -1 if members[node] else 1
            members[node] = not members[node]
            cut, load = cut + sign * change[node], load + sign * demands[node]
            moved, node, least = node, 0, np.inf
            for j in range(1, nodes):
                change[j] -= sign * (weights[moved, j] + weights[j, moved])
                side = -1 if members[j] else 1
                vehicles = -(-(load + side * demands[j]) // capacity)
                slot = walk * kept + vehicles % kept
                if vehicles - cut - side * change[j] > best[slot]:
                    best[slot] = vehicles - cut - side * change[j] + 1e-9
                    found[slot] = members
                    found[slot, j] = not members[j]
                score = side * (change[j] - bonus * demands[j])
                if members[j] == shrinks and score < least:
                    node, least = j, score
    return found

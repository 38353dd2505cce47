"""Searches a weighted graph for customer sets that too little enters.

`weights[i, j]` is the weight of the arc from node i to customer j, and a set's cut is the weight
of the arcs that enter it. A set is a row of flags over the nodes.
"""

import numpy as np

from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.compiled import compiled

MAX_SEEDS = 120
KEPT = 4  # How many sets each walk keeps.
MIN_VIOLATION = 1e-3


def distinct(sets: Flags) -> Flags:
    """The sets that are not empty, each once."""
    sets = sets[sets.any(axis=1)]
    first = {row.tobytes(): n for n, row in enumerate(np.packbits(sets, axis=1))}
    return sets[list(first.values())]


def _seeds(nodes: int) -> Ints:
    return np.unique(np.linspace(1, nodes - 1, MAX_SEEDS).round().astype(np.int64))


def short_of_vehicles(weights: Floats, demands: Ints, capacity: int) -> Flags:
    """Sets whose cut is below ⌈q(S) / capacity⌉, as far as a greedy search finds them."""
    nodes, seeds = len(demands), _seeds(len(demands))
    weights = np.ascontiguousarray(weights)
    found = np.zeros((3 * len(seeds) * KEPT, nodes), dtype=bool)
    # What each node adds to the cut as a member: of no set, and of the set of all customers.
    starts = np.array([weights.sum(axis=0), weights[0] - weights.sum(axis=1)])
    scratch = np.zeros(nodes, dtype=bool), np.zeros(nodes), np.zeros(KEPT)
    _walk(
        weights + weights.T,
        starts,
        demands,
        int(capacity),
        seeds,
        weights[0].sum(),
        *scratch,
        found,
    )
    return distinct(found)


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
    """Return the set that maximises its profits less its cut, and that set's connected parts."""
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
def _walk(
    both_ways: Floats,
    starts: Floats,
    demands: Ints,
    capacity: int,
    seeds: Ints,
    whole_cut: float,
    members: Flags,
    change: Floats,
    best: Floats,
    found: Flags,
) -> None:
    """Grow a set from each seed, or shrink the whole from it, trying each single change.

    Each walk keeps its best set for each number of vehicles, modulo `KEPT`.
    """
    nodes = len(demands)
    for walk in range(3 * len(seeds)):
        shrinks, bonus = walk % 3 == 2, (walk % 3 == 1) / capacity
        cut, load, node = whole_cut * shrinks, 0, seeds[walk // 3]
        for j in range(1, nodes):
            members[j], change[j] = shrinks, starts[int(shrinks), j]
            load += shrinks * demands[j]
        for slot in range(KEPT):
            best[slot] = MIN_VIOLATION
        while node:
            sign = -1 if members[node] else 1
            members[node] = not members[node]
            cut, load = cut + sign * change[node], load + sign * demands[node]
            moved, node, least = node, 0, np.inf
            for j in range(1, nodes):
                change[j] -= sign * both_ways[moved, j]
                side = -1 if members[j] else 1
                new_cut, new_load = cut + side * change[j], load + side * demands[j]
                if new_load > capacity * (new_cut - 1):  # Spares most of the divisions.
                    vehicles = -(-new_load // capacity)
                    if vehicles - new_cut > best[vehicles % KEPT]:
                        best[vehicles % KEPT] = vehicles - new_cut + 1e-9
                        for other in range(nodes):
                            found[walk * KEPT + vehicles % KEPT, other] = members[other] != (
                                other == j
                            )
                score = side * (change[j] - bonus * demands[j])
                if members[j] == shrinks and score < least:
                    node, least = j, score


def exercise() -> None:
    """Call the compiled loop once, so that Numba compiles and caches it."""
    short_of_vehicles(np.ones((3, 3)), np.arange(3), 2)

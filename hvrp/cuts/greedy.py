"""Searches sets of any size for a family that has no `separate` function."""

from collections.abc import Callable

import numpy as np

from hvrp.cuts import searches, set_search
from hvrp.model.point import Point
from hvrp.runtime.arrays import Flags, Floats

BEAM = 24  # So many sets of each size are grown or shrunk further.
MOVES = 6  # So many customers are tried, one at a time, to grow or shrink each set.


def likely_sets(point: Point) -> Flags:
    """Return the sets that the cheap searches for subtours find, over all types and by type."""
    types = range(len(point.model.Q)) if "y" in point.model.definition.variables else ()
    return np.vstack(
        [searches.subtour(point), *(searches.subtour_by_type(point, k) for k in types)]
    )


def grown_and_shrunk(point: Point, members: Flags, violations: Callable[[Flags], Floats]) -> Flags:
    """The most violated sets of each size, grown from single members and shrunk from all."""
    links = searches.flows_of(point).matrix()
    links = links + links.T
    found: list[Flags] = []
    for sets, grows in ((np.diag(members)[members], True), (members[None], False)):
        while len(sets):
            # Of equally violated sets, the one that more arcs join comes first.
            joined = ((sets @ links) * sets).sum(axis=1)
            sets = sets[np.lexsort((-joined, -violations(sets).round(9)))]
            sets = sets if grows and not found else sets[:BEAM]
            found.append(sets)
            # Add those that the most arcs lead to, or remove those that the fewest do.
            pull = np.where(
                members & (sets != grows), (sets @ links) * (1 if grows else -1), -np.inf
            )
            best = np.argsort(-pull, axis=1, kind="stable")[:, : MOVES if len(sets) > 1 else None]
            origin, move = np.nonzero(np.take_along_axis(pull, best, axis=1) > -np.inf)
            sets = sets[origin]
            sets[np.arange(len(sets)), best[origin, move]] = grows
            sets = set_search.distinct(sets)
    return np.vstack(found) if found else members[None]

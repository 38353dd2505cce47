"""The facets of Φ (Section 3.2.1): the hull of the fleets that can carry the total demand.

More vehicles never hurt, so apart from its bounds Φ is described by its minimal fleets.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hvrp.lp.highs import Highs
from hvrp.model.algebra import Entries
from hvrp.problem.preprocess import Reduced
from hvrp.runtime.arrays import Floats, Ints, ceil_div
from hvrp.runtime.deadline import Deadline

MAX_FLEETS = 1_000_000
MIN_VIOLATION = 1e-6


class Facet(NamedTuple):
    """The inequality `weights @ fleet >= least`."""

    weights: Ints
    least: int


def minimal_fleets(
    problem: Reduced, fewest: Ints | None = None, most: Ints | None = None, limit: int = MAX_FLEETS
) -> Ints | None:
    """The fleets that carry the demand and cannot spare a vehicle; None if they are too many.

    With `fewest`, they are what must be added to that fleet.
    """
    fitting = (problem.demands[1:, None] <= problem.capacities).sum(axis=0)
    fewest = np.zeros_like(fitting) if fewest is None else fewest
    most = (np.minimum(problem.counts if most is None else most, fitting) - fewest).clip(min=0)
    fleets, missing = (
        np.zeros((1, 0), dtype=np.int64),
        problem.demands.sum(keepdims=True) - fewest @ problem.capacities,
    )
    # Types come largest first, and each takes no more vehicles than are still needed.
    for k, capacity in enumerate(problem.capacities):
        needed = np.minimum(ceil_div(missing, capacity).clip(min=0), most[k])
        choices = needed + 1 if k + 1 < len(most) else np.ones_like(needed)
        if choices.sum() > limit:
            return None
        parent = np.repeat(np.arange(len(fleets)), choices)
        taken = needed[parent] - (np.arange(len(parent)) - np.searchsorted(parent, parent))
        fleets = np.column_stack([fleets[parent], taken])
        missing = missing[parent] - taken * capacity
    return fleets[missing <= 0]


class FleetPolytope:
    """Finds a facet that a fractional fleet violates, by an LP over the inequalities."""

    def __init__(self, fleets: Ints, deadline: Deadline) -> None:
        self._fleets, self._deadline = fleets, deadline

    def violated_facet(self, fleet: Floats) -> Facet | None:
        if not (len(self._fleets) and self._fleets.any()):
            return None
        # The vertices of {w >= 0: w @ z >= 1 for each minimal fleet z} are the facets.
        lp, types = Highs(self._deadline), len(fleet)
        lp.add_columns(fleet.clip(min=0), np.full(types, np.inf), Entries.empty())
        weights = np.zeros(types)
        while (reach := self._fleets @ weights).min() < 1 - 1e-7:
            rows = self._fleets[np.argsort(reach, kind="stable")[:20]]
            lp.add_rows(np.ones(len(rows), dtype=int), np.ones(len(rows)), Entries.of_matrix(rows))
            optimum = lp.solve()
            assert optimum is not None
            weights = optimum.values
        facet = self._made_exact(weights)
        if facet is None or facet.weights @ fleet > facet.least * (1 - MIN_VIOLATION):
            return None
        return facet

    def _made_exact(self, weights: Floats) -> Facet | None:
        """Return the inequality in exact whole numbers, or None if it is not a facet."""
        fractions = [Fraction(weight).limit_denominator(100_000) for weight in weights.clip(min=0)]
        denominator = math.lcm(*(each.denominator for each in fractions))
        if denominator > 10**9:
            return None
        whole = np.array([int(each * denominator) for each in fractions])
        reach = self._fleets @ whole
        tight = self._fleets[reach == reach.min()]
        # A type of weight 0 can be added to a tight fleet, which stays tight.
        spanning = np.vstack([tight, np.eye(len(whole), dtype=np.int64)[whole == 0]])
        if not reach.min() or _rank(spanning.T @ spanning) < len(whole):
            return None
        return Facet(whole, int(reach.min()))


def _rank(matrix: Ints) -> int:
    """Return the exact rank, by Gaussian elimination in Python's integers."""
    rows, rank = matrix.tolist(), 0
    for column in range(matrix.shape[1]):
        if pivot := next((row for row in rows if row[column]), None):
            rows = [
                [a * pivot[column] - b * row[column] for a, b in zip(row, pivot, strict=True)]
                for row in rows
            ]
            rows = [[a // (math.gcd(*row) or 1) for a in row] for row in rows]
            rank += 1
    return rank

"""The facets of the hull of the fleets that can carry the demand, within a node's own limits."""

from functools import lru_cache

import numpy as np

from hvrp.cuts.fleet_polytope import FleetPolytope, minimal_fleets
from hvrp.problem.preprocess import Reduced
from hvrp.routes.master import MasterSolution
from hvrp.routes.rows import Entering, on_fleet
from hvrp.runtime.deadline import Deadline

MOST_FLEETS = 200_000


class FleetCuts:
    def __init__(self, problem: Reduced, deadline: Deadline) -> None:
        self._problem, self._deadline = problem, deadline
        self._polytope = lru_cache(maxsize=8)(self._polytope_within)

    def violated(self, solution: MasterSolution) -> Entering | None:
        """It holds in the solution's node and below, and need not elsewhere."""
        rows = solution.rows
        fewest, most = (
            tuple(map(int, each)) for each in (rows.fewest_vehicles, rows.most_vehicles)
        )
        polytope = self._polytope(fewest, most)
        if not (facet := polytope and polytope.violated_facet(solution.fleet - fewest)):
            return None
        return on_fleet(self._problem, facet.weights, facet.least + int(facet.weights @ fewest))

    def _polytope_within(
        self, fewest: tuple[int, ...], most: tuple[int, ...]
    ) -> FleetPolytope | None:
        fleets = minimal_fleets(self._problem, np.array(fewest), np.array(most), MOST_FLEETS)
        return None if fleets is None else FleetPolytope(fleets, self._deadline)

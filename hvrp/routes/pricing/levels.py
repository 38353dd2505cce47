"""Chooses the level of the next pass of pricing: heuristic ones first, and exact pricing last."""

from collections.abc import Callable

from hvrp.routes.parameters import HeuristicLevel, Parameters
from hvrp.runtime import clock


class PricingLevels:
    """Moves between the levels by how many routes they find. Without `exact`, only quick ones.

    `exact_effort` gives that of the latest exact pass, or 0. A level is skipped where that is low.
    """

    def __init__(
        self, parameters: Parameters, exact_effort: Callable[[], float], *, exact: bool
    ) -> None:
        self._parameters, self._exact_effort = parameters, exact_effort
        self._levels: list[HeuristicLevel | None] = [*parameters.quick_levels]
        self._levels += [*parameters.thorough_levels, None] if exact else []
        self._first, self._last = 0, len(self._levels) - 1
        is_cheap = exact and 0 < exact_effort() < parameters.quick_levels[-1].least_effort
        self._place = self._last if is_cheap else 0

    @property
    def current(self) -> HeuristicLevel | None:
        """None stands for exact pricing."""
        return self._levels[self._place]

    @property
    def is_second(self) -> bool:
        """Whether this is the last quick level, and a quicker one is still in use."""
        return self._first < self._place == len(self._parameters.quick_levels) - 1

    @property
    def is_last(self) -> bool:
        return self._place == self._last

    def restart(self) -> None:
        self._place = self._first

    def weigh(self, effort: float, master_work: float) -> None:
        """Give up the current level if a pass takes far less work than the master's solve."""
        least = self._parameters.least_pricing_share * master_work
        if self._exact_effort() and effort * clock.LABELLING_STEP < least:
            self._first = min(self._place + 1, self._last)

    def adapt(self, routes: int) -> None:
        """Choose the next level, after a pass that found so many routes."""
        worthwhile = [
            place
            for place, level in enumerate(self._levels)
            if place >= max(1, self._first) and level and self._exact_effort() >= level.least_effort
        ]
        # Any route that exact pricing finds is a reason to try a quicker level again.
        parameters = self._parameters
        few, many = (parameters.few_routes, parameters.many_routes) if self.current else (1, 1)
        if routes < few or self._place < self._first:
            self._place = min((n for n in worthwhile if n > self._place), default=self._last)
        elif routes >= many:
            self._place = max((n for n in worthwhile if n < self._place), default=self._place)

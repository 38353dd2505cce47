"""Chooses the level of the next pass of pricing: heuristic ones first, and exact pricing last."""

from hvrp.routes.parameters import HeuristicLevel, Parameters


class PricingLevels:
    """Moves between the levels by how many routes they find. Without `exact`, only quick ones.

    `effort` is that of the latest exact pass, or 0. A level is skipped where that is cheap.
    """

    def __init__(self, parameters: Parameters, effort: float, *, exact: bool) -> None:
        self._parameters = parameters
        self._levels: list[HeuristicLevel | None] = [*parameters.quick_levels]
        self._levels += [*parameters.thorough_levels, None] if exact else []
        self._last = len(self._levels) - 1
        is_cheap = exact and 0 < effort < parameters.quick_levels[-1].least_effort
        self._place = self._last if is_cheap else 0

    @property
    def current(self) -> HeuristicLevel | None:
        """None stands for exact pricing."""
        return self._levels[self._place]

    @property
    def is_first(self) -> bool:
        return self._place == 0

    @property
    def is_last(self) -> bool:
        return self._place == self._last

    def restart(self) -> None:
        self._place = 0

    def adapt(self, routes: int, effort: float) -> None:
        """Choose the next level, after a pass that found so many routes."""
        worthwhile = [
            place
            for place, level in enumerate(self._levels)
            if place and level and effort >= level.least_effort
        ]
        if routes >= (self._parameters.many_routes if self.current else 1):
            self._place = max((n for n in worthwhile if n < self._place), default=self._place)
        elif routes < self._parameters.few_routes:
            self._place = min((n for n in worthwhile if n > self._place), default=self._last)

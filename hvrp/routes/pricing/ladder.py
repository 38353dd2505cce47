"""How thorough the next pass of pricing is."""

from hvrp.routes.parameters import Haste, Parameters


class Ladder:
    """From the hastiest pass up to the exact one, or without `exact` up to the last quick one.

    `effort` is always that of the latest exact pass, or 0. It tells which rungs are worth a try.
    """

    def __init__(self, parameters: Parameters, effort: float, *, exact: bool) -> None:
        self._parameters = parameters
        self._rungs: list[Haste | None] = [*parameters.hastes]
        self._rungs += [*parameters.thorough_hastes, None] if exact else []
        self._top = len(self._rungs) - 1
        is_cheap = exact and 0 < effort < parameters.hastes[-1].least_effort
        self._level = self._top if is_cheap else 0

    @property
    def haste(self) -> Haste | None:
        return self._rungs[self._level]

    @property
    def is_at_foot(self) -> bool:
        return self._level == 0

    @property
    def is_at_top(self) -> bool:
        return self._level == self._top

    def restart(self) -> None:
        self._level = 0

    def adapt(self, routes: int, effort: float) -> None:
        """After a pass that found so many routes."""
        worthwhile = [
            level
            for level, haste in enumerate(self._rungs)
            if level and haste and effort >= haste.least_effort
        ]
        if routes >= (self._parameters.many_routes if self.haste else 1):
            self._level = max((n for n in worthwhile if n < self._level), default=self._level)
        elif routes < self._parameters.few_routes:
            self._level = min((n for n in worthwhile if n > self._level), default=self._top)

"""How far a solve has come."""

from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass
class State:
    """How far a solve has come. It is true at any moment, since a deadline may come at any."""

    lower_bound: float | None = None
    infeasible: bool = False
    rounds: int = 0
    solved_rows: int = 0
    solved_columns: int = 0
    rows: int | None = None
    columns: int | None = None
    solver_version: str = "unknown"
    notes: list[str] = field(default_factory=list)
    on_round: Callable[[int, float | None], object] | None = None

    def prove(self, bound: float) -> None:
        """Keep the best bound. No cost is negative, so a bound below 0 says nothing."""
        if bound >= (self.lower_bound or 0):
            self.lower_bound = bound

    def end_round(self) -> None:
        self.rounds += 1
        if self.on_round:
            self.on_round(self.rounds, self.lower_bound)

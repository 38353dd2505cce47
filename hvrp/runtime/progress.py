"""How far a solve has come."""

import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any


@dataclass
class State:
    """How far a solve has come. It is true at any moment, since a deadline may come at any."""

    lower_bound: float | None = None
    bound_from: str | None = None
    infeasible: bool = False
    rounds: int = 0
    root_bound: float | None = None  # The lower bound when the search first branched.
    nodes: int = 1
    point: Any = None  # The optimum of the LP.
    cuts: Counter[str] = field(default_factory=Counter)
    solved_rows: int = 0
    solved_columns: int = 0
    rows: int | None = None
    columns: int | None = None
    solver_version: str = "unknown"
    notes: list[str] = field(default_factory=list)
    on_round: Callable[[int, float | None], object] | None = None
    cost: float | None = None  # Of the best routes.
    on_change: Callable[[float | None, float | None], object] | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def prove(self, bound: float, method: str) -> None:
        """Keep the best bound. No cost is negative, so a bound below 0 says nothing."""
        with self._lock:
            if bound >= 0 and (self.lower_bound is None or bound > self.lower_bound):
                self.lower_bound, self.bound_from = bound, method
                self._tell()

    def branch(self, children: int) -> None:
        with self._lock:
            self.nodes += children
            self.root_bound = self.lower_bound if self.root_bound is None else self.root_bound

    def find(self, cost: float) -> None:
        with self._lock:
            self.cost = cost
            self._tell()

    def _tell(self) -> None:
        if self.on_change:
            self.on_change(self.cost, self.lower_bound)

    def end_round(self) -> None:
        with self._lock:
            self.rounds += 1
            if self.on_round:
                self.on_round(self.rounds, self.lower_bound)

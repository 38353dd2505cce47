"""Shares some cores among more threads."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

# Seconds that a thread keeps its core at least.
SLICE = 0.05


@dataclass(eq=False)
class _Turn:
    weight: float = 1.0
    used: float = 0.0  # Seconds on a core, divided by the weight.
    since: float = 0.0


class Cores:
    """A thread computes only within `occupied`. Whoever has had least of its share goes next."""

    def __init__(self, count: int) -> None:
        self.count = self._free = count
        self._changed = threading.Condition()
        self._waiting: list[_Turn] = []
        self._running: list[_Turn] = []
        self._own = threading.local()

    @contextmanager
    def occupied(self) -> Iterator[None]:
        self._own.turn = _Turn()
        self._take(is_back=True)
        try:
            yield
        finally:
            self._give()

    @contextmanager
    def idle(self) -> Iterator[None]:
        """Lend the core to others while waiting for something. That earns no extra time."""
        self._give()
        try:
            yield
        finally:
            self._take(is_back=True)

    def weigh(self, weight: float) -> None:
        """Set this thread's share, relative to the others'."""
        self._own.turn.weight = weight

    def offer(self) -> None:
        """Let a waiting thread go first, if it is due."""
        turn = getattr(self._own, "turn", None) if self._waiting else None
        if turn and time.monotonic() > turn.since + SLICE:
            with self._changed:
                self._give()
                self._take(is_back=False)

    def _take(self, *, is_back: bool) -> None:
        turn = self._own.turn
        with self._changed:
            if is_back:
                others = (each.used for each in self._waiting + self._running)
                turn.used = max(turn.used, min(others, default=0.0))
            self._waiting.append(turn)
            self._changed.wait_for(
                lambda: self._free and min(self._waiting, key=lambda each: each.used) is turn
            )
            self._waiting.remove(turn)
            self._running.append(turn)
            self._free, turn.since = self._free - 1, time.monotonic()
            self._changed.notify_all()

    def _give(self) -> None:
        turn = self._own.turn
        with self._changed:
            self._running.remove(turn)
            turn.used += (time.monotonic() - turn.since) / turn.weight
            self._free += 1
            self._changed.notify_all()

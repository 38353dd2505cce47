"""Shares some cores among more threads."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

# Seconds that a thread keeps its core at least.
SLICE = 0.05


@dataclass(eq=False)
class _Turn:
    weight: float = 1.0
    used: float = 0.0  # Seconds on a core, divided by the weight.
    since: float = 0.0
    is_ready: Callable[[], bool] | None = None  # What the thread waits for, if anything.


class Cores:
    """Lets a thread compute only within `occupied`. The one with least of its share goes next."""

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

    def wait_until(self, is_ready: Callable[[], bool]) -> None:
        """Lend the core to others until something is true. That earns no extra time.

        It is asked whenever a core changes hands, and after `wake`.
        """
        with self._changed:
            self._give()
            self._own.turn.is_ready = is_ready
            self._take(is_back=True)

    def wake(self) -> None:
        with self._changed:
            self._changed.notify_all()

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
            self._waiting.append(turn)
            self._changed.wait_for(lambda: self._free and self._next() is turn)
            self._waiting.remove(turn)
            turn.is_ready = None
            if is_back:
                others = (each.used for each in self._waiting + self._running if not each.is_ready)
                turn.used = max(turn.used, min(others, default=0.0))
            self._running.append(turn)
            self._free, turn.since = self._free - 1, time.monotonic()
            self._changed.notify_all()

    def _next(self) -> _Turn | None:
        ready = (each for each in self._waiting if not each.is_ready or each.is_ready())
        return min(ready, key=lambda each: each.used, default=None)

    def _give(self) -> None:
        turn = self._own.turn
        with self._changed:
            self._running.remove(turn)
            turn.used += (time.monotonic() - turn.since) / turn.weight
            self._free += 1
            self._changed.notify_all()

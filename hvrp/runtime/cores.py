"""Shares some cores among more threads."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from hvrp.runtime.clock import Clock

# Seconds that a thread keeps its core at least.
SLICE = 0.05


@dataclass(eq=False)
class Turn:
    weight: float = 1.0
    used: float = 0.0  # Seconds on a core, divided by the weight.
    since: float = 0.0
    is_ready: Callable[[], bool] | None = None  # What the thread waits for, if anything.


class Cores:
    """Lets a thread compute only within `occupied`. The one with least of its share goes next.

    With one core and a clock that counts work, the threads take the same turns in every run.
    """

    def __init__(self, count: int, clock: Clock) -> None:
        self.count, self._clock = count, clock
        self._changed = threading.Condition()
        self._waiting: list[Turn] = []
        self._running: list[Turn] = []
        self._own = threading.local()
        self._is_over = False

    @property
    def busy(self) -> int:
        return len(self._running)

    def enlist(self) -> Turn:
        """Keep a place in the queue for a thread, so that it does not matter when that starts."""
        with self._changed:
            self._waiting.append(turn := Turn())
        return turn

    @contextmanager
    def occupied(self, turn: Turn) -> Iterator[None]:
        self._own.turn = turn
        self._take(is_back=True)
        try:
            yield
        finally:
            self._give(stays=False)

    def wait_until(self, is_ready: Callable[[], bool]) -> None:
        """Lend the core to others until something is true. That earns no extra time.

        It is asked whenever a core changes hands, and after `wake`.
        """
        with self._changed:
            self._give(stays=True)
            self._own.turn.is_ready = is_ready
            self._take(is_back=True)

    def wake(self) -> None:
        with self._changed:
            self._changed.notify_all()

    def end(self) -> None:
        """Let all threads go on at once, so that they can stop."""
        self._is_over = True
        self.wake()

    def weigh(self, weight: float) -> None:
        """Set this thread's share, relative to the others'."""
        self._own.turn.weight = weight

    def offer(self) -> None:
        """Let a waiting thread go first, if it is due."""
        turn = getattr(self._own, "turn", None) if self._waiting else None
        if turn and self._clock() > turn.since + SLICE:
            with self._changed:
                self._give(stays=True)
                self._take(is_back=False)

    def _take(self, *, is_back: bool) -> None:
        turn = self._own.turn
        with self._changed:
            self._changed.wait_for(
                lambda: self._is_over or (self.busy < self.count and self._next() is turn)
            )
            self._waiting.remove(turn)
            turn.is_ready = None
            if is_back:
                others = (each.used for each in self._waiting + self._running if not each.is_ready)
                turn.used = max(turn.used, min(others, default=0.0))
            self._running.append(turn)
            turn.since = self._clock()
            self._changed.notify_all()

    def _next(self) -> Turn | None:
        ready = (each for each in self._waiting if not each.is_ready or each.is_ready())
        return min(ready, key=lambda each: each.used, default=None)

    def _give(self, *, stays: bool) -> None:
        turn = self._own.turn
        with self._changed:
            self._running.remove(turn)
            turn.used += (self._clock() - turn.since) / turn.weight
            if stays:
                self._waiting.append(turn)
            self._changed.notify_all()

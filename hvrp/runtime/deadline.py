"""A hard time limit, and the clean-up that a limit or an interrupt must not skip."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from hvrp.runtime.errors import InputError

Resource = TypeVar("Resource")


class Stopped(Exception):
    """The time is up, or the caller has left."""


class Deadline:
    """Runs work in a thread, so that the caller returns on time whatever the work is stuck in."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not 0 < seconds < math.inf:
            raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")
        self._end = math.inf if seconds is None else time.monotonic() + seconds
        self._early_end = math.inf
        self._lock = threading.Lock()
        self._releases: list[Callable[[], object]] = []

    @property
    def remaining(self) -> float:
        return max(0.0, min(self._end, self._early_end) - time.monotonic())

    def check(self) -> None:
        if self.remaining == 0:
            raise Stopped

    @contextmanager
    def sooner(self, seconds: float) -> Iterator[None]:
        """Within the block, the work sees an earlier limit. The caller of `run` does not."""
        self._early_end = time.monotonic() + seconds
        try:
            yield
        finally:
            self._early_end = math.inf

    @contextmanager
    def holding(
        self, acquire: Callable[[], Resource], release: Callable[[Resource], object]
    ) -> Iterator[Resource]:
        """Hold a process or a folder. It is released when the block or `run` ends, if sooner."""
        with self._lock:
            self.check()
            resource = acquire()
            self._releases.append(release_it := partial(release, resource))
        try:
            yield resource
        finally:
            with self._lock:
                if release_it in self._releases:
                    self._releases.remove(release_it)
                    release_it()

    def run(self, work: Callable[[], object]) -> bool:
        """Whether `work` finished in time. If not, it ends at its next `check`."""
        outcome: list[BaseException | None] = []
        ended = threading.Event()

        def guarded() -> None:
            try:
                work()
                outcome.append(None)
            except BaseException as error:
                outcome.append(error)
            finally:
                ended.set()

        try:
            threading.Thread(target=guarded, name="hvrp").start()
            # Short waits, because a signal that reaches another thread does not wake this one.
            while (left := self._end - time.monotonic()) > 0 and not ended.wait(min(left, 0.1)):
                pass
            error = outcome[0] if outcome else Stopped()
        finally:
            with self._lock:
                self._end = -math.inf
                while self._releases:
                    self._releases.pop()()
        if error is not None and not isinstance(error, Stopped):
            raise error
        return error is None

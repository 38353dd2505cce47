"""Hard limits on time and work, and the clean-up that a limit or an interrupt must not skip."""

import ctypes
import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

import numpy as np

from hvrp.runtime.clock import Clock
from hvrp.runtime.cores import Cores, Turn
from hvrp.runtime.errors import InputError

Resource = TypeVar("Resource")
MOST_WORKERS = 256
# Counted work may pass the time limit on a fast machine. Plans then assume this share is left.
LEAST_LEFT = 0.05


class Stopped(Exception):
    """The time is up, the work is done, or the caller has left."""


class Deadline:
    """Runs work in threads, so that the caller returns on time whatever the work is stuck in.

    Work makes its plans by `clock` and `left`. With `work` as a limit, or `counts_work`, those are
    in counted work, and real time can only end the run.
    """

    # Seconds that `run` waits for stopped work to end. A program that is about to exit sets 0.
    wind_down = 10.0

    def __init__(
        self,
        seconds: float | None = None,
        workers: int = 1,
        work: float | None = None,
        *,
        counts_work: bool = False,
    ) -> None:
        check_limits(seconds, workers, work)
        self._seconds, self._work = seconds or math.inf, work or math.inf
        self._end = time.monotonic() + self._seconds
        self._own = threading.local()
        self._lock = threading.Lock()
        self._releases: list[Callable[[], object]] = []
        self.clock = Clock(counts_work=counts_work or work is not None)
        self.cores = Cores(workers, self.clock)
        # Compiled loops watch this, since they cannot call `check`.
        self.is_over = np.zeros(1, dtype=np.int64)
        self.has_done_its_work = False  # Whether the limit on work ended `run`.

    @property
    def remaining(self) -> float:
        """The real seconds until this thread must stop."""
        real = max(0.0, self._end - time.monotonic())
        return real if self.clock.counts_work else min(real, self.allowance)

    @property
    def allowance(self) -> float:
        """How far the clock may go before the limit on work, or the end of a `sooner` block."""
        return max(0.0, min(self._work, getattr(self._own, "end", math.inf)) - self.clock())

    @property
    def left(self) -> float:
        """How far the clock is likely to go before this thread must stop."""
        if not self.clock.counts_work:
            return self.remaining
        if self._work < math.inf:
            return self.allowance
        return min(self.allowance, max(self._seconds - self.clock(), LEAST_LEFT * self._seconds))

    def count(self, work: float) -> None:
        """Add work that this thread has done. Threads that run side by side share the seconds."""
        self.clock.work += work / (self.cores.busy or 1)

    def check(self) -> None:
        """Work calls this often: to stop, and to take turns on the cores."""
        if self.allowance:
            self.cores.offer()
        if not (self.remaining and self.allowance):
            raise Stopped

    def wait_until(self, is_ready: Callable[[], bool]) -> None:
        """Give up the core until something is true, or the time is up."""
        self.cores.wait_until(lambda: is_ready() or self._end <= time.monotonic())
        self.check()

    @contextmanager
    def sooner(self, seconds: float) -> Iterator[None]:
        """Within the block, this thread must stop once the clock has gone so far."""
        before = getattr(self._own, "end", math.inf)
        self._own.end = min(before, self.clock() + seconds)
        try:
            yield
        finally:
            self._own.end = before

    @contextmanager
    def holding(
        self, acquire: Callable[[], Resource], release: Callable[[Resource], object]
    ) -> Iterator[Resource]:
        """Hold a process or a folder. It is released when the block or `run` ends, if sooner."""
        with self._lock:
            if not self.remaining:  # Not `check`, which may wait for a core.
                raise Stopped
            resource = acquire()
            self._releases.append(release_it := partial(release, resource))
        try:
            yield resource
        finally:
            with self._lock:
                if release_it in self._releases:
                    self._releases.remove(release_it)
                    release_it()

    def call(self, function: Callable[[], Resource]) -> Resource:
        """Call a user's function, which never calls `check`, and leave it when the time is up."""
        outcome: Future[Resource] = Future()

        def work() -> None:
            try:
                outcome.set_result(function())
            except BaseException as error:
                outcome.set_exception(error)

        thread = threading.Thread(target=work, name="hvrp-user", daemon=True)
        thread.start()
        try:
            while not wait([outcome], 0.02).done:
                self.check()
        finally:
            if not outcome.done():  # This is how Python interrupts another thread.
                identity, error = (
                    ctypes.c_ulong(thread.ident or 0),
                    ctypes.py_object(KeyboardInterrupt),
                )
                ctypes.pythonapi.PyThreadState_SetAsyncExc(identity, error)
        return outcome.result()

    def run(self, *works: Callable[[], object]) -> bool:
        """Whether one of `works` finished in time. The others end at their next `check`."""
        outcomes: list[BaseException | None] = []
        ended = threading.Event()

        def guarded(work: Callable[[], object], turn: Turn) -> None:
            with self.cores.occupied(turn):
                try:
                    if outcomes:
                        raise Stopped
                    work()
                    outcomes.append(None)
                except BaseException as error:
                    outcomes.append(error)
                finally:
                    # Before the core is given up, or the next thread could still change the result.
                    self._end = -math.inf
                    ended.set()

        threads = [
            threading.Thread(
                target=guarded, args=[work, self.cores.enlist()], name="hvrp", daemon=True
            )
            for work in works
        ]
        try:
            for thread in threads:
                thread.start()
            # Short waits, because a signal that reaches another thread does not wake this one.
            while (left := self._end - time.monotonic()) > 0 and not ended.wait(min(left, 0.1)):
                pass
            error = outcomes[0] if outcomes else Stopped()
            self.has_done_its_work = bool(outcomes) and self.clock.work >= self._work
        finally:
            self._stop(threads)
        if error is not None and not isinstance(error, Stopped):
            raise error
        return error is None

    def _stop(self, threads: list[threading.Thread]) -> None:
        with self._lock:
            self._end, self.is_over[0] = -math.inf, 1
            while self._releases:
                self._releases.pop()()
        self.cores.end()
        patience = time.monotonic() + self.wind_down
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join(max(0.0, patience - time.monotonic()))


def check_limits(seconds: float | None, workers: int, work: float | None = None) -> None:
    if work is not None and not 0 < work < math.inf:
        raise InputError(f"the work limit must be a positive number, not {work}")
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")
    if not (isinstance(workers, int | np.integer) and 1 <= workers <= MOST_WORKERS):
        raise InputError(f"workers must be a whole number from 1 to {MOST_WORKERS}, not {workers}")

"""Makes sure that a signal to stop is not lost.

A signal's handler raises its exception wherever the main thread is. Python drops one that is
raised in a destructor or in a callback from C, such as LLVM's, and some imports catch it.
"""

import _thread
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

STOP_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]
SECONDS_BETWEEN_REPEATS = 0.1

_is_acknowledged = False


class Interrupted(KeyboardInterrupt):
    """SIGINT, SIGTERM or SIGHUP came; the argument is its number."""


def interrupt_on_signals(received: list[int]) -> None:
    """From now on, a signal raises `Interrupted` again and again, until that is acknowledged.

    It is for a whole program. The first signal's number is put into `received`.
    """
    report_dropped = sys.unraisablehook

    def repeat(number: int) -> None:
        while not _is_acknowledged:
            time.sleep(SECONDS_BETWEEN_REPEATS)
            _thread.interrupt_main(signal.Signals(number))

    def interrupt(number: int, frame: FrameType | None) -> None:
        if not received:
            received.append(number)
            sys.unraisablehook = report_unless_interrupted
            _thread.start_new_thread(repeat, (number,))  # Unlike `threading`, it takes no lock.
        # A second exception must not cut the clean-up short.
        if not (_is_acknowledged or _stems_from_interrupt(sys.exception())):
            raise Interrupted(received[0])

    def report_unless_interrupted(dropped: Any) -> None:
        if not _stems_from_interrupt(dropped.exc_value):
            report_dropped(dropped)

    for number in STOP_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)


def acknowledge_interrupt() -> None:
    """Say that the program is ending, so that no further signal raises `Interrupted`."""
    global _is_acknowledged
    _is_acknowledged = True


def _stems_from_interrupt(error: BaseException | None) -> bool:
    while error is not None and not isinstance(error, Interrupted):
        error = error.__context__
    return error is not None


@contextmanager
def deferred_signals() -> Iterator[Callable[[], None]]:
    """Signals' handlers wait until the block ends, or calls the function that this yields."""
    waiting: list[int] = []
    handlers: dict[int, Callable[[int, FrameType | None], object]] = {}

    def is_main_thread() -> bool:  # No other thread runs handlers.
        return threading.current_thread() is threading.main_thread()

    def handle_waiting() -> None:
        while waiting and is_main_thread():
            number = waiting.pop(0)
            handlers[number](number, None)

    try:
        for number in STOP_SIGNALS:
            if is_main_thread() and callable(handler := signal.getsignal(number)):
                handlers[number] = handler
                signal.signal(number, lambda number, _: waiting.append(number))
        yield handle_waiting
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        handle_waiting()

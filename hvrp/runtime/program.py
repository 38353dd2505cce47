"""How a program of ours ends: with one line and an exit code, also after a signal."""

import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from enum import IntEnum
from types import FrameType
from typing import NoReturn

from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import HvrpError, InputError


class Exit(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    STOPPED = 3
    FAILURE = 4


class Interrupted(KeyboardInterrupt):
    """SIGINT, SIGTERM or SIGHUP came; the argument is its number."""


def guarded(command: Callable[[], int]) -> int:
    """Turn the errors that a user can cause or cure into one line and an exit code."""
    try:
        code = command()
        sys.stdout.flush()
        return code
    except BrokenPipeError:
        return 128 + 13
    except InputError as error:
        code, message = Exit.BAD_INPUT, str(error)
    except HvrpError as error:
        code, message = Exit.FAILURE, str(error)
    except OSError as error:
        code, message = Exit.FAILURE, f"{error.filename or 'output'}: {error.strerror or error}"
    except MemoryError:
        code, message = Exit.FAILURE, "out of memory"
    print("hvrp:", " ".join(message.splitlines()), file=sys.stderr)
    return code


def run_program(command: Callable[[], int]) -> NoReturn:
    """Run a command as the whole process."""
    stop_signals = [
        getattr(signal, name, signal.SIGINT) for name in ("SIGINT", "SIGTERM", "SIGHUP")
    ]

    received: list[int] = []
    Deadline.wind_down = 0.0  # Our exit ends every thread.

    def interrupt(number: int, frame: FrameType | None) -> None:
        for each in stop_signals:
            signal.signal(each, signal.SIG_IGN)  # A second signal must not cut the clean-up short.
        received.append(number)
        raise Interrupted(number)

    for number in stop_signals:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        code = command()
    except Interrupted:
        code = Exit.FAILURE
    if received:  # Also where the command caught it, to give what it had.
        print("hvrp: interrupted", file=sys.stderr)
        code = 128 + received[0]
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    # A normal exit would tear down the libraries under a thread that is still winding down.
    os._exit(code)

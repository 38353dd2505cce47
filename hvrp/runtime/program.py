"""How a program of ours ends: with one line and an exit code, also after a signal."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from enum import IntEnum
from typing import NoReturn

from hvrp.runtime.errors import HvrpError, InputError
from hvrp.runtime.signals import acknowledge_interrupt, interrupt_on_signals


class Exit(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    STOPPED = 3
    FAILURE = 4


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
    received: list[int] = []
    try:
        interrupt_on_signals(received)
        from hvrp.runtime.deadline import Deadline  # It imports NumPy, which is slow.

        Deadline.wind_down = 0.0  # Our exit ends every thread.
        sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
        code = command()
        acknowledge_interrupt()
    except BaseException:
        acknowledge_interrupt()
        # A library may have turned the interrupt into another error.
        if not received:
            raise
    if received:  # Also where the command caught it, to give what it had.
        print("hvrp: interrupted", file=sys.stderr)
        code = 128 + received[0]
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    # A normal exit would tear down the libraries under a thread that is still winding down.
    os._exit(code)

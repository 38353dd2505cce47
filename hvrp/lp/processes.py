"""Solvers in processes of their own, which a deadline can kill."""

import ctypes
import signal
import subprocess
import sys
from contextlib import suppress
from typing import Any

from hvrp.runtime.deadline import Deadline

PR_SET_PDEATHSIG = 1


def spawn(arguments: list[str], **options: Any) -> "subprocess.Popen[bytes]":
    # On Linux the kernel ends the process when we die, even by SIGKILL.
    prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
    return subprocess.Popen(
        arguments, preexec_fn=prctl and (lambda: prctl(PR_SET_PDEATHSIG, signal.SIGKILL)), **options
    )


def wait(process: "subprocess.Popen[bytes]", deadline: Deadline) -> None:
    """Wait for the process to end, and pause it while other workers have this thread's core."""
    while process.poll() is None:
        if sys.platform != "win32":
            process.send_signal(signal.SIGSTOP)
        deadline.check()
        if sys.platform != "win32":
            process.send_signal(signal.SIGCONT)
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.1)


def kill(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()

"""Runs a program to its end or its limit, and measures it and its children from outside."""

import ctypes
import os
import resource
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import psutil

PR_SET_CHILD_SUBREAPER = 36
SAMPLE_SECONDS = 0.25
# This shell leads the program's process group, and kills the group if we die, even by SIGKILL.
WATCHDOG = ["sh", "-c", "trap '' TERM INT HUP; read _; kill -KILL 0"]


class Measured(NamedTuple):
    exit_code: int | None  # None if it was killed at its time limit.
    wall_seconds: float
    cpu_seconds: float
    peak_memory_mb: float


def measure(command: Sequence[str], seconds: float, environment: Mapping[str, str]) -> Measured:
    """Run a command for at most `seconds`. It kills all of the caller's children at the end."""
    if sys.platform == "linux":  # Children that detach themselves then still count as ours.
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1)
    before, us = resource.getrusage(resource.RUSAGE_CHILDREN), psutil.Process()
    with subprocess.Popen(WATCHDOG, stdin=subprocess.PIPE, process_group=0) as watchdog:
        try:
            started, peak = time.monotonic(), 0
            program = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, env=environment, process_group=watchdog.pid
            )
            while program.returncode is None and (left := started + seconds - time.monotonic()) > 0:
                peak = max(peak, sum(map(_resident, us.children(recursive=True))))
                with suppress(subprocess.TimeoutExpired):
                    program.wait(min(left, SAMPLE_SECONDS, 0.01 + time.monotonic() - started))
            wall, exit_code = time.monotonic() - started, program.returncode
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(watchdog.pid, signal.SIGKILL)
            while descendants := us.children(recursive=True):
                for process in descendants:
                    with suppress(psutil.Error):
                        process.kill()
                psutil.wait_procs(descendants, timeout=0.1)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    # The system's own peak misses no moment, but a child starts with that of its parent.
    if after.ru_maxrss > max(before.ru_maxrss, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss):
        peak = max(peak, after.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Measured(exit_code, round(wall, 3), round(cpu, 3), round(peak / 1e6, 1))


def _resident(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return int(process.memory_info().rss)
    return 0

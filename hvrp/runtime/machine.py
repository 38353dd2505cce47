"""The hardware that a measurement was made on, and what a process has used of it."""

import gc
import os
import platform
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def usual_workers() -> int:
    """More than four mostly wait for Python's lock."""
    return min(core_count(), 4)


def describe_machine() -> str:
    details = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    processor = named[1] if named else platform.processor()
    facts = [processor or "unknown processor", f"{core_count()} cores"]
    with suppress(AttributeError, ValueError, OSError):  # Not every system tells its memory.
        facts.append(f"{os.sysconf('SC_PAGE_SIZE') * os.sysconf('SC_PHYS_PAGES') / 2**30:.0f} GiB")
    return ", ".join([*facts, f"{platform.system()} {platform.machine()}"])


def usage() -> tuple[float, float | None]:
    """CPU seconds and peak megabytes of this process and its ended children, such as CBC."""
    if sys.platform == "win32":
        return time.process_time(), None
    import resource

    own, children = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    unit = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    seconds = time.process_time() + children.ru_utime + children.ru_stime
    return seconds, round((own.ru_maxrss + children.ru_maxrss) / unit, 1)


@contextmanager
def no_collection() -> Iterator[None]:
    """Python's garbage collector would walk a growing PuLP model again and again, for nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()

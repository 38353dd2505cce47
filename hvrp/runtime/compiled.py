"""Numba, as all our inner loops use it, and the cache that spares compiling them again."""

import hashlib
import logging
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.cpython.unsafe.numbers import trailing_zeros

from hvrp.runtime.machine import core_count
from hvrp.runtime.signals import deferred_signals

Function = TypeVar("Function", bound=Callable[..., Any])
PACKAGE = Path(__file__).resolve().parents[1]
KERNELS: list[Any] = []
# The helper ends when its input does, so it cannot outlive us even if we are killed.
HELPER = """
import os, signal, threading
signal.signal(signal.SIGINT, signal.SIG_DFL)
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
from {module} import {name}
{name}()
"""

lowest_bit = cast(Callable[[int], int], trailing_zeros)


def compiled(function: Function) -> Function:
    """A loop that Python calls. It allocates nothing, and runs without the GIL."""
    folder, before = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or before)
    try:
        KERNELS.append(_jit(function, cache=folder is not None))
    finally:
        numba.config.CACHE_DIR = before
    return cast(Function, KERNELS[-1])


def inner(function: Function) -> Function:
    """A part of compiled loops, which only they call."""
    return cast(Function, _jit(function, no_cpython_wrapper=True, forceinline=True))


def _jit(function: Callable[..., Any], **options: bool) -> Any:
    # Without its runtime, Numba counts no references: that halves both compiling and running.
    return numba.njit(
        nogil=True, _nrt=False, no_cfunc_wrapper=True, error_model="numpy", **options
    )(function)


@cache
def compile_once(*exercises: Callable[[], object]) -> None:
    """Call functions that use the compiled loops, and say so if that will take a while."""
    folder = cache_folder()
    marks = [folder / f"{each.__module__}.done" for each in exercises] if folder else []
    with (
        deferred_signals() as handle_signals,
        event.install_listener("numba:run_pass", _BeforeEachPass(handle_signals)),
    ):
        if not (marks and all(mark.exists() for mark in marks)):
            how = "once" if folder else "anew, since no folder for a cache can be written"
            logging.getLogger("hvrp").warning("hvrp: compiling %s, outside the time limit", how)
            if folder and core_count() > 1 and len(exercises) > 1:
                with _exercised_elsewhere(exercises[-1]) as helper:
                    for exercise in exercises[:-1]:
                        exercise()
                    while helper.poll() is None:
                        handle_signals()
                        time.sleep(0.05)
        for exercise in exercises:
            exercise()
    with suppress(OSError):
        for mark in marks:
            mark.touch()


class _BeforeEachPass(event.Listener):  # type: ignore[misc]
    """Between the compiler's passes, an exception is not lost and leaves nothing half done."""

    def __init__(self, call: Callable[[], object]) -> None:
        self._call = call

    def on_start(self, _: object) -> None:
        self._call()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def _exercised_elsewhere(exercise: Callable[[], object]) -> Iterator["subprocess.Popen[bytes]"]:
    """Numba compiles on one core, so a second process fills its part of the cache."""
    with subprocess.Popen(
        [sys.executable, "-c", HELPER.format(module=exercise.__module__, name=exercise.__name__)],
        cwd=PACKAGE.parent,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as helper:
        try:
            yield helper
        finally:
            helper.kill()


@cache
def cache_folder() -> Path | None:
    """Named after all the loops' source, as Numba misses edits to a loop that another calls."""
    digest = hashlib.sha256(f"{PACKAGE} {numba.__version__} {sys.version}".encode())
    for path in sorted(PACKAGE.rglob("*.py")):
        if b"runtime.compiled import" in (source := path.read_bytes()):
            digest.update(source + str(path.stat().st_mtime_ns).encode())
    for parent in _cache_parents():
        folder = parent / f"kernels-{digest.hexdigest()[:12]}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=folder):
                return folder
    return None


def _cache_parents() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen).absolute()
    yield PACKAGE / "__pycache__"
    with suppress(RuntimeError):  # There is no home.
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "hvrp"
    with suppress(OSError, AttributeError):
        (private := Path(tempfile.gettempdir(), f"numba-hvrp-{os.getuid()}")).mkdir(
            0o700, exist_ok=True
        )
        # What is in a cache gets run, so nobody else may be able to write there.
        if (facts := private.lstat()).st_uid == os.getuid() and not facts.st_mode & 0o077:
            yield private

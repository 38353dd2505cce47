"""Runs a program as a whole process, and measures it from outside."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from tabulate import tabulate

from hvrp.runtime.machine import core_count

Item = TypeVar("Item")


class Run(NamedTuple):
    seconds: float
    megabytes: float
    result: dict[str, Any]


def hvrp(command: str, *arguments: object) -> Run:
    return _measured("-m", "hvrp", command, *arguments, "--json")


def peer(name: str, *arguments: object) -> Run:
    return _measured(Path(__file__).with_name("peers.py"), name, *arguments)


def one_to_a_core(run: Callable[[Item], Run], items: Iterable[Item]) -> list[Run]:
    with ThreadPoolExecutor(core_count()) as pool:
        return list(pool.map(run, items))


def show(header: list[str], rows: list[list[str]]) -> None:
    align = ["left", *["right"] * (len(header) - 1)]
    print(
        f"\n{tabulate(rows, header, 'pipe', disable_numparse=True, colalign=align)}\n", flush=True
    )


def _measured(*arguments: object) -> Run:
    """Wall time from start to exit, the peak memory of the largest process, and its JSON."""
    command, started = [sys.executable, *map(str, arguments)], time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    if os.waitstatus_to_exitcode(status) not in (0, 3):
        sys.exit(f"failed: {' '.join(command)}")
    result = json.loads(output[output.rfind(b"\n{") + 1 :])  # A peer may print a log first.
    brief = {
        key: result[key]
        for key in ("status", "cost", "lower_bound", "wall_seconds", "cpu_seconds")
        if key in result
    }
    print(*map(str, arguments[1:]), brief, file=sys.stderr, flush=True)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Run(seconds, usage.ru_maxrss * bytes_per_unit / 1e6, result)

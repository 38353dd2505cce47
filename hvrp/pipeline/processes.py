"""Starts the process of a job.

The path to Python stands here and in no rule, or another path would solve everything again.
"""

import json
import os
import queue
import shlex
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger
from snakemake_interface_logger_plugins.common import LogEvent

from hvrp.runtime.program import Exit

FAILED = "the job failed with exit code"
_ENVIRONMENT = os.environ | dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_idle: "queue.SimpleQueue[subprocess.Popen[str]]" = queue.SimpleQueue()


def hvrp(arguments: Sequence[str], log: str) -> None:
    """Run `hvrp` with these arguments. A solve that its time limit stopped has a result too."""
    _announce("hvrp", arguments)
    # Elsewhere, a process that has loaded NumPy cannot safely be copied.
    code = _forked(arguments, log) if sys.platform == "linux" else _fresh("hvrp", arguments, log)
    if code != Exit.STOPPED:
        _check(code, log)


def step(name: str, log: str) -> None:
    """Run one of `steps`. Its argument, if it takes one, follows the name."""
    _announce("hvrp.pipeline", name.split())
    _check(_fresh("hvrp.pipeline", name.split(), log), log)


def _announce(module: str, arguments: Sequence[str]) -> None:
    command = shlex.join(["python", "-m", module, *arguments])
    logger.info(command, extra={"event": LogEvent.SHELLCMD, "cmd": command})


def _fresh(module: str, arguments: Sequence[str], log: str) -> int:
    with Path(log).open("wb") as output:
        command = [sys.executable, "-m", module, *arguments]
        return subprocess.call(command, stdout=output, stderr=output, env=_ENVIRONMENT)


def _forked(arguments: Sequence[str], log: str) -> int:
    try:
        parent = _idle.get_nowait()
    except queue.Empty:
        # It ends with its input, and so with this process.
        parent = subprocess.Popen(
            [sys.executable, "-m", "hvrp.cli.forking"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_ENVIRONMENT,
            text=True,
        )
    assert parent.stdin and parent.stdout
    with suppress(BrokenPipeError):
        print(json.dumps([list(arguments), str(log)]), file=parent.stdin, flush=True)
    if not (answer := parent.stdout.readline()):
        return parent.wait() or Exit.FAILURE
    _idle.put(parent)
    return int(answer)


def _check(code: int, log: str) -> None:
    if code < 0:
        with Path(log).open("a", encoding="utf-8") as output:
            print(f"hvrp: ended by signal {-code} ({signal.strsignal(-code)})", file=output)
    if code:
        raise WorkflowError(f"{FAILED} {code}")

"""Starts the process of a job."""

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


def run(module: str, arguments: Sequence[str], log: str, *, forked: bool) -> None:
    """Run `python -m MODULE`. A solve that its time limit stopped has a result too.

    `forked` lets `hvrp` start as a copy of a waiting process, which pays if more jobs follow.
    """
    command = shlex.join(["python", "-m", module, *arguments])
    logger.info(command, extra={"event": LogEvent.SHELLCMD, "cmd": command})
    # Outside Linux, a process that has loaded NumPy cannot safely be copied.
    if forked and module == "hvrp" and sys.platform == "linux":
        code = _forked(arguments, log)
    else:
        code = _fresh(module, arguments, log)
    if code < 0:
        with Path(log).open("a", encoding="utf-8") as output:
            print(f"hvrp: ended by signal {-code} ({signal.strsignal(-code)})", file=output)
    if code not in (Exit.DONE, Exit.STOPPED):
        raise WorkflowError(f"{FAILED} {code}")


def _fresh(module: str, arguments: Sequence[str], log: str) -> int:
    with Path(log).open("wb") as output:
        command = [sys.executable, "-m", module, *arguments]
        return subprocess.call(command, stdout=output, stderr=output, env=_ENVIRONMENT)


def _forked(arguments: Sequence[str], log: str) -> int:
    try:
        parent = _idle.get_nowait()
    except queue.Empty:
        # The waiting process ends when its input closes, and so with this one.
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

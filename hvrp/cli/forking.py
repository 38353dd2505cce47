"""`python -m hvrp.cli.forking` runs commands of `hvrp`, each in a copy of itself.

Importing NumPy and PuLP takes longer than most of the paper's LPs, and a copy has done that
already. Each line of input is `[arguments, log file]` as JSON; the answer is the exit code.
"""

import gc
import json
import os
import signal
import sys
import traceback
from typing import NoReturn

from setproctitle import setproctitle

import hvrp.api.public
import hvrp.cli.parser
import hvrp.lp.cbc  # noqa: F401
from hvrp.cli import main
from hvrp.runtime.program import Exit, run_program


def serve() -> None:
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.freeze()  # Or each copy's collector would touch, and so duplicate, all our memory.
    for line in sys.stdin:
        arguments, log = json.loads(line)
        copy = os.fork() or _run_in_copy(arguments, log)
        print(os.waitstatus_to_exitcode(os.waitpid(copy, 0)[1]), flush=True)


def _run_in_copy(arguments: list[str], log: str) -> NoReturn:
    try:
        setproctitle(" ".join(["hvrp", *arguments]))
        output = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
        for stream in (sys.stdout, sys.stderr):
            os.dup2(output, stream.fileno())
        run_program(lambda: main(arguments))
    except SystemExit:  # The parser has said what is wrong.
        os._exit(Exit.BAD_INPUT)
    except BaseException:
        traceback.print_exc()
    os._exit(1)


if __name__ == "__main__":
    serve()

"""The command line: arguments in, text out."""

from collections.abc import Sequence
from typing import NoReturn

from hvrp.runtime.program import guarded, run_program


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    from hvrp.cli.parser import build_parser  # Slow, so `run` must be handling signals by now.

    options = build_parser().parse_args(arguments)
    return guarded(lambda: options.command(options))


def run() -> NoReturn:
    """The program's entry point."""
    run_program(main)

"""The command line: arguments in, text out."""

import sys
from collections.abc import Sequence
from typing import NoReturn

from hvrp.runtime.program import Exit, guarded, run_program


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    from hvrp.cli.parser import build_parser  # Slow, so `run` must be handling signals by now.
    from hvrp.cli.reading import questionnaire
    from hvrp.formats.questions import OpenQuestions

    typed = list(sys.argv[1:] if arguments is None else arguments)
    options = build_parser().parse_args(typed)

    def command() -> int:
        try:
            return int(options.command(options))
        except OpenQuestions as error:
            print(questionnaire(error, typed), file=sys.stderr)
            return Exit.BAD_INPUT

    return guarded(command)


def run() -> NoReturn:
    """The program's entry point."""
    run_program(main)

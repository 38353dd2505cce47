"""The list of commands, and the frame of their help."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter

from hvrp.cli.commands import (
    bound,
    check,
    compare,
    export,
    info,
    reproduce,
    solve,
    validate,
    verify,
)
from hvrp.runtime.version import __version__

COMMANDS = (info, bound, compare, export, validate, verify, check, solve, reproduce)
EXIT_CODES = """exit codes:
  0  done
  1  the answer is no: an infeasible instance or solution, a failed validation or pipeline,
     a rejected certificate
  2  bad input or usage
  3  the time limit came before the answer
  4  the solver or the system failed
  130, 143  interrupted by Ctrl-C or SIGTERM"""


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="hvrp",
        description="Bounds and routes for the heterogeneous vehicle routing problem.",
        epilog=f"example:\n  hvrp bound golden13\n\n{EXIT_CODES}",
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"hvrp {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in COMMANDS:
        name = command.__name__.rpartition(".")[2]
        subparser = subparsers.add_parser(
            name,
            help=command.__doc__,
            description=command.__doc__,
            epilog=f"example:\n  hvrp {name} {command.EXAMPLE}\n\n{EXIT_CODES}",
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        subparser.set_defaults(command=command.run)
        command.add_arguments(subparser)
    return parser

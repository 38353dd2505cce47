"""The commands' arguments and help."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hvrp.api.bounds import METHODS
from hvrp.api.export import FILE_FORMATS
from hvrp.api.solutions import INTEGER_PROGRAMS, TIME_LIMIT
from hvrp.cli import commands
from hvrp.formats.csv_table import DECIMAL_MARKS
from hvrp.lp.backend import SOLVERS
from hvrp.model.catalogue import DEFAULT_FORMULATION, DEFAULT_STAGE, STAGES
from hvrp.model.family import FORMULATIONS
from hvrp.problem.distances import ROUNDINGS
from hvrp.problem.instance import VARIANTS
from hvrp.runtime.version import __version__

Parser = argparse.ArgumentParser

EXIT_CODES = """exit codes:
  0  done
  1  the answer is no: an infeasible instance or solution, or a failed pipeline
  2  bad input or usage
  3  the time limit came before the answer
  4  the solver or the system failed
  130, 143  interrupted by Ctrl-C or SIGTERM"""


def build_parser() -> Parser:
    parser = Parser(
        prog="hvrp",
        description="Bounds and routes for the heterogeneous vehicle routing problem.",
        epilog=f"example:\n  hvrp bound golden13\n\n{EXIT_CODES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"hvrp {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(
        run: Callable[[argparse.Namespace], int], example: str, *parts: Callable[[Parser], Any]
    ) -> None:
        subparser = subparsers.add_parser(
            run.__name__,
            help=run.__doc__,
            description=run.__doc__,
            epilog=f"example:\n  hvrp {run.__name__} {example}\n\n{EXIT_CODES}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        subparser.set_defaults(command=run)
        for add in parts:
            add(subparser)

    command(commands.info, "customers.csv --fleet fleet.csv", _instance, _json)
    command(
        commands.bound,
        "golden13 --formulation 4 --stage subtour",
        _instance,
        _model,
        _solver,
        _bound,
        _json,
    )
    command(commands.compare, "golden03 --formulations 5 6", _instance, _compare, _solver, _json)
    command(commands.export, "golden03 --integer -o golden03.lp", _instance, _model, _export)
    command(commands.check, "golden03 golden03.sol", _instance, _check, _json)
    command(
        commands.solve, "golden03 -o golden03.sol --plot golden03.png", _instance, _solve, _json
    )
    command(commands.reproduce, "study --cores 8 small", _reproduce)
    return parser


def _instance(parser: Parser) -> None:
    parser.add_argument("instance", metavar="INSTANCE", help="a file, or golden03 ... golden20")
    add = parser.add_argument_group("reading the instance").add_argument
    add("--fleet", metavar="CSV", help="the vehicle types for a CSV file of customers")
    add("--variant", choices=VARIANTS, help="use this part of the fleet's figures (default: all)")
    add("--rounding", choices=ROUNDINGS, help="of distances (default: the layout's convention)")
    add(
        "--distance-scale",
        type=float,
        metavar="FACTOR",
        help="multiplies distances before rounding",
    )
    add("--decimal", choices=DECIMAL_MARKS, help="the decimal mark of a CSV file")
    add("--upper-bound", type=float, metavar="COST", help="a known cost, to report a gap against")
    add("--name", help="the instance's name in the output")
    add("--fixed-cost-weight", type=float, default=1.0, metavar="W", help="w_FC (default: 1)")
    add("--distance-weight", type=float, default=1.0, metavar="W", help="w_T (default: 1)")


def _model(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "--formulation",
        type=int,
        choices=FORMULATIONS,
        default=DEFAULT_FORMULATION,
        help="(default: %(default)s)",
    )
    add(
        "--stage",
        default=DEFAULT_STAGE,
        metavar="NAME",
        help=f"{', '.join(STAGES)} (default: %(default)s)",
    )
    add(
        "--family",
        action="append",
        default=[],
        metavar="NAME",
        help="add a family, as in 23 or 28:2,3,4; repeatable",
    )


def _solver(parser: Parser) -> None:
    parser.add_argument("--solver", choices=SOLVERS, help="(default: cbc for an LP relaxation)")
    parser.add_argument(
        "--time-limit", type=float, metavar="S", help="a hard limit for each bound, in seconds"
    )


def _json(parser: Parser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def _bound(parser: Parser) -> None:
    add = parser.add_argument
    add("--literal", action="store_true", help="hand the solver the whole LP in one call")
    add(
        "--method",
        choices=METHODS,
        default="lp",
        help="cuts: sets of any size; routes: column generation (default: lp)",
    )
    add(
        "--cut",
        action="append",
        metavar="NAME",
        help="with --method cuts, separate only this family; repeatable",
    )
    add("-o", "--output", type=Path, metavar="FILE", help="also store the result as JSON")


def _compare(parser: Parser) -> None:
    add = parser.add_argument
    add("--formulations", type=int, nargs="+", choices=FORMULATIONS, help="(default: all that fit)")
    add("--stages", nargs="+", default=list(STAGES), metavar="NAME", help="(default: all)")


def _export(parser: Parser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="FILE", help="a .lp or .mps file")
    add("--format", choices=FILE_FORMATS, help="(default: by the extension)")
    add("--integer", action="store_true", help="the integer program, not its relaxation")


def _check(parser: Parser) -> None:
    parser.add_argument("solution", type=Path, metavar="SOLUTION", help="a VRPLIB .sol file")


def _solve(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "--time-limit",
        type=float,
        default=TIME_LIMIT,
        metavar="S",
        help="a hard limit (default: %(default)g)",
    )
    add(
        "--formulation",
        choices=INTEGER_PROGRAMS,
        help="solve this integer program with HiGHS instead",
    )
    add("-o", "--output", type=Path, metavar="FILE.sol", help="write the routes in VRPLIB's format")
    add("--result", type=Path, metavar="FILE.json", help="store the whole result as JSON")
    add("--plot", type=Path, metavar="FILE", help="draw the routes: .png, .pdf or .svg")


def _reproduce(parser: Parser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="gets config.yaml, results/ and reports/")
    add(
        "snakemake",
        nargs=argparse.REMAINDER,
        metavar="...",
        help="targets and options for Snakemake",
    )

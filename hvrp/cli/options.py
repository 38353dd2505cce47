"""The options that several commands share."""

from argparse import ArgumentParser, Namespace

from hvrp.lp.solvers import SOLVERS
from hvrp.model.catalogue import DEFAULT_FORMULATION, DEFAULT_STAGE, STAGES
from hvrp.model.family import FORMULATIONS, Family


def add_model(parser: ArgumentParser) -> None:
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


def chosen_families(options: Namespace) -> list[str | Family]:
    """What `add_model`'s options add to the stage."""
    return list(options.family)


def add_solver(parser: ArgumentParser) -> None:
    parser.add_argument("--solver", choices=SOLVERS, help="(default: cbc for an LP relaxation)")
    parser.add_argument(
        "--time-limit", type=float, metavar="S", help="a hard limit for each bound, in seconds"
    )


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")

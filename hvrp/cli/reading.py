"""The options that name an instance and say how to read it."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

import hvrp
from hvrp.formats.text import DECIMAL_MARKS
from hvrp.problem.distances import ROUNDINGS
from hvrp.problem.instance import VARIANTS


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("instance", metavar="INSTANCE", help="a file, or golden03 ... golden20")
    add = parser.add_argument_group("reading the instance").add_argument
    add("--fleet", metavar="FILE", help="the vehicles for a table of customers")
    add("--distances", metavar="FILE", help="a matrix, or rows of from, to and distance")
    add("--depot", metavar="ID", help="the depot's id in a table")
    repeatable: dict[str, Any] = {"action": "append", "default": []}
    add(
        "--column",
        type=_pair,
        metavar="ROLE=NAME",
        help="as in demand=Pallets; repeatable",
        **repeatable,
    )
    add("--ignore-column", metavar="NAME", help="go without a column; repeatable", **repeatable)
    add(
        "--sheet",
        type=_pair,
        metavar="PART=NAME",
        help="as in customers=Monday; repeatable",
        **repeatable,
    )
    add("--variant", choices=VARIANTS, help="use this part of the fleet's figures (default: all)")
    add("--rounding", choices=ROUNDINGS, help="of distances (default: the layout's convention)")
    add(
        "--distance-scale",
        type=float,
        metavar="FACTOR",
        help="multiplies distances before rounding",
    )
    add("--decimal", choices=DECIMAL_MARKS, help="the decimal mark of a table")
    add("--upper-bound", type=float, metavar="COST", help="a known cost, to report a gap against")
    add("--name", help="the instance's name in the output")
    add("--fixed-cost-weight", type=float, default=1.0, metavar="W", help="w_FC (default: 1)")
    add("--distance-weight", type=float, default=1.0, metavar="W", help="w_T (default: 1)")


def read(options: Namespace, rounding: str | None = None) -> hvrp.Instance:
    """The instance that the options name, or the same with another `rounding`."""
    return hvrp.read_instance(
        options.instance,
        fleet=options.fleet,
        distances=options.distances,
        columns=dict(options.column),
        ignore_columns=options.ignore_column,
        depot=options.depot,
        sheets=dict(options.sheet),
        variant=options.variant,
        rounding=rounding or options.rounding,
        distance_scale=options.distance_scale,
        decimal=options.decimal,
        upper_bound=options.upper_bound,
        name=options.name,
        fixed_cost_weight=options.fixed_cost_weight,
        distance_weight=options.distance_weight,
    )


def _pair(argument: str) -> tuple[str, str]:
    role, sign, name = argument.partition("=")
    if not sign or not name.strip():
        raise ArgumentTypeError(f"expected two names with = between them, not {argument!r}")
    return role.strip().lower().replace("-", "_"), name

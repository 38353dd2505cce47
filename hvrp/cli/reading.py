"""The options that name an instance and say how to read it."""

from argparse import ArgumentParser, Namespace

import hvrp
from hvrp.formats.csv_table import DECIMAL_MARKS
from hvrp.problem.distances import ROUNDINGS
from hvrp.problem.instance import VARIANTS


def add_arguments(parser: ArgumentParser) -> None:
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


def read(options: Namespace) -> hvrp.Instance:
    return hvrp.read_instance(
        options.instance,
        fleet=options.fleet,
        variant=options.variant,
        rounding=options.rounding,
        distance_scale=options.distance_scale,
        decimal=options.decimal,
        upper_bound=options.upper_bound,
        name=options.name,
        fixed_cost_weight=options.fixed_cost_weight,
        distance_weight=options.distance_weight,
    )

"""The files that `solve` and `check` make of routes."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import hvrp


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="write the routes: VRPLIB's .sol, or .csv with a row for each stop",
    )
    add("--plot", type=Path, metavar="FILE", help="draw the routes: .png, .pdf or .svg")


def check_possible(options: Namespace, instance: hvrp.Instance) -> None:
    """Refuse before any work a plot that could not be drawn after it."""
    if options.plot:
        from hvrp.reporting.plots.routes import check_can_plot

        check_can_plot(instance, options.plot)


def writers(
    options: Namespace, instance: hvrp.Instance, routes: Sequence[hvrp.Route]
) -> list[Callable[[], object]]:
    wanted: list[Callable[[], object]] = []
    if routes and options.output:
        wanted.append(partial(hvrp.write_solution, options.output, instance, routes))
    if routes and options.plot:
        from hvrp.reporting.plots.routes import plot_routes

        wanted.append(partial(plot_routes, instance, routes, options.plot))
    return wanted

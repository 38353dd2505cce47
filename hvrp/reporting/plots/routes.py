"""A map of routes."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from hvrp.problem.instance import Instance
from hvrp.problem.routes import Route, check
from hvrp.reporting.plots.style import WIDTH, series, write_figure
from hvrp.runtime.errors import InputError

PICTURE_FORMATS = (".png", ".pdf", ".svg")


def check_can_plot(instance: Instance, path: Path) -> None:
    if instance.coordinates is None:
        raise InputError(f"{instance.name} has no coordinates, so its routes cannot be plotted")
    if path.suffix.lower() not in PICTURE_FORMATS:
        raise InputError(f"{path}: end the name in one of {', '.join(PICTURE_FORMATS)}")


def plot_routes(instance: Instance, routes: Sequence[Route], path: Path) -> None:
    """Draw the routes, with one look for each vehicle type."""
    check_can_plot(instance, path)
    write_figure(lambda routes: _draw(instance, routes), routes, path, with_png=False)


def _draw(instance: Instance, routes: Sequence[Route]) -> Figure:
    points = instance.coordinates
    assert points is not None
    figure = Figure((WIDTH, WIDTH))
    axes = figure.add_subplot(aspect="equal", adjustable="datalim")
    for k, kind in enumerate(instance.vehicle_types):
        trips = [route.customers for route in routes if route.vehicle_type == k]
        for number, trip in enumerate(trips):
            label = None if number else f"{len(trips)} × type {k + 1} (capacity {kind.capacity:g})"
            axes.plot(
                *points[[0, *trip, 0]].T,
                label=label,
                markevery=slice(1, -1),
                linewidth=1.2,
                **series(k),
            )
    axes.plot(*points[0], "k*", markersize=13, label="depot")
    axes.set_title(f"{instance.name}: cost {check(instance, routes).cost:.2f}")
    figure.legend(loc="outside lower center", ncols=3, handlelength=3)
    return figure

"""A map of routes."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from hvrp.problem.instance import Instance
from hvrp.problem.routes import Route, check
from hvrp.reporting.names import IN_PLOTS, short_labels
from hvrp.reporting.plots.style import WIDTH, series, write_figure
from hvrp.runtime.errors import InputError

PICTURE_FORMATS = (".png", ".pdf", ".svg")
MOST_LABELS = 50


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
    kinds = instance.vehicle_types
    names = short_labels([instance.type_name(k) for k in range(len(kinds))], IN_PLOTS, widest=18)
    for k, kind in enumerate(kinds):
        trips = [route.customers for route in routes if route.vehicle_type == k]
        for number, trip in enumerate(trips):
            label = None if number else f"{len(trips)} × {names[k]} (capacity {kind.capacity:g})"
            axes.plot(
                *points[[0, *trip, 0]].T,
                label=label,
                markevery=slice(1, -1),
                linewidth=1.2,
                **series(k),
            )
    axes.plot(*points[0], "k*", markersize=13, label="depot")
    if instance.customer_count <= MOST_LABELS:
        _label_customers(axes, instance)
    (title,) = short_labels([instance.name], IN_PLOTS, widest=70)
    axes.set_title(f"{title}: cost {check(instance, routes).cost:.2f}")
    figure.legend(loc="outside lower center", ncols=3, handlelength=3)
    return figure


def _label_customers(axes: Axes, instance: Instance) -> None:
    """Customers at one place share a label, which points towards the middle of the map."""
    points = instance.coordinates
    assert points is not None
    at: dict[tuple[float, float], dict[str, None]] = {}
    for (x, y), node in zip(points[1:].tolist(), instance.node_ids[1:], strict=True):
        at.setdefault((x, y), {})[node] = None
    middle = (points[:, 0].min() + points[:, 0].max()) / 2
    for (x, y), nodes in at.items():
        axes.annotate(
            short_labels([", ".join(nodes)], IN_PLOTS, widest=20)[0],
            (x, y),
            xytext=(-4 if x > middle else 4, 4),
            textcoords="offset points",
            horizontalalignment="right" if x > middle else "left",
            fontsize=7,
            path_effects=[withStroke(linewidth=2, foreground="white")],
        )

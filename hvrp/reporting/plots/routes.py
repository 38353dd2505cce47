"""A map of routes, or of the point of an LP."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.patheffects import withStroke

from hvrp.model.point import Values
from hvrp.problem.instance import Instance
from hvrp.problem.routes import Route, check
from hvrp.reporting.names import IN_PLOTS, short_labels
from hvrp.reporting.plots.style import WIDTH, series, write_figure
from hvrp.runtime.errors import InputError

PICTURE_FORMATS = (".png", ".pdf", ".svg")
MOST_LABELS = 50
WIDEST_ARC, FAINTEST = 5, 1e-3


def check_can_plot(instance: Instance, path: Path) -> None:
    if instance.coordinates is None:
        raise InputError(f"{instance.name} has no coordinates, so it cannot be plotted")
    if path.suffix.lower() not in PICTURE_FORMATS:
        raise InputError(f"{path}: end the name in one of {', '.join(PICTURE_FORMATS)}")


def plot_routes(instance: Instance, routes: Sequence[Route], path: Path) -> None:
    """Draw the routes, with one look for each vehicle type."""
    check_can_plot(instance, path)
    write_figure(lambda routes: _draw_routes(instance, routes), routes, path, with_png=False)


def plot_point(instance: Instance, point: Values, title: str, path: Path) -> None:
    """Draw each arc as wide as its value, in the colour of its type."""
    check_can_plot(instance, path)
    write_figure(lambda point: _draw_point(instance, point, title), point, path, with_png=False)


def _draw_point(instance: Instance, point: Values, title: str) -> Figure:
    points, has_types = instance.coordinates, "y" in point.letters
    assert points is not None
    figure = Figure((WIDTH, WIDTH))
    axes = figure.add_subplot(aspect="equal", adjustable="datalim")
    colours: dict[int | None, str] = {}
    for name, at, value in sorted(point.entries(), key=lambda entry: -entry[2]):
        if name in ("a", "y" if has_types else "x") and at and value > FAINTEST:
            k = at.get("k") if has_types else None
            colour = colours.setdefault(k, "0.4" if k is None else series(k)["color"])
            # Each direction and type bends by its own amount, so that none hides another.
            bend = 0.05 + 0.035 * list(point.types).index(k) if k is not None else 0.1
            look: dict[str, Any] = {
                "linewidth": WIDEST_ARC * value,
                "color": colour,
                "capstyle": "butt",
            }
            ends = points[at["i"]], points[at.get("j", 0)]
            axes.add_patch(
                FancyArrowPatch(*ends, arrowstyle="-", connectionstyle=f"arc3,rad={bend}", **look)
            )
    axes.plot(*points[1:].T, "o", color="white", markeredgecolor="black", markersize=5, zorder=3)
    handles = [
        Line2D([], [], color=colours[k], linewidth=3, label=label)
        for k, label in enumerate(_type_labels(instance))
        if k in colours
    ]
    handles += [
        Line2D([], [], color="0.4", linewidth=WIDEST_ARC * v, label=f"value {v}") for v in (1, 0.25)
    ]
    return _finish_map(axes, instance, f"{title}; arcs bend to their right", handles)


def _type_labels(instance: Instance) -> list[str]:
    kinds = instance.vehicle_types
    names = short_labels([instance.type_name(k) for k in range(len(kinds))], IN_PLOTS, widest=18)
    return [f"{name} (capacity {kind.capacity:g})" for name, kind in zip(names, kinds, strict=True)]


def _draw_routes(instance: Instance, routes: Sequence[Route]) -> Figure:
    points = instance.coordinates
    assert points is not None
    figure = Figure((WIDTH, WIDTH))
    axes = figure.add_subplot(aspect="equal", adjustable="datalim")
    for k, name in enumerate(_type_labels(instance)):
        trips = [route.customers for route in routes if route.vehicle_type == k]
        for number, trip in enumerate(trips):
            label = None if number else f"{len(trips)} × {name}"
            axes.plot(
                *points[[0, *trip, 0]].T,
                label=label,
                markevery=slice(1, -1),
                linewidth=1.2,
                **series(k),
            )
    title = f"cost {check(instance, routes).cost:.2f}"
    return _finish_map(axes, instance, title, axes.get_legend_handles_labels()[0])


def _finish_map(axes: Axes, instance: Instance, title: str, handles: Sequence[Any]) -> Figure:
    """Add the depot, the customers' ids, a title and a legend, and return the figure."""
    figure = axes.get_figure(root=True)
    assert instance.coordinates is not None and figure
    depot = axes.plot(*instance.coordinates[0], "k*", markersize=13, label="depot", zorder=4)
    if instance.customer_count <= MOST_LABELS:
        _label_customers(axes, instance)
    axes.set_title(f"{short_labels([instance.name], IN_PLOTS, widest=50)[0]}: {title}", wrap=True)
    figure.legend(handles=[*handles, *depot], loc="outside lower center", ncols=3, handlelength=3)
    return figure


def _label_customers(axes: Axes, instance: Instance) -> None:
    """Write each id on the side that faces the middle. Customers at one place share a label."""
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

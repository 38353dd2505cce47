"""One look for all figures: series differ in shape and lightness, never in hue alone."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from hvrp.reporting import names
from hvrp.runtime.files import replacing

Data = TypeVar("Data")

WIDTH = 6.9  # Inches: a journal's full text width.
# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS: tuple[str, ...] = ("#E69F00", "#56B4E9", "#CC79A7", "#009E73", "#D55E00", "#0072B2")
# For further series, so that a user's formulation never looks like one of the paper's six.
COLOURS += ("#000000", "#882255", "#999933", "#888888", "#332288")
MARKERS = ("o", "s", "^", "v", "D", "p", "P", "X", "*", "<", ">")
LINES = ((0, (1, 1)), (0, (4, 2)), (0, (5, 1, 1, 1)), (0, (2, 1)), (0, (8, 2)), "solid")
PUBLISHED: dict[str, Any] = {
    "marker": "x", "color": "black", "linestyle": "none", "markersize": 3.5, "markeredgewidth": 0.7,
    "zorder": 5,
}  # fmt: skip
SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "0.9",
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "hatch.linewidth": 0.5,
    "pdf.fonttype": 42,
    "svg.hashsalt": "hvrp",  # Otherwise the ids in an SVG are random.
    "figure.constrained_layout.use": True,
    "text.parse_math": False,  # A $ in a name is text.
}
# Without a date, two runs write the same bytes.
METADATA = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def series(number: int) -> dict[str, Any]:
    """Return the colour, marker and line of a series. They count from 0."""
    return {
        "color": COLOURS[number % len(COLOURS)],
        "marker": MARKERS[(number + number // len(COLOURS)) % len(MARKERS)],
        "linestyle": LINES[number % len(LINES)],
        "markersize": 5,
    }


def plain_numbers(axis: Any, steps: tuple[int, ...]) -> None:
    """Label a logarithmic axis with plain numbers, at `steps` times each power of ten."""
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def legend_columns(handles: Sequence[Any]) -> int:
    """Return how many columns of a legend fit across the figure, in rows of like length."""
    widest = max((names.width(each.get_label()) for each in handles), default=0)
    rows = math.ceil(len(handles) / max(1, 100 // (widest + 9)))
    return math.ceil(len(handles) / rows) if rows else 1


def short_label(name: str) -> str:
    return names.short_labels([name], names.IN_PLOTS)[0]


def write_figure(
    draw: Callable[[Data], Figure], data: Data, path: Path, *, with_png: bool = True
) -> None:
    """Draw a figure into `path`, and into a PNG beside it."""
    # "default" sets aside the user's matplotlibrc and rcParams, until the block ends.
    with matplotlib.style.context(["default", SETTINGS]):
        figure = draw(data)
        for target in [path, path.with_suffix(".png")] if with_png else [path]:
            kind = target.suffix[1:].lower()
            with replacing(target) as scratch:
                figure.savefig(scratch, format=kind, dpi=200, metadata=METADATA.get(kind))

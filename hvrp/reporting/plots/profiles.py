"""Performance profiles: on what share of the instances a formulation is near the best."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hvrp.model.formulation import Key
from hvrp.reporting.plots.gaps import looks_of
from hvrp.reporting.plots.style import WIDTH, legend_columns, plain_numbers, short_label
from hvrp.reporting.study import Study
from hvrp.reporting.table import Cell

# Results give seconds to three decimals.
SHORTEST = 0.001


def profile_gaps(study: Study) -> Figure:
    # A difference and not a ratio, because the best gap is often 0.
    figure = _profiles(study, study.gap, lambda gap, least: gap - least, 0.0)
    for axes in figure.axes:
        axes.set_xscale("symlog", linthresh=1)
        axes.set_xticks(ticks := [0, 0.5, 1, 3, 10, 30, 100], [f"{tick:g}" for tick in ticks])
        axes.set_xlim(-0.05, max(1, axes.dataLim.xmax))
        if axes.get_subplotspec().is_last_row():  # type: ignore[union-attr]
            axes.set_xlabel("Gap above the best (percentage points)")
    return figure


def profile_times(study: Study) -> Figure:
    figure = _profiles(
        study, study.seconds, lambda time, least: max(time, SHORTEST) / max(least, SHORTEST), 1.0
    )
    for axes in figure.axes:
        axes.set_xscale("log")
        plain_numbers(axes.xaxis, (1, 2, 5))
        if axes.get_subplotspec().is_last_row():  # type: ignore[union-attr]
            axes.set_xlabel("CPU time, as a multiple of the least")
    return figure


def staircase(
    axes: Axes,
    figures: Sequence[float],
    total: int,
    span: tuple[float, float],
    number: int,
    look: dict[str, Any],
) -> None:
    """Draw the share of `total` that is at or below each figure. `number` staggers markers."""
    shares = [100 * count / max(total, 1) for count in range(len(figures) + 1)]
    xs, spacing = [span[0], *sorted(figures), span[1]], ((1 + number) / 40, 0.2)
    axes.step(xs, [*shares, shares[-1]], where="post", markevery=spacing, **look)


def _profiles(
    study: Study,
    measure: Callable[[str, str, Key], Cell],
    excess: Callable[[float, float], float],
    origin: float,
) -> Figure:
    """Draw a panel for each stage, against the best of all stages. Unsolved jobs never count."""
    least = {name: study.least(measure, name) for name in study.facts}
    curves = {
        cell: sorted(
            excess(figure, least[name])
            for name in study.facts
            if isinstance(figure := measure(name, *cell), float)
        )
        for cell in study.cells
    }
    end = 1.1 * max([origin + 1, *(each for curve in curves.values() for each in curve)])
    columns = min(2, len(study.stages))
    rows = math.ceil(len(study.stages) / columns)
    drawing, looks = Figure((WIDTH, 0.8 + 1.9 * rows)), looks_of(study, study.stages)
    for place, stage in enumerate(study.stages):
        axes = drawing.add_subplot(rows, columns, place + 1)
        for formulation in study.formulations(stage):
            number, curve = study.all_formulations.index(formulation), curves[stage, formulation]
            staircase(axes, curve, len(study.facts), (origin, end), number, looks[formulation])
        axes.set(title=short_label(stage), ylabel="Instances (%)", ylim=(-3, 103))
        axes.grid()
    handles = [Line2D([], [], **look) for look in looks.values()]
    drawing.legend(handles=handles, loc="outside lower center", ncols=legend_columns(handles))
    return drawing

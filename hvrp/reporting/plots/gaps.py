"""The three figures of the reproduction."""

import math
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from hvrp.model.family import FORMULATIONS
from hvrp.problem import bundled
from hvrp.problem.results import gap_percent
from hvrp.reporting import published
from hvrp.reporting.paper_tables import earlier_gap, instances_of
from hvrp.reporting.plots.style import PUBLISHED, WIDTH, series
from hvrp.reporting.published import LARGE_STAGE, TABLE_OF_STAGE
from hvrp.reporting.study import Study, average
from hvrp.reporting.table import Cell

STAGE_LABELS = {
    "base": "base",
    "covering": "covering",
    "covering-by-type": "by type",
    "subtour": "subtour",
    "multistar": "multistar",
    "lifted": "lifted",
}
# A study with more instances shows their mean.
MOST_INSTANCES = 12


def gap_by_stage(study: Study) -> Figure:
    panels = _panels(study, instances_of(study, bundled.SMALL))
    columns = 2 if len(panels) > 1 else 1
    rows = max(1, math.ceil(len(panels) / columns))
    figure = Figure((WIDTH, 0.5 + 2.3 * rows))
    for place, (title, names) in enumerate(panels, start=1):
        axes = figure.add_subplot(rows, columns, place)
        for formulation in FORMULATIONS:
            # Side by side, because several formulations often have the same gap.
            xs = [step + (formulation - 3.5) * 0.09 for step in range(len(STAGE_LABELS))]
            ours = [_mean_gap(study, names, stage, formulation) for stage in STAGE_LABELS]
            _plot(axes, xs, ours, **series(formulation - 1))
            if study.is_paper:
                tables = (TABLE_OF_STAGE[stage] for stage in STAGE_LABELS)
                _plot(
                    axes, xs, [_printed(table, names, formulation) for table in tables], **PUBLISHED
                )
        axes.set_title(f"Instance {title}" if study.is_paper else title)
        axes.set_xticks(range(len(STAGE_LABELS)), list(STAGE_LABELS.values()), fontsize=7)
        axes.set_ylabel(_gap_label(study, names))
        axes.grid(axis="y")
        if axes.lines and axes.dataLim.ymin > 0.1:
            axes.set_yscale("log")
            _plain_numbers(axes.yaxis, (1, 2, 5))
    _legend(
        figure, study, [Line2D([], [], label=f"HVRP{f}", **series(f - 1)) for f in FORMULATIONS]
    )
    return figure


def gap_by_instance(study: Study) -> Figure:
    panels = _panels(study, instances_of(study, bundled.LARGE))
    figure = Figure((WIDTH, 3.2))
    axes = figure.add_subplot()
    shades = matplotlib.colormaps["cividis_r"]
    looks: dict[int, dict[str, Any]] = {
        f: {"facecolor": shades((f - 1) / 5.5), "label": f"HVRP{f}"} for f in FORMULATIONS
    }
    if study.is_paper:
        looks = {0: {"facecolor": "white", "hatch": "////", "label": "Golden et al."}} | looks
    for place, (_, names) in enumerate(panels):
        for slot, (formulation, look) in enumerate(looks.items()):
            x = place + (slot - (len(looks) - 1) / 2) * 0.12
            gap = (
                _mean_gap(study, names, LARGE_STAGE, formulation)
                if formulation
                else earlier_gap(names[0])
            )
            if isinstance(gap, float):
                axes.bar(x, gap, 0.12, edgecolor="black", linewidth=0.4, **look)
            if study.is_paper:
                printed = (
                    _printed(9, names, formulation)
                    if formulation
                    else published.figure(8, names[0], "gap")
                )
                _plot(axes, [x], [printed], **PUBLISHED)
    tilt: dict[str, Any] = {} if study.is_paper else {"rotation": 20, "ha": "right"}
    axes.set_xticks(range(len(panels)), [title for title, _ in panels], **tilt)
    axes.set(xlabel="Instance", ylabel=_gap_label(study, list(study.facts)))
    axes.grid(axis="y")
    _legend(
        figure, study, [Patch(edgecolor="black", linewidth=0.4, **look) for look in looks.values()]
    )
    return figure


def gap_vs_time(study: Study) -> Figure:
    names = instances_of(study, bundled.LARGE)
    figure = Figure((WIDTH, 3.2))
    axes = figure.add_subplot()
    handles = []
    for formulation in study.formulations(LARGE_STAGE):
        look: dict[str, Any] = series(formulation - 1) | {"linestyle": "none", "markersize": 7}
        seconds = average(
            study.cell("cpu_seconds", name, LARGE_STAGE, formulation) for name in names
        )
        _plot(axes, [seconds], [_mean_gap(study, names, LARGE_STAGE, formulation)], **look)
        handles.append(Line2D([], [], label=f"HVRP{formulation}", **look))
        if study.is_paper:
            seconds, gap = (_printed(table, names, formulation) for table in (10, 9))
            _plot(axes, [seconds], [gap], markerfacecolor="none", markeredgewidth=1.2, **look)
    if axes.lines and axes.dataLim.xmax > 10 * axes.dataLim.xmin > 0:
        axes.set_xscale("log")
        _plain_numbers(axes.xaxis, (1, 3))
    axes.set(xlabel="Mean CPU time (s)", ylabel=_gap_label(study, names).replace("Gap", "Mean gap"))
    axes.set_ylim(bottom=min(0, axes.get_ylim()[0]), top=axes.get_ylim()[1] * 1.03)
    axes.grid()
    if study.is_paper:
        axes.set_title("Filled: ours.   Open: the paper's (CPLEX 9 on a 400 MHz Sun).", fontsize=8)
    figure.legend(handles=handles, loc="outside lower center", ncols=6)
    return figure


def _panels(study: Study, names: list[str]) -> list[tuple[str, list[str]]]:
    if len(names) > MOST_INSTANCES:
        return [(f"Mean of {len(names)} instances", names)]
    return [(study.plot_label(name), [name]) for name in names]


def _mean_gap(study: Study, names: list[str], stage: str, formulation: int) -> Cell:
    def gap(name: str) -> Cell:
        lower = study.cell("lower_bound", name, stage, formulation)
        if not isinstance(lower, float):
            return lower
        percent = gap_percent(lower, study.facts[name].upper_bound or study.best_bound(name))
        return None if percent is None else round(percent, 6)

    return average(map(gap, names))


def _printed(table: int, names: list[str], formulation: int) -> Cell:
    return average(published.figure(table, name, f"HVRP{formulation}") for name in names)


def _gap_label(study: Study, names: list[str]) -> str:
    has_bound = {study.facts[name].upper_bound is not None for name in names}
    if False not in has_bound:
        return "Gap (%)"
    return "Gap to UB, else to best LB (%)" if True in has_bound else "Gap to best LB (%)"


def _plot(axes: Axes, xs: Sequence[Cell], ys: Sequence[Cell], **look: Any) -> None:
    points = [
        (x, y) for x, y in zip(xs, ys, strict=True) if isinstance(x, float) and isinstance(y, float)
    ]
    if points:
        axes.plot(*zip(*points, strict=True), **look)


def _plain_numbers(axis: Any, steps: tuple[int, ...]) -> None:
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def _legend(figure: Figure, study: Study, handles: list[Any]) -> None:
    if study.is_paper:
        handles = [*handles, Line2D([], [], label="published", **PUBLISHED)]
    figure.legend(
        handles=handles,
        loc="outside lower center",
        ncols=len(handles),
        columnspacing=1,
        handletextpad=0.5,
    )

"""The three figures of the reproduction."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hvrp.model.formulation import Key, title_of
from hvrp.problem import bundled
from hvrp.reporting import published
from hvrp.reporting.paper_tables import earlier_gap, instances_of
from hvrp.reporting.plots.style import (
    PUBLISHED,
    WIDTH,
    legend_columns,
    plain_numbers,
    series,
    short_label,
)
from hvrp.reporting.stages import LARGE_STAGE, MOST_INSTANCES, TABLE_OF_STAGE
from hvrp.reporting.study import Study, average
from hvrp.reporting.table import Cell

TILTED: dict[str, Any] = {"rotation": 20, "ha": "right"}
HATCHES = ("xxxxx", ".....", "-----", "/////", "ooo", "|||||")
SHORT_LABELS = {"covering-by-type": "by type"}


def gap_by_stage(study: Study) -> Figure:
    panels = _panels(study, instances_of(study, bundled.SMALL))
    starts = {own.after for own in study.own_stages.values()}
    stages = [
        stage
        for stage in (TABLE_OF_STAGE if study.is_paper else study.stages)
        if stage != LARGE_STAGE or stage in starts
    ]
    labels = [SHORT_LABELS.get(stage) or short_label(stage) for stage in stages]
    columns = 2 if len(panels) > 1 else 1
    rows = max(1, math.ceil(len(panels) / columns))
    is_crowded = len(labels) * max(map(len, labels)) * columns > 110
    figure = Figure((WIDTH, 0.5 + (2.8 if is_crowded else 2.3) * rows))
    for place, (title, names) in enumerate(panels, start=1):
        axes = figure.add_subplot(rows, columns, place)
        for number, formulation in enumerate(study.all_formulations):
            # Side by side, because several formulations often have the same gap.
            count = len(study.all_formulations)
            shift = (number - (count - 1) / 2) * (0.09 * 6 / count)
            xs = {stage: step + shift for step, stage in enumerate(stages)}
            for line in _lines(study, stages):
                gaps = [_mean_gap(study, names, stage, formulation) for stage in line]
                _plot(axes, [xs[stage] for stage in line], gaps, **series(number))
            if study.is_paper:
                printed = [_printed(TABLE_OF_STAGE[stage], names, formulation) for stage in stages]
                _plot(axes, list(xs.values()), printed, **PUBLISHED)
        axes.set_title(f"Instance {title}" if study.is_paper else title)
        axes.set_xticks(range(len(stages)), labels, fontsize=7, **(TILTED if is_crowded else {}))
        axes.set_ylabel(_gap_label(study, names))
        axes.grid(axis="y")
        low, high = axes.dataLim.intervaly
        if axes.lines and low > 0.1 and (study.is_paper or high > 5 * low):
            axes.set_yscale("log")
            plain_numbers(axes.yaxis, (1, 2, 5))
    handles = [Line2D([], [], **look) for look in looks_of(study, stages).values()]
    _legend(figure, study, handles)
    return figure


def gap_by_instance(study: Study) -> Figure:
    panels, stages = _panels(study, instances_of(study, bundled.LARGE)), _last_stages(study)
    figure = Figure((WIDTH, 0.6 + 2.6 * len(stages)))
    shades = matplotlib.colormaps["cividis_r"]
    looks: dict[Key, dict[str, Any]] = {
        key: {"label": look["label"]}
        | (
            {"facecolor": shades((key - 1) / 5.5)}
            if isinstance(key, int)
            else {
                "facecolor": "white",
                "hatch": HATCHES[study.all_formulations.index(key) % len(HATCHES)],
            }
        )
        for key, look in looks_of(study, stages).items()
    }
    if study.is_paper:
        looks = {0: {"facecolor": "white", "hatch": "////", "label": "Golden et al."}} | looks
    width = 0.84 / max(len(looks), 3)
    grid = figure.subplots(len(stages), sharex=True, sharey=True, squeeze=False)
    for axes, stage in zip(grid.flat, stages, strict=True):
        for place, (_, names) in enumerate(panels):
            for slot, (formulation, look) in enumerate(looks.items()):
                x = place + (slot - (len(looks) - 1) / 2) * width
                if formulation:
                    gap = _mean_gap(study, names, stage, formulation)
                    printed = _printed(9, names, formulation)
                else:
                    gap, printed = earlier_gap(names[0]), published.figure(8, names[0], "gap")
                if isinstance(gap, float):
                    axes.bar(x, gap, width, edgecolor="black", linewidth=0.4, **look)
                if study.is_paper:
                    _plot(axes, [x], [printed], **PUBLISHED)
        axes.set_ylabel(_gap_label(study, list(study.facts)))
        axes.grid(axis="y")
        if not study.is_paper:
            axes.set_title(short_label(stage))
    titles = [title for title, _ in panels]
    axes.set_xticks(range(len(panels)), titles, **({} if study.is_paper else TILTED))
    axes.set_xlabel("Instance")
    _legend(
        figure, study, [Patch(edgecolor="black", linewidth=0.4, **look) for look in looks.values()]
    )
    return figure


def gap_vs_time(study: Study) -> Figure:
    names, stages = instances_of(study, bundled.LARGE), _last_stages(study)
    figure = Figure((WIDTH, 3.2))
    axes = figure.add_subplot()
    handles = []
    for formulation, look in looks_of(study, stages).items():
        look |= {"linestyle": "none", "markersize": 7}
        points = {
            stage: (
                average(study.seconds(name, stage, formulation) for name in names),
                _mean_gap(study, names, stage, formulation),
            )
            for stage in stages
        }
        _plot(axes, *zip(*points.values(), strict=True), **look)
        handles.append(Line2D([], [], **look))
        if len(stages) > 1:
            _mark_stages(axes, study, points, look["color"])
        if study.is_paper:
            seconds, gap = (_printed(table, names, formulation) for table in (10, 9))
            _plot(axes, [seconds], [gap], markerfacecolor="none", markeredgewidth=1.2, **look)
    if axes.lines and axes.dataLim.xmax > 10 * axes.dataLim.xmin > 0:
        axes.set_xscale("log")
        plain_numbers(axes.xaxis, (1, 3))
    axes.set(xlabel="Mean CPU time (s)", ylabel=_gap_label(study, names).replace("Gap", "Mean gap"))
    axes.set_ylim(bottom=min(0, axes.get_ylim()[0]), top=axes.get_ylim()[1] * 1.03)
    axes.grid()
    if study.is_paper:
        axes.set_title("Filled: ours.   Open: the paper's (CPLEX 9 on a 400 MHz Sun).", fontsize=8)
    elif stages != [LARGE_STAGE]:
        key = (f"{number}: {short_label(stage)}" for number, stage in enumerate(stages, start=1))
        axes.set_title(textwrap.fill("    ".join(key), 110, break_on_hyphens=False), fontsize=8)
    figure.legend(handles=handles, loc="outside lower center", ncols=legend_columns(handles))
    return figure


def _mark_stages(
    axes: Axes, study: Study, points: dict[str, tuple[Cell, Cell]], colour: str
) -> None:
    """Number the points, and join each own stage to the one that it starts from."""
    for number, (stage, (x, y)) in enumerate(points.items(), start=1):
        if isinstance(x, float) and isinstance(y, float):
            axes.annotate(str(number), (x, y), (4, 4), textcoords="offset points", fontsize=7)
        if own := study.own_stages.get(stage):
            _plot(axes, *zip(points[own.after], (x, y), strict=True), color=colour, linewidth=0.6)


def _lines(study: Study, stages: list[str]) -> list[list[str]]:
    """Return the stages that each line joins: the paper's chain, then each own branch."""
    chain = [stage for stage in stages if stage in TABLE_OF_STAGE and stage != LARGE_STAGE]
    return [
        chain,
        *([own.after, stage] for stage, own in study.own_stages.items() if stage in stages),
    ]


def _last_stages(study: Study) -> list[str]:
    """Return Table 9's stage, each own stage and its start, and any with an own formulation."""
    wanted = {LARGE_STAGE, *study.own_stages, *(own.after for own in study.own_stages.values())}
    wanted |= {stage for stage, key in study.cells if key in study.own_formulations}
    return [stage for stage in study.stages if stage in wanted] or [LARGE_STAGE]


def looks_of(study: Study, stages: Sequence[str]) -> dict[Key, dict[str, Any]]:
    """The label and the look of each formulation that these stages have."""
    solved = {formulation for stage, formulation in study.cells if stage in stages}
    return {
        key: series(number) | {"label": short_label(title_of(key))}
        for number, key in enumerate(study.all_formulations)
        if study.is_paper or key in solved
    }


def _panels(study: Study, names: list[str]) -> list[tuple[str, list[str]]]:
    if len(names) > MOST_INSTANCES:
        return [(f"Mean of {len(names)} instances", names)]
    return [(study.plot_label(name), [name]) for name in names]


def _mean_gap(study: Study, names: list[str], stage: str, formulation: Key) -> Cell:
    return average(study.gap(name, stage, formulation) for name in names)


def _printed(table: int, names: list[str], formulation: Key) -> Cell:
    return average(published.figure(table, name, title_of(formulation)) for name in names)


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


def _legend(figure: Figure, study: Study, handles: list[Any]) -> None:
    if study.is_paper:
        handles = [*handles, Line2D([], [], label="published", **PUBLISHED)]
    figure.legend(
        handles=handles,
        loc="outside lower center",
        ncols=len(handles) if study.is_paper else legend_columns(handles),
        columnspacing=1,
        handletextpad=0.5,
    )

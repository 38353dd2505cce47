"""The paper's times and ours, each relative to its own HVRP1."""

import math

from matplotlib.figure import Figure

from hvrp.model.formulation import FORMULATIONS
from hvrp.reporting.plots.style import WIDTH, plain_numbers, series
from hvrp.reporting.timing import Timings, if_timed


def relative_times(timings: Timings) -> Figure:
    figure = Figure((WIDTH, 3.2))
    axes = figure.add_subplot()
    for number, (source, times) in enumerate(timings.by_source.items()):
        ratios = [if_timed(times.ratio, f) or math.nan for f in FORMULATIONS]
        unit = if_timed(times.mean, 1)
        label = source if unit is None else f"{source} (HVRP1: {unit:.2f} s)"
        axes.plot(FORMULATIONS, ratios, label=label, **series(3 + number))
    axes.axhline(1, color="black", linewidth=0.6, zorder=1)
    axes.set_yscale("log")
    plain_numbers(axes.yaxis, (1, 2, 5))
    axes.set_xticks(FORMULATIONS, [f"HVRP{f}" for f in FORMULATIONS])
    axes.set_ylabel("Mean CPU time, relative to HVRP1")
    axes.grid(axis="y")
    figure.legend(loc="outside lower center", ncols=3)
    return figure

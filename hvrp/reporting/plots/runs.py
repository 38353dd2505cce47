"""The share of its jobs that each run solves, within a time or within a gap."""

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hvrp.reporting import names
from hvrp.reporting.plots.profiles import staircase
from hvrp.reporting.plots.style import WIDTH, legend_columns, plain_numbers, series
from hvrp.reporting.runs import PROVED, Runs

TICKS = (0, 0.1, 0.3, 1, 3, 10, 30, 100, 1000)


def runs_profile(runs: Runs) -> Figure:
    figure = Figure((WIDTH, 3.2))
    by_time, by_gap = figure.subplots(1, 2, sharey=True)
    seconds = [max(row["wall_seconds"] or 0, 0.01) for row in runs.rows if row["status"] in PROVED]
    first = min([1, *seconds]) / 1.5
    last = 1.2 * max([3, *seconds, *(row["time_limit"] for row in runs.rows)])
    widest = 1.3 * max([1, *(runs.gap(row) or 0 for row in runs.rows)])
    handles = []
    for number, label in enumerate(names.short_labels(runs.names, names.IN_PLOTS)):
        rows, look = runs.of_run(runs.names[number]), series(number)
        proofs = [max(row["wall_seconds"], 0.01) for row in rows if row["status"] in PROVED]
        gaps = [max(gap, 0) for row in rows if (gap := runs.gap(row)) is not None]
        staircase(by_time, proofs, len(rows), (first, last), number, look)
        staircase(by_gap, gaps, len(rows), (0, widest), number, look)
        handles.append(Line2D([], [], label=label, **look))
    by_time.set(title="Proved optimal", xlabel="Within so many seconds", xscale="log")
    by_time.set(ylabel="Instances, over all seeds (%)", ylim=(-3, 103), xlim=(first, last))
    plain_numbers(by_time.xaxis, (1, 3))
    by_gap.set_xscale("symlog", linthresh=0.1, linscale=0.5)
    by_gap.set_xticks(TICKS, [f"{tick:g}" for tick in TICKS])
    best = "best known cost" if all(runs.known.values()) else "best cost known or found"
    by_gap.set(title="Routes found", xlabel=f"Within this gap to the {best} (%)")
    by_gap.set_xlim(-0.01, widest)
    for axes in (by_time, by_gap):
        axes.minorticks_off()
        axes.grid()
    figure.legend(handles=handles, loc="outside lower center", ncols=legend_columns(handles))
    return figure

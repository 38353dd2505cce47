"""All bounds and our routes, around the best known cost."""

import math
from typing import Any

from matplotlib.figure import Figure

from hvrp.reporting.open_questions import LOWER_BOUNDS, OpenQuestions
from hvrp.reporting.plots.style import WIDTH, series
from hvrp.reporting.study import paper_number

TICKS = (1, 0.5, 0, -0.5, -1, -2, -5, -10, -20)
OURS = ("LP", "Cuts", "Routes")


def bounds_by_method(questions: OpenQuestions) -> Figure:
    names = list(questions.solved.known)
    gaps = [[math.nan if gap is None else gap for gap in questions.gaps(name)] for name in names]
    figure = Figure((WIDTH, 3.8))
    axes = figure.add_subplot()
    axes.axhline(0, color="black", linewidth=0.8, label="Best known cost")
    for place in range(1, len(names), 2):
        axes.axvspan(place - 0.5, place + 0.5, color="0.95", linewidth=0, zorder=0)
    for number, source in enumerate(LOWER_BOUNDS):
        look: dict[str, Any] = series(number) | {"linestyle": "none"}
        if source not in OURS:
            look |= {"markerfacecolor": "white", "markeredgewidth": 1.1}
        xs = [place + (number - 3) * 0.12 for place in range(len(names))]
        label = f"{source} ({'ours' if source in OURS else 'published'})"
        axes.plot(xs, [-row[number] for row in gaps], label=label, **look)
    xs = [place + 0.36 for place in range(len(names))]
    axes.plot(xs, [row[-1] for row in gaps], "k*", label="Our cost")
    axes.set_yscale("symlog", linthresh=1)
    axes.set_yticks(TICKS, [f"{tick:g}".replace("-", "\N{MINUS SIGN}") for tick in TICKS])
    axes.minorticks_off()
    axes.set_xticks(range(len(names)), map(paper_number, names))
    axes.set(
        xlabel="Instance",
        ylabel="Distance from the best known cost (%)",
        xlim=(-0.5, max(len(names), 1) - 0.5),
    )
    axes.grid(axis="y")
    figure.legend(loc="outside lower center", ncols=4)
    return figure

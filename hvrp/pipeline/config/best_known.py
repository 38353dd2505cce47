"""The best known cost of an instance. Routes count only once we have checked them."""

from collections.abc import Sequence
from typing import NamedTuple

from hvrp.formats.cited import BEST_KNOWN, Citation
from hvrp.formats.solution_file import read_solution
from hvrp.pipeline.config.instances import InstanceEntry
from hvrp.problem import bundled
from hvrp.problem.results import exceeds
from hvrp.problem.routes import check
from hvrp.runtime.errors import InputError, file_error


class Known(NamedTuple):
    cost: float | None
    citation: int | None = None  # The number of the cited column that it is from.


def upper_bound(
    entry: InstanceEntry, cited: Sequence[Citation], notes: list[str], found: float | None = None
) -> Known:
    """Return the entry's stated upper bound; else its routes' cost, or a lower cited cost.

    `found` is the cost of the routes of `upper_bound: solve`.
    """
    cost = found or _cost_of_solution(entry, notes) or (entry.shape and entry.shape.upper_bound)
    known = Known(cost or None)
    for number, (kind, source, figures) in enumerate(cited, start=1):
        figure = figures.get(entry.name)
        if kind != BEST_KNOWN and exceeds(figure, cost or None):
            notes.append(
                f"WARNING: {entry.name}: the lower bound {figure:.12g} cited from {source} is "
                f"above the cost {cost:.12g}; it is wrong, or is for another variant or rounding."
            )
        is_least = figure is not None and figure < (known.cost or 2 * figure) - 0.005
        if kind == BEST_KNOWN and is_least and "upper_bound" not in entry.options:
            known = Known(figure, number)
    return known


def best_known(entry: InstanceEntry, cited: Sequence[Citation], notes: list[str]) -> Known:
    """Return `upper_bound`, or a lower cost that was published for a bundled instance since."""
    known = upper_bound(entry, cited, notes)
    is_papers = entry.source in bundled.NAMES and "upper_bound" not in entry.options
    if known.cost and is_papers and entry.shape and entry.shape.upper_bound:
        later = bundled.best_known(entry.source, entry.options.get("variant", "fsmf"))
        return Known(later) if later < known.cost - 0.005 else known
    return known


def _cost_of_solution(entry: InstanceEntry, notes: list[str]) -> float | None:
    """Return the cost of the entry's solution file. A faulty file gives None and a note."""
    if not (path := entry.solution_file) or not entry.shape:
        return None
    instance = entry.read()
    try:
        checked = check(instance, read_solution(path, instance).routes)
        if not checked.feasible:
            raise file_error(path, None, f"the solution is infeasible: {checked.violations[0]}")
    except InputError as error:
        notes.append(f"{entry.name} has no upper bound from routes: {error}")
        return None
    return checked.cost

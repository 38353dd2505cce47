"""Chooses the cheapest of some routes that serve every customer once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hvrp.lp.highs import Highs
from hvrp.model.algebra import Entries
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.routes.columns import Columns
from hvrp.routes.rows import RouteRows
from hvrp.runtime.deadline import Deadline

BATCH = 5000


class Partition(NamedTuple):
    routes: list[Route] | None
    bound: float  # No choice among these routes costs less.


def partition(
    problem: Reduced,
    rows: RouteRows,
    columns: Columns,
    cutoff: float,
    deadline: Deadline,
    seconds: float,
    most_columns: int,
    start: Sequence[Route] = (),
) -> Partition:
    """Look for a choice below `cutoff`, among the `most_columns` that the LP likes best.

    `start` is a known solution for HiGHS to improve on.
    """
    if not len(columns):
        return Partition(None, cutoff)
    costs = columns.costs(problem)
    lp = _program(problem, rows, columns, deadline)
    optimum = lp.solve()
    if optimum is None:
        return Partition(None, cutoff)
    value, reduced = float(costs @ optimum.values), np.array(lp.highs.getSolution().col_dual)
    # A route whose reduced cost exceeds the gap is in no choice below the cutoff.
    order = np.argsort(reduced, kind="stable")
    kept = order[reduced[order] < cutoff - value]
    reach = cutoff if len(kept) <= most_columns else value + float(reduced[kept[most_columns]])
    columns = columns[kept[:most_columns]]
    if value >= cutoff or not len(columns):
        return Partition(None, reach)

    columns = Columns.joined([Columns.of(start), columns])
    program = _program(problem, rows, columns, deadline)
    program.make_integer(np.arange(len(columns)))
    if start:
        program.start_from((np.arange(len(columns)) < len(start)).astype(float))
    values, bound = program.solve_integer(seconds, cutoff)
    routes = None if values is None else columns[values > 0.5].routes()
    return Partition(routes, min(reach, max(value, bound)))


def _program(problem: Reduced, rows: RouteRows, columns: Columns, deadline: Deadline) -> Highs:
    lp = Highs(deadline)
    lp.add_ranged_rows(rows.lowers, rows.uppers, Entries.empty())
    for start in range(0, len(columns), BATCH):
        batch = columns[np.arange(start, min(start + BATCH, len(columns)))]
        entries = Entries.of_matrix(rows.coefficients(batch))
        lp.add_columns(batch.costs(problem), np.full(len(batch), np.inf), entries)
    return lp

"""Chooses the cheapest of some routes that serve every customer once."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from hvrp.lp.highs import Highs
from hvrp.model.algebra import Entries
from hvrp.problem.distances import charged
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.routes.columns import Columns
from hvrp.routes.rows import RouteRows
from hvrp.runtime.deadline import Deadline, Stopped
from hvrp.runtime.errors import SolverError

BATCH, MOST_COLUMNS = 5000, 2000


def recombined(
    problem: Reduced, met: Columns, start: Sequence[Route], deadline: Deadline, seconds: float
) -> list[Route]:
    """Look for a solution that beats `start`, among the routes that the LP likes best."""
    with suppress(Stopped, SolverError), deadline.sooner(seconds):
        return _recombined(problem, met, start, deadline)
    return []


def _recombined(
    problem: Reduced, met: Columns, start: Sequence[Route], deadline: Deadline
) -> list[Route]:
    known = Columns.of(start)
    cutoff = float(known.costs(problem).sum()) if start else np.inf
    columns = Columns.joined([known, _in_every_type(problem, met)])
    if not len(columns):
        return []
    lp = _program(problem, columns, deadline)
    if lp.solve() is None:
        return []
    reduced = np.array(lp.highs.getSolution().col_dual)
    # A route whose reduced cost exceeds the gap is in no better solution.
    order = np.argsort(reduced, kind="stable")[:MOST_COLUMNS]
    kept = order[reduced[order] < cutoff * (1 - 1e-9) - lp.highs.getObjectiveValue()]
    if not len(kept):
        return []
    columns = Columns.joined([known, columns[kept]])
    program = _program(problem, columns, deadline)
    program.make_integer(np.arange(len(columns)))
    if start:
        program.start_from((np.arange(len(columns)) < len(start)).astype(float))
    values, _ = program.solve_integer(cutoff)
    return [] if values is None else columns[values > 0.5].routes()


def _in_every_type(problem: Reduced, columns: Columns) -> Columns:
    """Each route with each vehicle that could be its best: the cheapest unlimited, and cheaper."""
    loads = problem.demands[columns.paths].sum(axis=1)
    lengths = problem.distances[columns.arcs].sum(axis=1)
    costs = problem.fixed_costs + charged(problem.unit_costs, lengths[:, None])
    fits = (loads[:, None] <= problem.capacities) & (costs < np.inf)
    unlimited = np.where(fits & ~problem.limited, costs, np.inf).min(axis=1, keepdims=True)
    route, k = np.nonzero(fits & (costs <= unlimited))
    return Columns(np.ascontiguousarray(k), columns.paths[route]).cheapest_orders(problem)


def _program(problem: Reduced, columns: Columns, deadline: Deadline) -> Highs:
    lp, rows = Highs(deadline), RouteRows.basic(problem)
    lp.add_ranged_rows(rows.lowers, rows.uppers, Entries.empty())
    for start in range(0, len(columns), BATCH):
        batch = columns[np.arange(start, min(start + BATCH, len(columns)))]
        entries = Entries.of_matrix(rows.coefficients(batch).T)
        lp.add_columns(batch.costs(problem), np.full(len(batch), np.inf), entries)
    return lp

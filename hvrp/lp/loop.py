"""The one solve loop: add violated rows and promising columns until there are none."""

from collections.abc import Callable, Sequence

import numpy as np

from hvrp.lp.backend import Backend
from hvrp.lp.optimality import certify
from hvrp.lp.restricted import Duals, Restricted
from hvrp.model.algebra import Rows
from hvrp.model.family import Family
from hvrp.model.pools import Point, Pool, check_can_list, pools_of
from hvrp.model.variables import Model
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.progress import State

NEIGHBOURS = 5
NEW_COLUMNS_PER_CUSTOMER = 10
NEW_ROWS_PER_CUSTOMER = 5
PRICE_TOLERANCE = 1e-9

Separator = Callable[[Point], list[Rows]]


def solve_relaxation(
    model: Model,
    families: Sequence[Family],
    backend: Backend,
    deadline: Deadline,
    state: State,
    *,
    literal: bool = False,
    separator: Separator | None = None,
    on_proof: Callable[[Model, Duals], object] | None = None,
) -> None:
    """Solve the LP relaxation and check the answer.

    `separator` supplies further valid rows, and `on_proof` gets the duals of each better bound.
    """
    pools = pools_of(model, families)
    state.rows, state.columns = sum(map(len, pools)), model.stated_column_count
    if literal:
        check_can_list(pools)
    lp = Restricted(model, backend, state_implied_bounds=not literal)
    neighbours = model.n if literal else NEIGHBOURS
    lp.add_columns(_starting_columns(model, neighbours))
    for pool in pools:
        if literal or not pool.on_demand:
            for rows, _ in pool.everything():
                deadline.check()
                lp.add_rows(rows)
    waiting = [] if literal else [pool for pool in pools if pool.on_demand]

    best = -np.inf
    while True:
        state.solved_rows, state.solved_columns = len(lp.senses), len(lp.columns)
        optimum = lp.solve()
        state.solver_version = backend.version
        if optimum is None:
            # Only with every column does an infeasible LP say anything about the instance.
            if len(lp.columns) == model.column_count:
                state.infeasible = True
                return
            neighbours *= 3
            lp.add_columns(_starting_columns(model, neighbours))
            continue
        values, duals = optimum
        reduced = duals.reduced_costs(model)
        proved = max(duals.bound(model, reduced), 0.0)
        if on_proof and proved >= best:
            on_proof(model, duals)
        best = max(best, proved)
        state.prove(proved + model.problem.lone_cost, "cuts" if separator else "lp")
        state.end_round()

        point = Point(model, values)
        reduced[lp.columns] = 0
        columns = _promising_columns(
            model, reduced, PRICE_TOLERANCE * float(model.costs @ values) / model.n
        )
        cuts = violated_rows(waiting, point, deadline, thorough=False)
        if not cuts and not len(columns):
            cuts = violated_rows(waiting, point, deadline, thorough=True)
            if not cuts and separator:
                cuts = separator(point)
            if not cuts:
                certify(point, pools, proved)
                return
        lp.add_columns(columns)
        for rows in cuts:
            lp.add_rows(rows)


def violated_rows(
    pools: Sequence[Pool], point: Point, deadline: Deadline, *, thorough: bool
) -> list[Rows]:
    found = []
    for pool in pools:
        deadline.check()
        rows = pool.violated(point, NEW_ROWS_PER_CUSTOMER * point.model.n, thorough=thorough)
        if rows is not None:
            found.append(rows)
    return found


def _starting_columns(model: Model, neighbours: int) -> Ints:
    """All columns but those of arcs between customers who are not among each other's nearest."""
    if neighbours >= model.n - 1:
        return np.arange(model.column_count)
    apart = np.where(model.q[:, None] + model.q <= model.Q1, model.d, np.inf)
    np.fill_diagonal(apart, np.inf)
    nearest = 1 + np.argsort(apart[:, 1:], axis=1, kind="stable")[:, :neighbours]
    is_near = np.zeros(apart.shape, dtype=bool)
    np.put_along_axis(is_near, nearest, True, axis=1)
    is_near |= is_near.T
    is_near[0] = True
    is_wanted = np.ones(model.column_count, dtype=bool)
    for block in model.blocks:
        if block.is_arc:
            is_wanted[block.span] = is_near[block.index.keys[:2]]
    return np.flatnonzero(is_wanted)


def _promising_columns(model: Model, reduced: Floats, tolerance: float) -> Ints:
    """For each customer, the entering arcs with the most negative reduced costs."""
    chosen = []
    for block in model.blocks:
        if block.is_arc:
            costs = reduced[block.span]
            negative = np.flatnonzero(costs < -tolerance)
            heads = block.index.keys[1][negative]
            order = np.lexsort((costs[negative], heads))
            rank = np.arange(len(order)) - np.searchsorted(heads[order], heads[order])
            chosen.append(block.columns.start + negative[order[rank < NEW_COLUMNS_PER_CUSTOMER]])
    return np.concatenate(chosen)

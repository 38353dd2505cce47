"""The one solve loop: add violated rows and promising columns until there are none."""

import gc
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hvrp.lp.backend import Backend, Inexact
from hvrp.lp.optimality import WIDE_RANGE, check_optimum, cost_of, load_range, wide_range_cause
from hvrp.lp.restricted import Duals, Restricted
from hvrp.model.algebra import Rows
from hvrp.model.family import Family
from hvrp.model.point import Point
from hvrp.model.pools import Pool, check_can_list, pools_of
from hvrp.model.variables import FLOW_LIMITS, Model
from hvrp.runtime import clock
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.deadline import Deadline, Stopped
from hvrp.runtime.progress import State

NEIGHBOURS = 5
NEW_COLUMNS_PER_CUSTOMER = 10
NEW_ROWS_PER_CUSTOMER = 5
PRICE_TOLERANCE = 1e-9
LARGE = 800  # In pairs of a customer and a type that it fits. The paper has up to 450.
SHARP = 0.03  # From this softness on, the ascent's values show which rows are violated.
PENALTY = 1e3  # For breaking a row, in costs of the dearest solution.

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
    Where the figures are too far apart for the solver, this leaves a note and raises `Stopped`.
    """
    implied = [each for each in families if model.has_split_loads and each.number in FLOW_LIMITS]
    pools = pools_of(model, [each for each in families if each not in implied])
    state.rows, state.columns = 0, model.stated_column_count
    if implied:
        state.rows = len(implied) * len(model.A if "f" in model.definition.variables else model.AK)
    for pool in pools:
        deadline.check()
        state.rows += len(pool)
    if literal:
        check_can_list(pools)
    lp = Restricted(model, backend, state_implied_bounds=not literal)
    loop = _Loop(lp, pools, deadline, state, literal, separator, on_proof)
    loop.start()
    while True:
        try:
            loop.run()
            return
        except Inexact as failure:
            if backend.take_more_care():
                continue
            if not (cause := wide_range_cause(model.problem)):
                raise
            state.notes.append(
                f"the bound is proved, but is not the LP's optimum: {cause}, and {failure}"
            )
            raise Stopped from failure


def is_large(model: Model) -> bool:
    """Whether the simplex method alone would keep us waiting."""
    return len(model.NK) > LARGE


@dataclass
class _Loop:
    lp: Restricted
    pools: Sequence[Pool]
    deadline: Deadline
    state: State
    literal: bool
    separator: Separator | None
    on_proof: Callable[[Model, Duals], object] | None
    neighbours: int = NEIGHBOURS
    best: float = 0.0

    @property
    def waiting(self) -> list[Pool]:
        return [pool for pool in self.pools if pool.on_demand and not self.literal]

    @cached_property
    def ceiling(self) -> float:
        """Far more than any solution costs."""
        problem = self.lp.model.problem
        return 2 * problem.customer_count * (problem.most_cost_per_customer + problem.cost_scale)

    def start(self) -> None:
        lp, model = self.lp, self.lp.model
        ascends = model.has_split_loads and is_large(model)
        if not ascends:
            lp.add_columns(_starting_columns(model, model.n if self.literal else NEIGHBOURS))
        first = [pool for pool in self.pools if self.literal or not pool.on_demand]
        for pool in first:
            for rows, _ in pool.everything():
                self.deadline.check()
                lp.add_rows(rows, listed=not ascends)
        if ascends:
            lp.add_columns(self._ascend(first))
            lp.backend.expect_large()

    def run(self) -> None:
        while not self.state.infeasible and self._round():
            pass

    def _ascend(self, pools: Sequence[Pool]) -> Ints:
        """Prove bounds with rough duals, and learn which rows and columns the solver will need."""
        from hvrp.lp.ascent import SOFTNESS, Ascent

        ascent = Ascent(self.lp, pools, self.deadline)
        for softness in SOFTNESS:
            values, duals = ascent.climb(softness)
            self._prove(duals, ascent.reduced)
            if self.state.infeasible:
                break
            if softness < SHARP:
                point = Point(self.lp.model, values)
                for rows in violated_rows(self.waiting, point, self.deadline, thorough=False):
                    self.lp.add_rows(rows)
        return ascent.promising_columns()

    def _round(self) -> bool:
        """Whether another is needed."""
        lp, model, state = self.lp, self.lp.model, self.state
        state.solved_rows, state.solved_columns = len(lp.senses), len(lp.columns)
        optimum = lp.solve()
        state.solver_version = lp.backend.version
        if optimum is None:
            return self._widen()
        values, duals = optimum
        reduced = duals.reduced_costs(model)
        proved = self._prove(duals, reduced)
        if state.infeasible:
            return False

        point = Point(model, values)
        reduced[lp.columns] = 0
        columns = _promising_columns(model, reduced, PRICE_TOLERANCE * cost_of(point) / model.n)
        cuts = violated_rows(self.waiting, point, self.deadline, thorough=False)
        if not cuts and not len(columns):
            cuts = violated_rows(self.waiting, point, self.deadline, thorough=True)
            if not cuts and self.separator:
                cuts = self.separator(point)
            if not cuts:
                check_optimum(point, self.pools, proved)
                state.point = point
                return False
        lp.add_columns(columns)
        for rows in cuts:
            lp.add_rows(rows)
        return True

    def _widen(self) -> bool:
        """After the solver found no solution: whether another round is needed."""
        lp, model = self.lp, self.lp.model
        # Only with every column does an infeasible LP say anything about the instance.
        if len(lp.columns) < model.column_count:
            self.neighbours *= 3
            lp.add_columns(_starting_columns(model, self.neighbours))
        elif load_range(model.problem) <= WIDE_RANGE:
            self.state.infeasible = True
        elif not lp.soften(PENALTY * self.ceiling):
            # With such loads, solvers say so in error. Softened rows give duals, which we check.
            raise Inexact("the solver calls the LP infeasible, with no proof")
        return not self.state.infeasible

    def _prove(self, duals: Duals, reduced: Floats) -> float:
        model = self.lp.model
        if is_large(model):
            gc.collect()  # Sets and their arcs refer to each other, and keep old points alive.
        self.deadline.count(clock.CALL + clock.LP_ENTRY * model.column_count)
        proved = duals.bound(model, reduced)
        if proved >= self.best:
            self.best = proved
            if self.on_proof:
                self.on_proof(model, duals)
        proved = max(proved, 0.0)
        self.state.infeasible |= proved > self.ceiling
        self.state.prove(proved + model.problem.lone_cost, "cuts" if self.separator else "lp")
        self.state.end_round()
        return proved


def violated_rows(
    pools: Sequence[Pool], point: Point, deadline: Deadline, *, thorough: bool
) -> list[Rows]:
    found = []
    for pool in pools:
        deadline.count(clock.CALL + clock.ARRAY_ENTRY * point.model.column_count)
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
    chosen = [np.empty(0, dtype=np.int64)]
    for block in model.blocks:
        if block.is_arc:
            costs = reduced[block.span]
            negative = np.flatnonzero(costs < -tolerance)
            heads = block.index.keys[1][negative]
            order = np.lexsort((costs[negative], heads))
            rank = np.arange(len(order)) - np.searchsorted(heads[order], heads[order])
            chosen.append(block.columns.start + negative[order[rank < NEW_COLUMNS_PER_CUSTOMER]])
    return np.concatenate(chosen)

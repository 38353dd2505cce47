"""The check that a bound passes before anyone sees it."""

from collections.abc import Iterable

import numpy as np

from hvrp.lp.backend import Inexact
from hvrp.model.point import Point
from hvrp.model.pools import Pool
from hvrp.problem.preprocess import Reduced

TOLERANCE = 1e-5
WIDE_RANGE = 1e4


def load_range(problem: Reduced) -> float:
    """Return the ratio of the largest capacity to the smallest demand."""
    return float(problem.capacities[0] / problem.demands[1:].min())


def wide_range_cause(problem: Reduced) -> str | None:
    """Say which figures span too wide a range for a solver's tolerances; None if none do."""
    cost_range = problem.most_cost_per_customer / problem.cost_scale
    for what, ratio in (("loads", load_range(problem)), ("costs", cost_range)):
        if ratio > WIDE_RANGE:
            return f"the {what} differ by a factor of {ratio:.0e}"
    return None


def check_optimum(point: Point, pools: Iterable[Pool], dual_bound: float) -> None:
    """Raise unless the point satisfies the whole model and its cost meets the dual bound."""
    model = point.model
    # The lightest order must not hide in the tolerance: it may be what calls for another vehicle.
    slack = TOLERANCE * min(1, WIDE_RANGE / load_range(model.problem))
    for block in model.blocks:
        values, (lower, upper) = point.values[block.span], model.bounds or (0, block.upper)
        room = slack * (np.maximum(1, abs(values)) if model.bounds else block.upper)
        if not ((values >= lower - room) & (values <= upper + room)).all():
            raise Inexact(f"the solver's solution breaks the bounds of {block.name}")
    for pool in pools:
        violation = pool.worst_violation(point)
        if not violation <= slack:
            raise Inexact(
                f"the solver's solution violates {pool.family.title} by {violation:.2g}, relative"
            )
    cost = max(cost_of(point), 0.0)  # No bound is below 0, though a weak LP may be.
    noise = 1e-9 * model.problem.cost_scale
    if not abs(cost - dual_bound) <= TOLERANCE * abs(cost) + noise:
        raise Inexact(
            f"the solver's solution costs {cost:.10g}, but its duals prove only {dual_bound:.10g}"
        )


def cost_of(point: Point) -> float:
    used = point.values != 0
    return float((point.model.costs[used] * point.values[used]).sum()) + point.model.constant

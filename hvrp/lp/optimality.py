"""The check that a bound passes before anyone sees it."""

from collections.abc import Iterable

from hvrp.model.pools import Point, Pool
from hvrp.runtime.errors import SolverError

TOLERANCE = 1e-5


def certify(point: Point, pools: Iterable[Pool], dual_bound: float) -> None:
    """Raise unless the point satisfies the whole model and its cost meets the dual bound."""
    model = point.model
    for block in model.blocks:
        values = point.values[block.span] / block.upper
        if not ((values >= -TOLERANCE) & (values <= 1 + TOLERANCE)).all():
            raise SolverError(f"the solver's solution breaks the bounds of {block.name}")
    for pool in pools:
        violation = pool.worst_violation(point)
        if not violation <= TOLERANCE:
            raise SolverError(
                f"the solver's solution violates {pool.family.title} by {violation:.2g}, relative"
            )
    cost = float(model.costs @ point.values)
    noise = 1e-9 * model.problem.typical_visit
    if not abs(cost - dual_bound) <= TOLERANCE * abs(cost) + noise:
        raise SolverError(
            f"the solver's solution costs {cost:.10g}, but its duals prove only {dual_bound:.10g}"
        )

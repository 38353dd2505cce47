"""A node of the branch-and-bound tree. Its arrays are shared, and so are never changed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.routes.columns import Columns
from hvrp.routes.master import Basis, BoxStep, MasterSolution
from hvrp.routes.parameters import Parameters
from hvrp.routes.pricing.graph import fitting_arcs
from hvrp.routes.pricing.memory import Memory, nearest_members, nearness, with_light_members
from hvrp.routes.pricing.pricer import Prices
from hvrp.routes.rows import RouteRows
from hvrp.runtime.arrays import Flags, Floats, Ints


class ProvedDuals(NamedTuple):
    """Under these duals, any solution costs at least `bound` plus its routes' reduced costs."""

    solution: MasterSolution
    bound: float


@dataclass(eq=False)
class Node:
    """A set of solutions. Leaving out what is not in `arcs` and `pools` loses no better cost."""

    bound: float
    arcs: Flags  # For each type.
    pools: tuple[Columns | None, ...]  # For each type: all its routes, once they are enumerated.
    edges: tuple[tuple[int, int], ...]  # Customers who are next to each other in every solution.
    memory: Memory
    # The master, as it was left.
    rows: RouteRows
    columns: Columns
    box: BoxStep
    basis: Basis | None = None
    # The gap at which each type's arcs were last fixed.
    tried_gaps: tuple[float, ...] = ()
    searched_routes: float = np.inf  # The size of the pools when they were last searched.
    # The duals and the effort of the last exact pass, here or in the parent.
    proved: ProvedDuals | None = None
    effort: float = 0.0
    depth: int = 0

    @property
    def types(self) -> list[int]:
        """The vehicle types that can still have a route."""
        is_alive = (self.rows.most_vehicles > 0) & self.arcs[:, 0].any(axis=1)
        return np.flatnonzero(is_alive).tolist()

    @property
    def partners(self) -> Ints:
        """For each node, those that `edges` put next to it; 0 fills up."""
        partners: list[list[int]] = [[] for _ in self.memory.members]
        for i, j in self.edges:
            partners[i].append(j)
            partners[j].append(i)
        width = max(map(len, partners))
        return np.array([each + [0] * (width - len(each)) for each in partners], dtype=np.int64)

    def prices(self, k: int, solution: MasterSolution) -> Prices:
        return Prices(k, self.arcs[k], self.memory, solution.rows, solution.duals)

    def admits(self, columns: Columns) -> Flags:
        admitted = columns.use_only(self.arcs) & (self.rows.most_vehicles[columns.types] > 0)
        for i, j in self.edges:
            admitted &= columns.keep_together(i, j)
        return admitted


def root(problem: Reduced, parameters: Parameters, duals: Floats, routes: Columns) -> Node:
    """The master starts with `routes` and the trips to one customer, and its duals near `duals`."""
    arcs, types = fitting_arcs(problem), len(problem.capacities)
    is_large = problem.customer_count > parameters.large
    ranks = nearness(problem)
    near = nearest_members(
        ranks, parameters.first_memory_if_large if is_large else parameters.first_memory
    )
    is_light = problem.demands < problem.capacities.max() / (2 * problem.customer_count)
    is_light[0] = False
    alone = np.argwhere(arcs[:, 0] & arcs[:, :, 0])
    singles = Columns.of(Route(k, (customer,)) for k, customer in alone.tolist())
    return Node(
        bound=0.0,
        arcs=arcs,
        pools=(None,) * types,
        edges=(),
        memory=Memory.of(with_light_members(near, ranks, is_light, parameters.light_memory)),
        rows=RouteRows.basic(problem),
        columns=Columns.joined([singles, routes]),
        box=BoxStep(
            duals, parameters.first_box_width, 2 * float(abs(duals).sum()) + problem.cost_scale
        ),
        tried_gaps=(np.inf,) * types,
    )

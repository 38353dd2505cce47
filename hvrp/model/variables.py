"""The data, index sets, variables and objective of a formulation, in the paper's letters."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hvrp.model.algebra import Columns, Expression, Index, Rows
from hvrp.model.formulation import Formulation, Key, find_formulation
from hvrp.problem.instance import Instance, VehicleType
from hvrp.problem.preprocess import Reduced, preprocess
from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.errors import InputError

MAX_TYPED_ARCS = 12_000_000
# Above this capacity, load columns count in full vehicles, to keep the LP well scaled.
LARGE_LOAD = 10_000
# The equations that limit an arc's flow. With split loads they hold by construction.
FLOW_LIMITS = (47, 48, 50, 51)
# The index set of each variable for loads.
LOADS = {"u": "N", "v": "NK", "f": "A", "g": "AK"}


@dataclass(frozen=True)
class Block:
    """The columns of one variable."""

    name: str
    index: Index
    columns: Columns
    upper: float  # Implied by the rows, unless the variable is binary.
    is_binary: bool
    is_arc: bool  # The columns of all such blocks that enter a customer add up to 1.

    @property
    def span(self) -> slice:
        return slice(self.columns.start, self.columns.start + self.columns.size)


class Model:
    """What a family of rows is written in. Nodes count from the depot, 0; types from 0, largest.

    Attributes
    ----------
    q, Q, Q1, d
        Demands, capacities, the largest capacity, distances.
    N, K, NK, A, AK
        Customers, types, pairs (i, k) with k in K_i, arcs, and arcs by type. A forbidden arc
        is in neither A nor AK, and a[i,k] is 0 where the way from i to the depot is forbidden.
    a, b, x, y, u, v, f, g
        The variables that the formulation has. In HVRP3 to HVRP6, x is the sum of y over types.
    arcs, travel
        AK and y; in HVRP1 and HVRP2, the arcs of the largest type and x.
    formulation, definition
        The formulation's number, which is 3 for a user's, and the `Formulation` itself.
    """

    a: Expression
    b: Expression
    y: Expression
    u: Expression
    v: Expression
    f: Expression
    g: Expression

    # Only a user's formulation has rows, names, a constant cost and bounds of its own.
    own_names: Sequence[str] = ()
    own_rows: Sequence[Rows] = ()
    constant = 0.0
    bounds: tuple[Floats, Floats] | None = None

    def __init__(
        self,
        problem: Reduced,
        formulation: Key | Formulation,
        *,
        split_loads: bool = False,
        loads: bool = True,
    ) -> None:
        """`split_loads` writes y and the flows through two columns an arc: see docs/models.md."""
        self._set_up(problem, find_formulation(formulation))
        variables = self.definition.variables
        self.has_split_loads = split_loads and ("f" in variables or "g" in variables)
        self.blocks: list[Block] = []
        self.column_count = 0
        can_end = Index((self.NK.positions >= 0) & (self.d[:, :1] < np.inf))
        self.a = self._binary("a", can_end)
        if len(can_end) < len(self.NK):
            self.a = self.a.sum_into(self.NK, *can_end)
        if "b" in variables:
            self.b = self._binary("b", self.NK)
        if "y" not in variables:
            self.travel = self.x = self._binary("x", self.A, is_arc=True)
        elif self.has_split_loads:
            self._split_arcs()
        else:
            self.travel = self.y = self._binary("y", self.AK, is_arc=True)
        for name, index in LOADS.items():
            if name in variables and loads and not self.has_split_loads:
                setattr(self, name, self._load(name, getattr(self, index)))

    def _set_up(self, problem: Reduced, formulation: Formulation) -> None:
        """Set the data and the index sets, which a user's model has too."""
        _check_fits(problem, formulation)
        self.problem, self.definition, self.formulation = problem, formulation, formulation.number
        self.has_split_loads = False
        self.n = problem.customer_count
        self.q, self.Q, self.d = problem.demands, problem.capacities, problem.distances
        self.Q1 = int(self.Q[0])

        is_customer = np.arange(self.n + 1) > 0
        fits = (self.q[:, None] + self.q)[:, :, None] <= self.Q
        fits &= (is_customer & ~np.eye(self.n + 1, dtype=bool))[:, :, None]
        self.N = Index(is_customer)
        self.K = Index.of_size(len(self.Q))
        self.NK = Index(fits[0])
        self._fits = fits = fits & (self.d < np.inf)[:, :, None]
        self.A = Index(fits[:, :, 0])
        self.arcs = self.AK if "y" in formulation.variables else Index(fits[:, :, :1])

    @cached_property
    def is_integer(self) -> Flags:
        """Flag the columns that must take whole values."""
        return np.concatenate([np.full(b.columns.size, b.is_binary) for b in self.blocks])

    @property
    def stated_column_count(self) -> int:
        """Count the columns as the paper states the model, whether or not loads are split."""
        if "f" in self.definition.variables:
            return len(self.blocks[0].index) + len(self.NK) + len(self.AK) + len(self.A)
        return self.column_count

    @cached_property
    def AK(self) -> Index:
        return Index(self._fits)

    @cached_property
    def x(self) -> Expression:
        i, j, _ = self.AK
        return self.y.sum_into(self.A, i, j)

    @cached_property
    def ends(self) -> Expression:
        """Σ_k a[i,k] for each customer i: whether a trip ends there."""
        i, _ = self.NK
        return self.a.sum_into(self.N, i)

    @cached_property
    def trips(self) -> Expression:
        """Σ_i a[i,k] for each type k: how many vehicles it sends out."""
        _, k = self.NK
        return self.a.sum_into(self.K, k)

    @cached_property
    def served(self) -> Expression:
        """a[i,k] + b[i,k]: whether type k serves customer i."""
        return self.a + self.b

    @cached_property
    def capacity_at(self) -> Expression:
        """Σ_k Q[k] (a[i,k] + b[i,k]) for each customer i: the capacity of its vehicle."""
        i, k = self.NK
        return (self.Q[k] * self.served).sum_into(self.N, i)

    @cached_property
    def costs(self) -> Floats:
        """(1), (13)  Σ C[i,k] a[i,k] + Σ d[i,j] y[i,j,k], as a cost for each column."""
        fixed, unit = self.problem.fixed_costs, self.problem.unit_costs
        costs = np.zeros(self.column_count)
        i, k = self.blocks[0].index
        costs[self.blocks[0].span] = fixed[k] + unit[k] * self.d[i, 0]
        i, j, k = self.arcs
        for block in self.blocks:
            if block.is_arc:
                costs[block.span] = unit[k] * self.d[i, j]
        return costs

    def capped_costs(self, most: float) -> Floats:
        """Return the costs capped at `most` if that keeps bounds valid: huge ones drown others."""
        if self.bounds and min(self.bounds[0].min(), self.costs.min(), self.constant) < 0:
            return self.costs
        return self.costs.clip(max=most)

    def between_customers(self, arcs: Index) -> tuple[Ints, ...]:
        """The subscripts of the arcs with i ≠ 0."""
        from_customer = arcs.keys[0] > 0
        return tuple(key[from_customer] for key in arcs)

    def _block(
        self, name: str, index: Index, upper: float, *, is_binary: bool, is_arc: bool = False
    ) -> Expression:
        columns = Columns(self.column_count, len(index))
        self.blocks.append(Block(name, index, columns, upper, is_binary, is_arc))
        self.column_count += len(index)
        return Expression.of(columns, index)

    def _binary(self, name: str, index: Index, *, is_arc: bool = False) -> Expression:
        return self._block(name, index, 1.0, is_binary=True, is_arc=is_arc)

    def _load(self, name: str, index: Index) -> Expression:
        unit = self.Q1 if self.Q1 > LARGE_LOAD else 1
        return unit * self._block(name, index, self.Q1 / unit, is_binary=False)

    def _split_arcs(self) -> None:
        # An arc's load lies between q[j] and Q[k] - q[i], so it is a mix of those two extremes.
        i, j, k = self.AK
        light = self._block("light", self.AK, 1.0, is_binary=False, is_arc=True)
        heavy = self._block("heavy", self.AK, 1.0, is_binary=False, is_arc=True)
        self.travel = self.y = light + heavy
        load = self.q[j] * light + (self.Q[k] - self.q[i]) * heavy
        if "f" in self.definition.variables:
            self.f = load.sum_into(self.A, i, j)
        else:
            self.g = load


def missing_variable(error: BaseException) -> str | None:
    """Return the variable's letter if the error is that a formulation lacks it, else None."""
    owner = getattr(error, "obj", None)
    is_ours = isinstance(error, AttributeError) and isinstance(
        getattr(owner, "model", owner), Model
    )
    name = getattr(error, "name", None)
    return name if is_ours and name in (*"aby", *LOADS) else None


def example_problem(customers: int) -> Reduced:
    """Return an instance that every formulation takes, to see which variables a function uses."""
    nodes = customers + 1
    return preprocess(Instance([0, *[1] * customers], 1 - np.eye(nodes), [VehicleType(nodes, 1)]))


def _check_fits(problem: Reduced, formulation: Formulation) -> None:
    if refusal := formulation.refusal(problem.features):
        others = "another formulation" if formulation.build else "formulation 3 to 6"
        raise InputError(f"{refusal}; use {others}, or another --variant")
    if problem.typed_arcs > MAX_TYPED_ARCS:
        raise InputError(
            f"{problem.customer_count} customers and {len(problem.capacities)} vehicle types make "
            f"{problem.typed_arcs:,} arcs by type, more than the limit of {MAX_TYPED_ARCS:,}; "
            "--method radial gives a bound at any size"
        )

"""What `validate` finds out. See docs/library.md."""

from dataclasses import dataclass

from hvrp.problem.instance import Instance, VehicleType
from hvrp.problem.routes import Route

ADMITS, CUTS_OFF = "admits", "cuts off"


@dataclass(frozen=True, kw_only=True)
class Figures:
    """A small instance. Customers count from 1, and types from 0."""

    demands: tuple[float, ...]  # The depot's comes first.
    fleet: tuple[VehicleType, ...]
    distances: tuple[tuple[float, ...], ...]  # Infinite where an arc is forbidden.
    fixed_cost_weight: float
    distance_weight: float
    # The model's q and Q, which differ from the above if a demand is 0 or has decimals.
    model_demands: tuple[int, ...]
    model_capacities: tuple[int, ...]
    lone_customers: tuple[int, ...]  # Preprocessing takes them out of the model.

    @property
    def instance(self) -> Instance:
        return Instance(
            self.demands,
            self.distances,
            self.fleet,
            fixed_cost_weight=self.fixed_cost_weight,
            distance_weight=self.distance_weight,
        )


@dataclass(frozen=True, kw_only=True)
class Example(Figures):
    """A row, and a point that breaks it."""

    formulation: int
    routes: tuple[Route, ...] | None  # None: the point is one of the LP.
    point: dict[str, float]  # The variables that are not 0.
    where: str
    row: str
    left: float
    right: float

    @property
    def is_fractional(self) -> bool:
        return any(name[0] in "abxy" and value != 1 for name, value in self.point.items())


@dataclass(frozen=True)
class Tried:
    """The evidence for validity. `solutions` leaves out those of the `sampled` instances."""

    instances: int = 0
    sampled: int = 0
    solutions: int = 0
    rows: int = 0
    most_customers: int = 0


@dataclass(frozen=True)
class Strength:
    """How many of the measured rows define which kind of face of the hull of the solutions."""

    instances: int
    rows: int
    facets: int
    equations: int  # Tight at every solution.
    never_tight: int
    mean_dimension: float  # Of the faces; an empty one has -1.
    mean_hull_dimension: float
    with_loads: bool  # Whether the loads had to count among the variables.


@dataclass(frozen=True)
class BrokenPromise:
    promise: str
    cause: str
    example: Example | None = None


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The findings on one formulation. A finding of None could not be decided."""

    formulation: int
    valid: bool | None
    implied: bool | None
    tried: Tried
    untested: str | None = None
    counterexample: Example | None = None
    rows_maximised: int = 0
    cut_off: Example | None = None
    strength: Strength | None = None
    broken_promises: tuple[BrokenPromise, ...] = ()
    valid_for_any_size: bool | None = None
    fault_on_larger_sets: str | None = None


@dataclass(frozen=True, kw_only=True)
class Validation:
    """The verdict on a family. A counterexample is a proof; a pass is only evidence.

    Attributes
    ----------
    valid, implied
        Whether that holds on all the formulations that the family claims; None if undecided.
    valid_for_any_size
        Whether the rows that a search adds are valid too; None if there are none.
    promises_kept
        False if `splits` or `replaces` is untrue, or a set's row depends on more than the set.
    counterexample
        The first counterexample in `formulations`, which has a verdict for each formulation.
    """

    name: str
    sizes: tuple[int, ...] | None
    stage: str
    valid: bool | None
    implied: bool | None
    valid_for_any_size: bool | None
    promises_kept: bool
    counterexample: Example | None
    formulations: tuple[Verdict, ...]

    @property
    def passed(self) -> bool:
        """Whether nothing speaks against using the family."""
        return bool(self.valid) and self.promises_kept


@dataclass(frozen=True, kw_only=True)
class Fault(Figures):
    """An instance on which a formulation admits what is no solution, or cuts a solution off."""

    kind: str
    cause: str
    routes: tuple[Route, ...] | None  # The solution that the cause speaks of.
    arcs: tuple[tuple[int, int, int, float], ...]  # (i, j, k, y[i,j,k]) at the point.
    point: dict[str, float]  # The user's variables that are not 0, if the program has a point.


@dataclass(frozen=True, kw_only=True)
class Witness(Figures):
    """An instance on which two LP bounds differ."""

    bound: float
    papers_bound: float


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """On how many instances an LP bound was above, at and below that of a paper's formulation."""

    formulation: int
    above: int
    equal: int
    below: int
    witness_above: Witness | None
    witness_below: Witness | None


@dataclass(frozen=True, kw_only=True)
class FormulationValidation:
    """The verdict on a formulation. A counterexample is a proof; a pass is only evidence.

    Attributes
    ----------
    valid
        None if not even one instance could be tried in time.
    has_y
        Without y, only optima were compared, which is weaker evidence.
    comparisons
        How its LP bound at `stage` compares with the paper's. Empty if it is not valid.
    """

    name: str
    valid: bool | None
    counterexample: Fault | None
    has_y: bool
    instances: int
    most_customers: int
    ran_out_of_time: bool
    ran_out_of_work: bool
    stage: str
    comparisons: tuple[Comparison, ...]

    @property
    def passed(self) -> bool:
        return bool(self.valid)

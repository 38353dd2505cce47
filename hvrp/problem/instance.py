"""The validated, immutable problem."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from hvrp.problem.distances import convert, euclidean
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.errors import InputError, unknown_name

MAX_CUSTOMERS = 1000
MAX_FIGURE = 1e12
MAX_DEMAND = 1e9
DEMAND_DECIMALS = 6
MAX_WHOLE_LOAD = 2**61


class Variant(NamedTuple):
    """Which figures of the fleet a variant of the problem uses."""

    fixed_costs: bool
    unit_costs: bool
    counts: bool


VARIANTS = {
    "fsmf": Variant(fixed_costs=True, unit_costs=False, counts=False),
    "fsmd": Variant(fixed_costs=False, unit_costs=True, counts=False),
    "fsmfd": Variant(fixed_costs=True, unit_costs=True, counts=False),
    "hvrp": Variant(fixed_costs=True, unit_costs=True, counts=True),
    "hd": Variant(fixed_costs=False, unit_costs=True, counts=True),
}

Part = Literal["demand", "distances", "capacity", "fixed_cost", "unit_cost", "count"]


class FigureError(InputError):
    """A wrong figure. It says which, so that a reader can name the line."""

    def __init__(self, cause: str, part: Part, position: int) -> None:
        super().__init__(cause)
        self.part, self.position = part, position


@dataclass(frozen=True)
class VehicleType:
    """A kind of vehicle. A trip costs `fixed_cost + unit_cost * length`. No `count`: no limit."""

    capacity: float
    fixed_cost: float = 0.0
    unit_cost: float = 1.0
    count: int | None = None


@dataclass(frozen=True)
class Column:
    """A column of one of the user's tables, and what it was read as. No `role`: it was ignored."""

    table: str
    header: str
    role: str | None


@dataclass(frozen=True)
class Units:
    """What the figures are in, where the user's tables say so."""

    load: str = ""
    length: str = ""
    money: str = ""


@dataclass(frozen=True, eq=False, init=False)
class Instance:
    """A heterogeneous vehicle routing problem. Node 0 is the depot.

    Parameters
    ----------
    demands
        One for each node: 0 for the depot, then at least 0, with at most six decimals.
    distances
        A square matrix over the nodes. It may be asymmetric. Its diagonal is ignored, and
        `inf` forbids an arc.
    vehicle_types
        The fleet.
    fixed_cost_weight, distance_weight
        The paper's w_FC and w_T.
    upper_bound
        The cost of a known solution. It serves to report gaps, and never enters a solve.
    coordinates, node_ids
        For plots and messages.
    rounding, distance_scale
        A record of how `distances` were made. They are not applied again.
    vehicles
        The type of each single vehicle, where a file lists them one by one.
    type_names, vehicle_names
        What the user calls each of `vehicle_types`, and each of `vehicles`.
    notes
        The guesses that were made in reading. Every result repeats them.
    columns, metric, units
        A record of how tables were read. The metric is "euclidean", "great-circle" or "matrix".

    Raises
    ------
    InputError
        If a figure is out of range, or the fleet cannot carry the demand.
    """

    demands: Floats = field(repr=False)
    distances: Floats = field(repr=False)
    vehicle_types: tuple[VehicleType, ...]
    _: KW_ONLY
    name: str
    fixed_cost_weight: float
    distance_weight: float
    upper_bound: float | None
    coordinates: Floats | None = field(repr=False)
    node_ids: tuple[str, ...] = field(repr=False)
    rounding: str
    distance_scale: float
    vehicles: tuple[int, ...] | None = field(repr=False)
    type_names: tuple[str, ...] | None = field(repr=False)
    vehicle_names: tuple[str, ...] | None = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    columns: tuple[Column, ...] = field(repr=False)
    metric: str = field(repr=False)
    units: Units = field(repr=False)

    def __init__(
        self,
        demands: ArrayLike,
        distances: ArrayLike,
        vehicle_types: Sequence[VehicleType],
        *,
        name: str = "instance",
        fixed_cost_weight: float = 1.0,
        distance_weight: float = 1.0,
        upper_bound: float | None = None,
        coordinates: ArrayLike | None = None,
        node_ids: Sequence[object] | None = None,
        rounding: str = "none",
        distance_scale: float = 1.0,
        vehicles: Sequence[int] | None = None,
        type_names: Sequence[str] | None = None,
        vehicle_names: Sequence[str] | None = None,
        notes: Sequence[str] = (),
        columns: Sequence[Column] = (),
        metric: str = "matrix",
        units: Units | None = None,
    ) -> None:
        demands = _array("demands", demands, (None,))
        nodes = len(demands)
        check_size(nodes - 1)
        distances = _array("distances", distances, (nodes, nodes))
        np.fill_diagonal(distances, 0)
        demands.flags.writeable = distances.flags.writeable = False
        if coordinates is not None:
            coordinates = _array("coordinates", coordinates, (nodes, 2))
            coordinates.flags.writeable = False
        vars(self).update(
            demands=demands,
            distances=distances,
            vehicle_types=tuple(vehicle_types),
            name=name,
            fixed_cost_weight=fixed_cost_weight,
            distance_weight=distance_weight,
            upper_bound=upper_bound,
            coordinates=coordinates,
            node_ids=tuple(map(str, range(nodes) if node_ids is None else node_ids)),
            rounding=rounding,
            distance_scale=distance_scale,
            vehicles=None if vehicles is None else tuple(vehicles),
            type_names=None if type_names is None else tuple(type_names),
            vehicle_names=None if vehicle_names is None else tuple(vehicle_names),
            notes=tuple(notes),
            columns=tuple(columns),
            metric=metric,
            units=units or Units(),
        )
        self._check_settings()
        self._check_nodes()
        self._check_fleet()

    @classmethod
    def from_coordinates(
        cls,
        coordinates: ArrayLike,
        demands: ArrayLike,
        vehicle_types: Sequence[VehicleType],
        *,
        rounding: str = "none",
        distance_scale: float = 1.0,
        **details: Any,
    ) -> Self:
        """An instance with Euclidean distances, scaled and then rounded."""
        points = _array("coordinates", coordinates, (None, 2))
        check_size(len(points) - 1)
        if not (abs(points) <= MAX_FIGURE).all():
            raise InputError("coordinates must be finite numbers")
        details.setdefault("metric", "euclidean")
        return cls(
            demands,
            convert(euclidean(points), rounding, distance_scale),
            vehicle_types,
            coordinates=points,
            rounding=rounding,
            distance_scale=distance_scale,
            **details,
        )

    @property
    def customer_count(self) -> int:
        return len(self.demands) - 1

    @property
    def variant(self) -> str:
        """The variant that the fleet's figures amount to."""
        fleet = self.vehicle_types
        has_fixed_costs = any(kind.fixed_cost for kind in fleet)
        if any(self.is_limited(kind) for kind in fleet):
            return "hvrp" if has_fixed_costs else "hd"
        if not has_fixed_costs:
            return "fsmd"
        return "fsmfd" if any(kind.unit_cost != 1 for kind in fleet) else "fsmf"

    def is_limited(self, kind: VehicleType) -> bool:
        """Whether a solution could run out of this type."""
        return kind.count is not None and kind.count < self.customer_count

    def with_variant(self, variant: str) -> Self:
        """The same instance with only those figures of the fleet that `variant` uses."""
        return replace(self, vehicle_types=fleet_of(self.vehicle_types, variant), upper_bound=None)

    def type_name(self, k: int) -> str:
        """The user's name for a vehicle type, or else its number from 1."""
        return (self.type_names and self.type_names[k]) or f"type {k + 1}"

    def whole_loads(self) -> tuple[Ints, Ints, int]:
        """Demands and capacities as exact integers, and the power of ten that made them so."""
        scale = next(
            10**decimals
            for decimals in range(DEMAND_DECIMALS + 1)
            if _is_whole(self.demands * 10**decimals).all()
        )
        capacities = np.array([float(kind.capacity) for kind in self.vehicle_types]) * scale
        capacities = np.where(_is_whole(capacities), capacities.round(), np.floor(capacities))
        return (self.demands * scale).round().astype(np.int64), capacities.astype(np.int64), scale

    def _check_settings(self) -> None:
        if len(self.node_ids) != len(self.demands):
            raise InputError(f"{len(self.node_ids)} node ids for {len(self.demands)} nodes")
        for names, named in (
            (self.type_names, self.vehicle_types),
            (self.vehicle_names, self.vehicles or ()),
        ):
            if names is not None and len(names) != len(named):
                raise InputError(f"{len(names)} names for {len(named)} vehicles or types")
        for weight in (self.fixed_cost_weight, self.distance_weight):
            if not 0 <= weight <= MAX_FIGURE:
                raise InputError(f"a weight must be a finite number of at least 0, not {weight}")
        if self.upper_bound is not None and not 0 < self.upper_bound < np.inf:
            raise InputError(f"the upper bound must be a positive number, not {self.upper_bound}")

    def _check_nodes(self) -> None:
        if self.demands[0] != 0:
            cause = f"the depot (node {self.node_ids[0]}) has demand {self.demands[0]:g}, not 0"
            raise FigureError(cause, "demand", 0)
        for node, demand in enumerate(self.demands[1:].tolist(), start=1):
            if not 0 <= demand <= MAX_DEMAND:
                fault = f"demand {demand:g}, which is {_fault(demand)}"
            elif not _is_whole(np.array(demand * 10**DEMAND_DECIMALS)):
                fault = f"demand {demand!r}; round it to {DEMAND_DECIMALS} decimals"
            else:
                continue
            raise FigureError(f"customer {self.node_ids[node]} has {fault}", "demand", node)
        in_range = (self.distances >= 0) & (self.distances <= MAX_FIGURE)
        wrong = np.argwhere(~in_range & (self.distances != np.inf))
        if len(wrong):
            start, end = wrong[0].tolist()
            cause = (
                f"the distance from node {self.node_ids[start]} to node {self.node_ids[end]} "
                f"is {_fault(self.distances[start, end])}"
            )
            raise FigureError(cause, "distances", start)

    def _check_fleet(self) -> None:
        if not self.vehicle_types:
            raise InputError("the fleet has no vehicle type")
        check_vehicle_types(self.vehicle_types)
        demands, capacities, scale = self.whole_loads()
        if int(demands.sum()) * int((demands == 0).sum()) > MAX_WHOLE_LOAD:
            cause = "the demands have too many digits to go with so many of 0; round them"
            raise FigureError(cause, "demand", int(demands.argmax()))
        counts = [len(demands) if kind.count is None else kind.count for kind in self.vehicle_types]
        fleet = [(size, n) for size, n in zip(capacities.tolist(), counts, strict=True) if n]
        if not fleet:
            raise FigureError("the fleet has no vehicle: every count is 0", "count", 0)
        heaviest, largest = int(demands.argmax()), max(size for size, _ in fleet)
        # Messages have the user's own figures, and not those that were rounded down to whole loads.
        stated = [(k.capacity, n) for k, n in zip(self.vehicle_types, counts, strict=True) if n]
        if demands[heaviest] > largest:
            cause = (
                f"customer {self.node_ids[heaviest]} fits no vehicle: demand "
                f"{self.demands[heaviest]:g}, largest capacity {max(stated)[0]:g}"
            )
            raise FigureError(cause, "demand", heaviest)
        # Customers too heavy for the smaller types must fit into the larger ones.
        for smaller in sorted({0, *capacities.tolist()}):
            needed = int(demands[demands > smaller].sum())
            room = sum(size * n for size, n in fleet if size > smaller)
            if needed > room:
                sizes = list(zip(fleet, stated, strict=True))
                limit = max((own for (size, _), (own, _) in sizes if size <= smaller), default=0)
                whose = f" of the customers above {limit:g}" if limit else ""
                whole = sum(own * n for (size, _), (own, n) in sizes if size > smaller)
                usable = (
                    f", or {room / scale:g} of such loads" if whole * scale > room + 0.1 else ""
                )
                cause = (
                    f"the fleet is too small: it carries {whole:g}{usable}, "
                    f"and the demand{whose} is {needed / scale:g}"
                )
                raise FigureError(cause, "count", 0)


def check_size(customers: int) -> None:
    if customers < 1:
        raise InputError("there is no customer")
    if customers > MAX_CUSTOMERS:
        raise InputError(f"{customers:,} customers are more than the limit of {MAX_CUSTOMERS:,}")


def check_vehicle_types(fleet: Sequence[VehicleType]) -> None:
    parts: tuple[Part, ...] = ("capacity", "fixed_cost", "unit_cost", "count")
    for position, kind in enumerate(fleet):
        for part in parts:
            value = getattr(kind, part)
            if part == "count" and value is None:
                continue
            if not 0 <= value <= MAX_FIGURE:
                fault = _fault(value)
            elif part == "capacity" and value == 0:
                fault = "zero"
            elif part == "count" and value != int(value):
                fault = "not a whole number"
            else:
                continue
            cause = f"the {part.replace('_', ' ')} of vehicle type {position + 1} is {fault}"
            raise FigureError(cause, part, position)


def fleet_of(fleet: Sequence[VehicleType], variant: str) -> tuple[VehicleType, ...]:
    """The part of a fleet's figures that `variant` uses."""
    if variant not in VARIANTS:
        raise unknown_name("variant", variant, VARIANTS)
    uses = VARIANTS[variant]
    return tuple(
        VehicleType(
            kind.capacity,
            kind.fixed_cost if uses.fixed_costs else 0.0,
            kind.unit_cost if uses.unit_costs else 1.0,
            kind.count if uses.counts else None,
        )
        for kind in fleet
    )


def _array(name: str, values: ArrayLike, shape: tuple[int | None, ...]) -> Floats:
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from error
    if array.ndim != len(shape) or any(
        wanted not in (None, actual) for wanted, actual in zip(shape, array.shape, strict=True)
    ):
        wanted_shape = str(shape).replace("None", "nodes")
        raise InputError(f"{name} must have the shape {wanted_shape}, not {array.shape}")
    return array


def _is_whole(values: Floats) -> Any:
    # The allowance covers the noise of binary fractions, as in 0.1 + 0.2.
    return abs(values - values.round()) <= 1e-15 * 8 * abs(values)


def _fault(value: float) -> str:
    if value != value:
        return "not a number"
    return "negative" if value < 0 else "too large"

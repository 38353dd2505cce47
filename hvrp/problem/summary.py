"""What was read, and what preprocessing made of it."""

from dataclasses import dataclass, field

import numpy as np

from hvrp.problem.distances import typical_leg
from hvrp.problem.instance import Column, Instance, Units, VehicleType
from hvrp.problem.preprocess import preprocess

SHOWN = 3


@dataclass(frozen=True)
class Place:
    """`from_depot` is None where that arc is forbidden."""

    id: str
    demand: float
    coordinates: tuple[float, ...] | None
    from_depot: float | None


@dataclass(frozen=True)
class Summary:
    """`model_nodes[i]` is the id of the model's node i; `model_types[k]` counts types from 1."""

    name: str
    customers: int
    total_demand: float
    depot: str
    variant: str
    symmetric: bool
    rounding: str
    distance_scale: float
    upper_bound: float | None
    vehicle_types: tuple[VehicleType, ...]
    preprocessing: tuple[str, ...]
    model_nodes: tuple[str, ...]
    model_types: tuple[int, ...]
    forbidden_arcs: int = 0
    type_names: tuple[str, ...] | None = None
    columns: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()
    metric: str = "matrix"
    typical_leg: float = 0.0  # The median way from a place to its nearest other.
    units: Units = field(default_factory=Units)
    first_places: tuple[Place, ...] = ()  # The depot and a few customers.


def describe(instance: Instance) -> Summary:
    """The facts that `hvrp info` prints."""
    problem = preprocess(instance)
    demands, _, scale = instance.whole_loads()
    return Summary(
        name=instance.name,
        customers=instance.customer_count,
        total_demand=int(demands.sum()) / scale,
        depot=instance.node_ids[0],
        variant=instance.variant,
        symmetric=bool((instance.distances == instance.distances.T).all()),
        rounding=instance.rounding,
        distance_scale=instance.distance_scale,
        upper_bound=instance.upper_bound,
        vehicle_types=instance.vehicle_types,
        preprocessing=problem.steps,
        model_nodes=tuple(instance.node_ids[node] for node in problem.nodes),
        model_types=tuple((problem.types + 1).tolist()),
        forbidden_arcs=int(np.isinf(instance.distances).sum()),
        type_names=instance.type_names,
        columns=instance.columns,
        notes=(*instance.notes, *filter(None, [problem.obstacle])),
        metric=instance.metric,
        typical_leg=typical_leg(instance.distances),
        units=instance.units,
        first_places=tuple(_place(instance, node) for node in range(min(len(demands), SHOWN + 1))),
    )


def _place(instance: Instance, node: int) -> Place:
    points, way = instance.coordinates, float(instance.distances[0, node])
    return Place(
        instance.node_ids[node],
        float(instance.demands[node]),
        None if points is None else tuple(points[node].tolist()),
        way if way < np.inf else None,
    )

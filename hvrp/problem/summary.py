"""What was read, and what preprocessing made of it."""

from dataclasses import dataclass

import numpy as np

from hvrp.problem.instance import Column, Instance, VehicleType
from hvrp.problem.preprocess import preprocess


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
    )

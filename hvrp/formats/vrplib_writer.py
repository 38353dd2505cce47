"""Any instance in VRPLIB's by-vehicle layout, which the `vrplib` package and PyVRP read."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from hvrp.problem.distances import euclidean, longest
from hvrp.problem.instance import MAX_FIGURE, Instance
from hvrp.runtime.files import write_text

COST_DECIMALS = 6


def write_instance(path: str | Path, instance: Instance) -> None:
    """Write a `.vrp` file with a row for each vehicle. docs/files.md has its conventions."""
    _write(Path(path), instance, cost_scale(instance), needs_matrix=False)


def write_exact_instance(path: Path, instance: Instance) -> None:
    """With the costs as they are, and a matrix, since readers round coordinates in many ways."""
    _write(path, instance, 1, needs_matrix=True)


def _write(path: Path, instance: Instance, scale: int, *, needs_matrix: bool) -> None:
    vehicles = [instance.vehicle_types[k] for k in listed_vehicles(instance)]
    specifications, distances = _distances(instance, needs_matrix)
    # The `vrplib` package looks for these two words anywhere in a line.
    name = re.sub("EOF|_SECTION", lambda word: word[0].lower(), " ".join(instance.name.split()))
    fixed, unit = instance.fixed_cost_weight * scale, instance.distance_weight * scale
    lines = [
        f"NAME: {name}",
        "TYPE: HFVRP",
        f"DIMENSION: {len(instance.demands)}",
        f"VEHICLES: {len(vehicles)}",
        *([f"COST_SCALE: {scale}"] if scale > 1 else []),
        *specifications,
        *([] if instance.coordinates is None else _section("NODE_COORD", instance.coordinates)),
        *distances,
        *_section("DEMAND", instance.demands),
        *_section("CAPACITY", (kind.capacity for kind in vehicles)),
        *_section("VEHICLES_FIXED_COST", (_tidy(fixed * kind.fixed_cost) for kind in vehicles)),
        *_section(
            "VEHICLES_UNIT_DISTANCE_COST", (_tidy(unit * kind.unit_cost) for kind in vehicles)
        ),
        *("DEPOT_SECTION", "1", "-1", "EOF"),
    ]
    write_text(path, "\n".join(lines) + "\n")


def cost_scale(instance: Instance) -> int:
    """The power of ten that makes unit costs whole, since PyVRP cuts off their decimals."""
    costs = [instance.distance_weight * kind.unit_cost for kind in instance.vehicle_types]
    scales = [10**decimals for decimals in range(COST_DECIMALS + 1)]
    whole = (scale for scale in scales if all(_tidy(scale * cost).is_integer() for cost in costs))
    return next(whole, scales[-1])


def listed_vehicles(instance: Instance) -> list[int]:
    """Each vehicle's type. A type without limit gets a vehicle for each customer."""
    most = instance.customer_count
    counts = [most if kind.count is None else int(kind.count) for kind in instance.vehicle_types]
    if (
        instance.vehicles
        and np.bincount(instance.vehicles, minlength=len(counts)).tolist() == counts
    ):
        return list(instance.vehicles)
    return [k for k, count in enumerate(counts) for _ in range(min(count, most))]


def _distances(instance: Instance, needs_matrix: bool) -> tuple[list[str], list[str]]:
    """Specifications and a section. Other readers compute exactly only from whole coordinates."""
    points, distances = None if needs_matrix else instance.coordinates, instance.distances
    if points is not None and not (points % 1).any() and (euclidean(points) == distances).all():
        return ["EDGE_WEIGHT_TYPE: EUC_2D"], []
    specifications = ["EDGE_WEIGHT_TYPE: EXPLICIT", "EDGE_WEIGHT_FORMAT: FULL_MATRIX"]
    if np.isinf(distances).any():
        far = min(max(1e9, np.ceil(1000 * longest(distances))), MAX_FIGURE)
        specifications.append(f"FORBIDDEN_DISTANCE: {_figure(far)}")
        distances = distances.clip(max=far)
    rows = (" ".join(map(_figure, row)) for row in distances.tolist())
    return specifications, ["EDGE_WEIGHT_SECTION", *rows]


def _section(name: str, rows: Iterable[object]) -> list[str]:
    texts = (" ".join(map(_figure, np.atleast_1d(row).tolist())) for row in rows)  # type: ignore[call-overload]
    return [f"{name}_SECTION", *(f"{n} {text}" for n, text in enumerate(texts, start=1))]


def _tidy(product: float) -> float:
    """Less the noise of binary fractions, as in 1.1 * 100."""
    return float(f"{product:.14g}")


def _figure(value: float) -> str:
    return repr(float(value)).removesuffix(".0")

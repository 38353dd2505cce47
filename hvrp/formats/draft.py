"""What a parser found, with the lines that it came from, on its way to an `Instance`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hvrp.formats.text import Line, Source
from hvrp.problem.distances import convert, euclidean, great_circle
from hvrp.problem.instance import (
    VARIANTS,
    FigureError,
    Instance,
    Part,
    VehicleType,
    check_vehicle_types,
    fleet_of,
)
from hvrp.runtime.arrays import Floats

NODE_PARTS: tuple[Part, ...] = ("demand", "distances")


@dataclass
class Draft:
    """Nodes stand in the file's order. A part of the fleet that has no lines was not stated."""

    source: Source
    name: str = ""
    ids: list[str] = field(default_factory=list)
    demands: list[float] = field(default_factory=list)
    depot: int = 0
    coordinates: list[list[float]] = field(default_factory=list)
    is_geographic: bool = False
    matrix: Floats | None = None
    rounding: str = "none"
    distance_scale: float = 1.0
    fleet: list[VehicleType] = field(default_factory=list)
    vehicles: list[int] | None = None
    fleet_source: Source | None = None
    lines: dict[Part, list[Line]] = field(default_factory=dict)

    def add_node(self, line: Line, node: str, demand: float, point: list[float] | None) -> None:
        self.ids.append(node)
        self.demands.append(demand)
        self.lines.setdefault("demand", []).append(line)
        if point is not None:
            self.coordinates.append(point)

    def add_type(self, line: Line, **figures: Any) -> None:
        self.fleet.append(VehicleType(**figures))
        for part in figures:
            self.lines.setdefault(part, []).append(line)  # type: ignore[arg-type]

    def finish(
        self, variant: str | None, rounding: str | None, scale: float | None, **details: Any
    ) -> Instance:
        self.source.check_unique(self.ids, self.lines["demand"])
        order = [self.depot, *(node for node in range(len(self.ids)) if node != self.depot)]
        points = np.array(self.coordinates)[order] if self.coordinates else None
        if self.matrix is not None:
            distances = self.matrix[np.ix_(order, order)]
        else:
            assert points is not None
            distances = great_circle(points) if self.is_geographic else euclidean(points)
        rounding = rounding or self.rounding
        scale = self.distance_scale if scale is None else scale
        try:
            check_vehicle_types(self.fleet)
            return Instance(
                np.array(self.demands)[order],
                # Rounding must not hide a small negative figure.
                np.where(distances < 0, distances, convert(distances, rounding, scale)),
                self._fleet_of(variant),
                coordinates=points,
                node_ids=[self.ids[node] for node in order],
                rounding=rounding,
                distance_scale=scale,
                vehicles=self.vehicles,
                **details,
            )
        except FigureError as error:
            if error.part in NODE_PARTS:
                lines = self.lines.get(error.part, self.lines["demand"])
                raise self.source.error(lines[order[error.position]], str(error)) from None
            line = self.lines.get(error.part, self.lines["capacity"])[error.position]
            raise (self.fleet_source or self.source).error(line, str(error)) from None

    def _fleet_of(self, variant: str | None) -> tuple[VehicleType, ...]:
        if variant is None:
            return tuple(self.fleet)
        if VARIANTS[variant].counts and "count" not in self.lines:
            cause = f"--variant {variant} needs vehicle counts, and the file states none"
            raise (self.fleet_source or self.source).error(self.lines["capacity"][0], cause)
        return fleet_of(self.fleet, variant)

"""What a parser found, with the lines that it came from, on its way to an `Instance`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hvrp.formats.options import METRICS
from hvrp.formats.text import Line, Source
from hvrp.problem.distances import convert, euclidean, great_circle
from hvrp.problem.instance import (
    DEMAND_DECIMALS,
    VARIANTS,
    Column,
    FigureError,
    Instance,
    Part,
    Units,
    VehicleType,
    check_vehicle_types,
    fleet_of,
)
from hvrp.runtime.arrays import Floats

NODE_PARTS: tuple[Part, ...] = ("demand", "distances")
# Rounding that changes the distances by more than this share, on average, gets a note.
DISTORTION = 0.05


@dataclass
class Draft:
    """Nodes stand in the file's order. A part of the fleet that has no lines was not stated."""

    source: Source
    name: str = ""
    ids: list[str] = field(default_factory=list)
    demands: list[float] = field(default_factory=list)
    ids_may_repeat: bool = False
    depot: int = 0
    coordinates: list[list[float]] = field(default_factory=list)
    is_geographic: bool = False
    matrix: Floats | None = None
    rounding: str = "none"
    distance_scale: float = 1.0
    fleet: list[VehicleType] = field(default_factory=list)
    vehicles: list[int] | None = None
    type_names: list[str] | None = None
    vehicle_names: list[str] | None = None
    fleet_source: Source | None = None
    notes: list[str] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    units: Units | None = None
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
        if not self.ids_may_repeat:
            self.source.check_unique(self.ids, self.lines["demand"])
        order = [self.depot, *(node for node in range(len(self.ids)) if node != self.depot)]
        points = np.array(self.coordinates)[order] if self.coordinates else None
        if self.matrix is not None:
            distances = self.matrix[np.ix_(order, order)]
        else:
            assert points is not None
            distances = great_circle(points) if self.is_geographic else euclidean(points)
        scale = self.distance_scale if scale is None else scale
        converted = convert(distances, rounding or self.rounding, scale)
        if rounding is None:
            self._note_distortion(distances * scale, converted)
        demands = self._countable_demands()[order]
        if weightless := [self.ids[node] for node in order[1:] if not self.demands[node]]:
            names = ", ".join(weightless[:10]) + (", ..." if weightless[10:] else "")
            self.notes.append(f"customers of demand 0 are visited like any other: {names}")
        try:
            check_vehicle_types(self.fleet)
            return Instance(
                demands,
                # Rounding must not hide a small negative figure.
                np.where(distances < 0, distances, converted),
                self._fleet_of(variant),
                coordinates=points,
                node_ids=[self.ids[node] for node in order],
                rounding=rounding or self.rounding,
                distance_scale=scale,
                vehicles=self.vehicles,
                type_names=self.type_names,
                vehicle_names=self.vehicle_names,
                notes=self.notes,
                columns=self.columns,
                metric="matrix" if self.matrix is not None else METRICS[self.is_geographic],
                units=self.units,
                **details,
            )
        except FigureError as error:
            if error.part in NODE_PARTS:
                lines = self.lines.get(error.part, self.lines["demand"])
                raise self.source.error(lines[order[error.position]], str(error)) from None
            line = self.lines.get(error.part, self.lines["capacity"])[error.position]
            # A fleet may be too small only for the way in which it was read.
            doubts = [f" ({note})" for note in self.notes if "vehicle" in note]
            cause = str(error) + "".join(doubts if error.part == "count" else ())
            raise (self.fleet_source or self.source).error(line, cause) from None

    def _note_distortion(self, exact: Floats, rounded: Floats) -> None:
        if self.rounding == "none":
            return
        change, total = abs(rounded - exact).sum(), exact.sum()
        if change > DISTORTION * total:
            self.notes.append(
                f"rounding distorts the distances by {100 * change / total:.0f} % on average; "
                "--rounding none keeps them as they are"
            )

    def _countable_demands(self) -> Floats:
        """Surplus decimals are rounded up, so that no vehicle is overloaded. Mere noise is not."""
        demands, scale = np.array(self.demands), 10**DEMAND_DECIMALS
        nearest = (demands * scale).round() / scale
        is_longer = abs(demands - nearest) > 1e-14 * demands
        if (is_longer := is_longer & (demands > 0)).any():
            first = self.ids[int(is_longer.argmax())]
            self.notes.append(
                f"demands are rounded up to {DEMAND_DECIMALS} decimals, first that of {first}"
            )
        rounded = np.where(is_longer, np.ceil(demands * scale) / scale, nearest)
        return np.where(demands < 0, demands, rounded)

    def _fleet_of(self, variant: str | None) -> tuple[VehicleType, ...]:
        if variant is None:
            return tuple(self.fleet)
        if VARIANTS[variant].counts and "count" not in self.lines:
            cause = f"--variant {variant} needs vehicle counts, and the file states none"
            raise (self.fleet_source or self.source).error(self.lines["capacity"][0], cause)
        return fleet_of(self.fleet, variant)

"""Writes a certificate's file, in the format of docs/audit.md."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from hvrp.lp.certificate import COUNT, Multipliers, certified, named
from hvrp.lp.restricted import EPSILON, Duals
from hvrp.model.family import Family
from hvrp.model.variables import Model
from hvrp.problem.distances import ROUNDINGS
from hvrp.problem.instance import Instance
from hvrp.problem.preprocess import Reduced
from hvrp.runtime.files import replacing

FORMAT_VERSION = 1
ROWS_AT_A_TIME = 100_000
SHORTFALL = 1e-7  # A claim that is below the bound by more than this share gets a note.


class Certificate:
    """Keeps a run's best duals, and writes them as a proof. With none, it claims lone trips."""

    def __init__(
        self, instance: Instance, problem: Reduced, formulation: int, families: Sequence[Family]
    ) -> None:
        self._instance, self._problem, self._formulation = instance, problem, formulation
        self.families = named(families)
        self._proof: tuple[Model, Duals] | None = None

    def keep(self, model: Model, duals: Duals) -> None:
        self._proof = model, duals

    def write(self, path: Path, reported: float | None) -> list[str]:
        """Write the file, and return notes on how it falls short of the reported bound."""
        if reported is None:
            return ["no certificate was written: there is no bound to prove"]
        instance, problem = self._instance, self._problem
        claim, multipliers = certified(*self._proof) if self._proof else (0.0, [])
        geometry, error = _geometry(instance)
        # A solution has at most two arcs for each customer.
        error *= 2 * instance.customer_count * float(problem.unit_costs.max())
        claim += problem.lone_cost * (1 - (len(problem.lone_routes) + 8) * EPSILON) - error
        claim -= 4 * EPSILON * abs(claim)
        head = {
            "format_version": FORMAT_VERSION,
            "formulation": int(self._formulation),
            "lower_bound": claim,
            "instance": _figures(instance) | geometry,
        }
        rows = ((",\n" if n else "\n") + row for n, row in enumerate(_rows(multipliers)))
        with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
            file.write(json.dumps(head, separators=(",", ":"), allow_nan=False).removesuffix("}"))
            file.writelines(chain([',\n"rows":['], rows, ["\n]}\n"]))
        is_short = claim < reported * (1 - SHORTFALL)
        return [f"the certificate proves only {claim:.10g}"] if is_short else []


def _rows(multipliers: Iterable[Multipliers]) -> Iterator[str]:
    for names, values in multipliers:
        counting = np.flatnonzero(values)
        for start in range(0, len(counting), ROWS_AT_A_TIME):
            part = counting[start : start + ROWS_AT_A_TIME]
            columns = (each[part].tolist() for each in (values, *names))
            for value, number, *subscripts in zip(*columns, strict=True):
                equation = '"count"' if number == COUNT else number
                at = ",".join(map(str, subscripts))
                yield f'{{"equation":{equation},"subscripts":[{at}],"multiplier":{value!r}}}'


def _figures(instance: Instance) -> dict[str, object]:
    demands, capacities, scale = instance.whole_loads()
    return {
        "name": instance.name,
        "demands": [_json_number(demand / scale) for demand in demands.tolist()],
        "vehicle_types": [
            {
                "capacity": _json_number(capacity / scale),
                "fixed_cost": _json_number(kind.fixed_cost),
                "unit_cost": _json_number(kind.unit_cost),
                "count": None if kind.count is None else int(kind.count),
            }
            for kind, capacity in zip(instance.vehicle_types, capacities.tolist(), strict=True)
        ],
        "fixed_cost_weight": _json_number(instance.fixed_cost_weight),
        "distance_weight": _json_number(instance.distance_weight),
    }


def _geometry(instance: Instance) -> tuple[dict[str, object], float]:
    """Return coordinates if they give the distances, else the matrix; and the largest error."""
    points, scale, distances = instance.coordinates, instance.distance_scale, instance.distances
    if points is not None and (rounded := ROUNDINGS.get(instance.rounding)):
        x, y = points.T
        lengths = scale * np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)
        reach = scale * float(abs(points).max())
        error = 16 * EPSILON * reach
        if instance.rounding == "none":
            agree, error = bool((abs(lengths - distances) <= error).all()), 2 * error
        else:
            # Exact arithmetic must round the same way. Roots of small whole numbers always do.
            is_whole = reach < 1e6 and not (np.append(points, scale) % 1).any()
            doubt = 0 if is_whole else error * (lengths > 0)
            agree = all((rounded(lengths + s * doubt) == distances).all() for s in (-1, 1))
            error = 0.0
        if agree:
            coordinates = [list(map(_json_number, point)) for point in points.tolist()]
            conventions = {"rounding": instance.rounding, "distance_scale": _json_number(scale)}
            return {"coordinates": coordinates, **conventions}, error
    return {"distances": [list(map(_json_number, row)) for row in distances.tolist()]}, 0.0


def _json_number(value: float) -> float | None:
    """Return a figure for JSON: a whole one as an int, and infinity as None."""
    return None if value == math.inf else int(value) if value % 1 == 0 else float(value)

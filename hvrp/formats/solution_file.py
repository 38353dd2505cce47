"""VRPLIB solution files. docs/files.md says how a route gets its vehicle type."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hvrp.formats import stop_list
from hvrp.formats.text import Line, Source
from hvrp.problem.instance import Instance
from hvrp.problem.results import FORMAT_VERSION
from hvrp.problem.routes import Route, check, route_cost
from hvrp.runtime.files import write_text

_ROUTE = re.compile(r"\s*route\s*#?\s*([0-9]{1,9})\s*:(.*)", re.IGNORECASE)
_FIELD = re.compile(r"\s*(cost|vehicle types|format version)\b\s*:?(.*)", re.IGNORECASE)
_CLAIM = re.compile(r"\s*(lower[ _-]+bound|root[ _-]+bound|nodes)\b\s*[:=]?(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class SolutionFile:
    """The routes of a file, empty ones too, and the cost that it claims."""

    routes: tuple[Route, ...]
    stated_cost: float | None
    types_from: str


def read_solution(path: str | Path, instance: Instance) -> SolutionFile:
    """Read a `.sol` file or a list of stops. `check` holds it against the instance.

    Raises
    ------
    InputError
        With the file, the line and the cause.
    """
    source = Source.read(Path(path))
    if (routes := stop_list.parse(source, instance)) is not None:
        return SolutionFile(routes, None, "the file")
    lines: list[Line] = []
    numbers: list[int] = []
    trips: list[tuple[int, ...]] = []
    fields: dict[str, Line] = {}
    for line in source.lines:
        if match := _ROUTE.fullmatch(line.text):
            lines.append(line)
            numbers.append(int(match[1]))
            trips.append(tuple(source.whole(line, word, "a customer") for word in match[2].split()))
        elif match := _FIELD.fullmatch(line.text):
            fields[match[1].lower()] = Line(line.number, match[2])
        elif re.match(r"\s*(route\b|[0-9])", line.text, re.IGNORECASE):
            raise source.error(line, "expected `Route #1: 4 2 7`")
    if not lines:
        raise source.error(source.lines[0], "no line like `Route #1: 4 2 7`")
    source.check_unique([f"route {number}" for number in numbers], lines)
    if (version := fields.get("format version")) and source.numbers(version, "version")[
        0
    ] > FORMAT_VERSION:
        raise source.error(version, "this format needs a later release of hvrp")

    if stated := fields.get("vehicle types"):
        origin, types = "the file", [source.whole(stated, w, "a type") - 1 for w in stated.words]
        if len(types) != len(trips):
            raise source.error(stated, f"{len(types)} vehicle types for {len(trips)} routes")
    elif vehicles := _numbered_vehicles(instance, trips):
        for number, line in zip(numbers, lines, strict=True):
            if not 1 <= number <= len(vehicles):
                raise source.error(
                    line, f"there is no vehicle {number}; the fleet has {len(vehicles)}"
                )
        origin, types = "the route numbers", [vehicles[number - 1] for number in numbers]
    else:
        origin, types = "the cheapest assignment", _cheapest_types(instance, trips)
    cost = source.numbers(fields["cost"], "cost")[0] if "cost" in fields else None
    return SolutionFile(tuple(map(Route, types, trips)), cost, origin)


def read_claims(path: Path) -> tuple[dict[str, float], bool]:
    """What a solver says of its run, by the names in `Solution`; and whether it gives routes."""
    source, claims, has_routes = Source.read(path), {}, False
    for line in source.lines:
        if match := _CLAIM.fullmatch(line.text):
            name, word = re.sub("[ _-]+", "_", match[1].lower()), match[2].strip()
            if word.lower() not in ("", "none", "null", "-inf"):
                claims[name] = (source.whole if name == "nodes" else source.number)(
                    line, word, name
                )
        else:
            has_routes |= not _FIELD.fullmatch(line.text)
    return claims, has_routes


def write_solution(path: str | Path, instance: Instance, routes: Sequence[Route]) -> None:
    """Write routes as a `.sol` file, or with a row for each stop if the name ends in `.csv`."""
    if Path(path).suffix.lower() == ".csv":
        write_text(Path(path), stop_list.text_of(instance, routes))
        return
    cost = check(instance, routes).cost
    routes = _in_vehicle_order(instance, routes)
    lines = [
        *(f"Route #{n}: {' '.join(map(str, r.customers))}" for n, r in enumerate(routes, start=1)),
        f"Vehicle types: {' '.join(str(route.vehicle_type + 1) for route in routes)}",
        *([f"Cost: {cost:.6f}"] if cost < np.inf else []),
        f"Format version: {FORMAT_VERSION}",
    ]
    write_text(Path(path), "\n".join(lines) + "\n")


def _in_vehicle_order(instance: Instance, routes: Sequence[Route]) -> list[Route]:
    """Where the instance lists its vehicles, other readers take route r for vehicle r."""
    waiting, placed = list(routes), []
    for k in instance.vehicles or ():
        place = next((n for n, route in enumerate(waiting) if route.vehicle_type == k), None)
        placed.append(Route(k, ()) if place is None else waiting.pop(place))
    return placed + waiting


def _numbered_vehicles(instance: Instance, trips: list[tuple[int, ...]]) -> Sequence[int] | None:
    if instance.vehicles is not None:
        return instance.vehicles
    counts = [kind.count for kind in instance.vehicle_types]
    if not all(trips) and None not in counts and sum(filter(None, counts)) == len(trips):
        return [k for k, count in enumerate(counts) for _ in range(int(count or 0))]
    return None


def _cheapest_types(instance: Instance, trips: list[tuple[int, ...]]) -> list[int]:
    """The cheapest way to give each trip a vehicle; `check` reports it if there is none."""
    from scipy.optimize import linear_sum_assignment

    demands, capacities, _ = instance.whole_loads()
    types = [int(capacities.argmax())] * len(trips)
    real = [n for n, trip in enumerate(trips) if trip and max(trip) < len(demands)]
    real = real[: instance.customer_count]
    if not real:
        return types
    kinds = range(len(capacities))
    costs = np.array([[route_cost(instance, Route(k, trips[n])) for k in kinds] for n in real])
    costs[np.isinf(costs)] = 0  # A forbidden arc is forbidden to every type.
    too_heavy = np.array([demands[list(trips[n])].sum() > capacities for n in real])
    costs += too_heavy * (costs.sum() + 1)
    counts = [
        len(real) if kind.count is None else int(kind.count) for kind in instance.vehicle_types
    ]
    vehicles = np.repeat(kinds, np.minimum(counts, len(real)))
    for row, column in zip(*linear_sum_assignment(costs[:, vehicles]), strict=True):
        types[real[row]] = int(vehicles[column])
    return types

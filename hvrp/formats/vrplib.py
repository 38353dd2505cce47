"""VRPLIB: fleets by type, fleets by vehicle, and plain CVRP."""

import re
from dataclasses import replace

import numpy as np

from hvrp.formats.draft import Draft
from hvrp.formats.text import Line, Source
from hvrp.formats.vrplib_entries import Entry, keyword, split, unsupported
from hvrp.problem.instance import Part, VehicleType

Entries = dict[str, Entry]

BY_TYPE: dict[Part, str] = {
    "capacity": "CAPACITIES",
    "fixed_cost": "FIXED_COSTS",
    "unit_cost": "VARIABLE_COSTS",
    "count": "NUMBER_OF_VEHICLES",
}
# Each is a keyword for all vehicles, or with _SECTION a row for each.
BY_VEHICLE: dict[Part, str] = {
    "capacity": "CAPACITY",
    "fixed_cost": "VEHICLES_FIXED_COST",
    "unit_cost": "VEHICLES_UNIT_DISTANCE_COST",
}
EUCLIDEAN = {"EUC_2D": "none", "EXACT_2D": "none", "CEIL_2D": "up", "FLOOR_2D": "down"}
PROBLEM_TYPES = re.compile(r"A?(H|HF|MF)?C?VRP(-?[FVD]+)?|FSM\w*|VFMP\S*|HD")


def recognises(source: Source) -> bool:
    keys = {found[0] for line in source.lines[:100] if (found := keyword(line))}
    return bool(keys & {"DIMENSION", "NODE_COORD_SECTION", "EDGE_WEIGHT_TYPE", "DEMAND_SECTION"})


def parse(source: Source) -> Draft:
    entries = split(source)
    if "TYPE" in entries and not PROBLEM_TYPES.fullmatch(kind := entries["TYPE"].value.upper()):
        what = unsupported(kind) or "problems of this type"
        raise source.unsupported(entries["TYPE"].line, what, f"TYPE is {kind[:40]!r}")
    draft = Draft(source, name=entries["NAME"].value if "NAME" in entries else "")
    _nodes(draft, entries)
    if "VEHICLE_KINDS" in entries or any(key in entries for key in BY_TYPE.values()):
        _fleet_by_type(draft, entries)
    else:
        _fleet_by_vehicle(draft, entries)
    if stated := entries.get("COST_SCALE"):
        _undo_cost_scale(draft, stated)
    _check_whole(source, entries)
    return draft


def _undo_cost_scale(draft: Draft, stated: Entry) -> None:
    scale = draft.source.whole(stated.line, stated.value, "COST_SCALE")
    if not scale:
        raise draft.source.error(stated.line, "COST_SCALE must be at least 1")
    draft.fleet = [
        replace(kind, fixed_cost=kind.fixed_cost / scale, unit_cost=kind.unit_cost / scale)
        for kind in draft.fleet
    ]


def _needed(source: Source, entries: Entries, key: str) -> Entry:
    if key in entries:
        return entries[key]
    if "EOF" in entries:
        raise source.error(entries["EOF"].line, f"{key} is missing")
    raise source.cut_off(key)


def _check_whole(source: Source, entries: Entries) -> None:
    """EOF is optional, but not where a cut could have taken digits or a part of the fleet."""
    last = list(entries)[-1]
    if last in ("EOF", "DEPOT_SECTION"):
        return
    is_fleet = last in BY_TYPE.values() or last.removesuffix("_SECTION") in BY_VEHICLE.values()
    may_go_on = is_fleet and not all(key in entries for key in BY_TYPE.values())
    if may_go_on or not source.text[-1].isspace():
        raise source.error(
            source.lines[-1], "the file looks cut off; if it is whole, add a line EOF"
        )


def _table(
    source: Source, entries: Entries, key: str, size_key: str, *columns: str
) -> dict[int, tuple[Line, list[float]]]:
    """The rows of a section, in the order of their ids."""
    entry, stated = _needed(source, entries, key), _needed(source, entries, size_key)
    size = source.whole(stated.line, stated.value, size_key)
    rows = [(line, source.numbers(line, "id", *columns)[1:]) for line in entry.data]
    ids = [source.whole(line, line.words[0], "id") for line in entry.data]
    source.check_unique(list(map(str, ids)), entry.data)
    if len(rows) != size:
        hint = "" if "EOF" in entries else "; is the file cut off?"
        raise source.error(
            entry.line, f"{key} has {len(rows)} rows, but {size_key} is {size}{hint}"
        )
    return dict(sorted(zip(ids, rows, strict=True)))


def _nodes(draft: Draft, entries: Entries) -> None:
    source = draft.source
    stated = entries.get("EDGE_WEIGHT_TYPE")
    default = "EXPLICIT" if "EDGE_WEIGHT_SECTION" in entries else "EUC_2D"
    kind = stated.value.upper() if stated else default
    if stated and kind not in (*EUCLIDEAN, "EXPLICIT"):
        cause = f"unsupported EDGE_WEIGHT_TYPE {kind[:40]!r}; use EXPLICIT, {', '.join(EUCLIDEAN)}"
        raise source.error(stated.line, cause)
    if kind != default and "EDGE_WEIGHT_SECTION" in entries:
        raise source.error(entries["EDGE_WEIGHT_SECTION"].line, f"a matrix contradicts {kind}")

    points = None
    if kind in EUCLIDEAN or "NODE_COORD_SECTION" in entries:
        points = _table(source, entries, "NODE_COORD_SECTION", "DIMENSION", "x", "y")
    demands = _table(source, entries, "DEMAND_SECTION", "DIMENSION", "demand")
    for node, (line, (demand,)) in demands.items():
        if points is not None and node not in points:
            raise source.error(line, f"node {node} has a demand but no coordinates")
        draft.add_node(line, str(node), demand, None if points is None else points[node][1])
    if kind == "EXPLICIT":
        _matrix(draft, entries)
    else:
        draft.rounding = EUCLIDEAN[kind]
    if "DEPOT_SECTION" in entries:
        draft.depot = _depot(draft, entries["DEPOT_SECTION"])


def _depot(draft: Draft, entry: Entry) -> int:
    source = draft.source
    values, lines = source.values(entry.data, "the depot")
    depots = values[:-1] if values[-1:] == [-1] else values
    if not depots:
        raise source.error(entry.line, "DEPOT_SECTION names no depot")
    if len(depots) > 1:
        raise source.unsupported(lines[1], "several depots", f"DEPOT_SECTION names {len(depots)}")
    node = f"{depots[0]:.15g}"
    # Some files number their nodes from 0, and still call the first one 1 here.
    if node == "1" and draft.ids[0] == "0" and draft.demands[0] == 0 and draft.demands[1] != 0:
        return 0
    if node not in draft.ids:
        raise source.error(lines[0], f"the depot, {node}, is not a node")
    return draft.ids.index(node)


def _matrix(draft: Draft, entries: Entries) -> None:
    source, nodes = draft.source, len(draft.ids)
    stated = _needed(source, entries, "EDGE_WEIGHT_FORMAT")
    layout = stated.value.upper()
    if layout == "FULL_MATRIX":
        rows, columns = np.divmod(np.arange(nodes**2), nodes)
    elif match := re.fullmatch(r"(UPPER|LOWER)(_DIAG)?_(ROW|COL)", layout):
        # By symmetry, one triangle by columns lists the same numbers as the other by rows.
        offset = 0 if match[2] else 1
        is_upper = (match[1] == "UPPER") == (match[3] == "ROW")
        rows, columns = (
            np.triu_indices(nodes, offset) if is_upper else np.tril_indices(nodes, -offset)
        )
    else:
        raise source.error(stated.line, f"unknown EDGE_WEIGHT_FORMAT {layout[:40]!r}")
    entry = _needed(source, entries, "EDGE_WEIGHT_SECTION")
    values, lines = source.distances(entry.data)
    if len(values) != len(rows):
        cause = f"{layout} for {nodes} nodes has {len(rows)} values, but {len(values)} follow"
        raise source.error(entry.line, cause)
    negative = np.flatnonzero((np.array(values) < 0) & (rows != columns))
    if len(negative):
        raise source.error(lines[negative[0]], f"a distance is negative: {values[negative[0]]:g}")
    draft.matrix = np.zeros((nodes, nodes))
    draft.matrix[columns, rows] = values
    draft.matrix[rows, columns] = values
    if far := entries.get("FORBIDDEN_DISTANCE"):
        draft.matrix[draft.matrix == source.number(far.line, far.value, "the distance")] = np.inf


def _fleet_by_type(draft: Draft, entries: Entries) -> None:
    """CAPACITY and VEHICLES are left-overs in these files."""
    source = draft.source
    for key in entries:
        if key.removesuffix("_SECTION") in BY_VEHICLE.values() and key != "CAPACITY":
            raise source.error(entries[key].line, f"{key} contradicts the fleet by type")
    types = len(source.values(_needed(source, entries, "CAPACITIES").data, "a capacity")[0])
    if stated := entries.get("VEHICLE_KINDS"):
        types = source.whole(stated.line, stated.value, "VEHICLE_KINDS")
    figures: dict[str, list[float]] = {}
    for part, key in BY_TYPE.items():
        if entry := entries.get(key):
            figures[part], draft.lines[part] = source.values(entry.data, f"a value of {key}")
            if len(figures[part]) != types or not types:
                cause = f"{len(figures[part])} values follow, for {types} vehicle types"
                raise source.error(entry.line, cause)
    if "count" in figures:
        figures["count"] = [int(n) if n == int(n) else n for n in figures["count"]]
    for row in zip(*figures.values(), strict=True):
        draft.fleet.append(VehicleType(**dict(zip(figures, row, strict=True))))


def _fleet_by_vehicle(draft: Draft, entries: Entries) -> None:
    source = draft.source
    if "CAPACITY_SECTION" not in entries:
        _needed(source, entries, "CAPACITY")
    shared: dict[str, float] = {}
    own: dict[str, dict[int, tuple[Line, list[float]]]] = {}
    for part, key in BY_VEHICLE.items():
        if f"{key}_SECTION" in entries:
            own[part] = _table(source, entries, f"{key}_SECTION", "VEHICLES", part)
        elif key in entries:
            shared[part] = source.number(entries[key].line, entries[key].value, key)
    if not own:
        _one_type(draft, entries, shared)
        return

    first = next(iter(own.values()))
    if not first:
        raise source.error(entries["VEHICLES"].line, "the fleet has no vehicle")
    groups: dict[tuple[float, ...], list[int]] = {}
    for vehicle, (line, _) in first.items():
        if any(vehicle not in table for table in own.values()):
            raise source.error(line, f"vehicle {vehicle} is missing from another section")
        groups.setdefault(tuple(table[vehicle][1][0] for table in own.values()), []).append(vehicle)
    for figures, members in groups.items():
        stated = shared | dict(zip(own, figures, strict=True))
        draft.add_type(first[members[0]][0], count=len(members), **stated)
    for part in BY_VEHICLE:
        if part in own:
            draft.lines[part] = [own[part][members[0]][0] for members in groups.values()]
    type_of = {vehicle: k for k, members in enumerate(groups.values()) for vehicle in members}
    draft.vehicles = [type_of[vehicle] for vehicle in first]


def _one_type(draft: Draft, entries: Entries, figures: dict[str, float]) -> None:
    draft.add_type(entries["CAPACITY"].line, **figures)
    if stated := entries.get("VEHICLES"):
        count = draft.source.whole(stated.line, stated.value, "VEHICLES")
        draft.fleet, draft.lines["count"] = [VehicleType(**figures, count=count)], [stated.line]
    kind = entries.get("EDGE_WEIGHT_TYPE")
    if draft.matrix is None and (kind is None or kind.value.upper() == "EUC_2D"):
        draft.rounding = "nearest"

"""The rows of a table of places: what each is called, where it is, and which is a depot."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from hvrp.formats.tables import words
from hvrp.formats.tables.columns import guess_roles, unknown_columns
from hvrp.formats.tables.figures import AXES, parts
from hvrp.formats.tables.grid import Row
from hvrp.formats.tables.reading import answer
from hvrp.formats.tables.table import Table
from hvrp.formats.tables.units import Measure

PLANE, GLOBE = ("x", "y"), ("lon", "lat")
_PAIR = re.compile(r"(?i)(point ?)?[(\[]?\s*([^\s;]+?)(?:\s*;\s*|,\s+|\s+|,)([^\s;]+?)\s*[)\]]?")


@dataclass(eq=False)
class Stop:
    row: Row
    id: str
    name: str = ""
    kind: str = ""
    is_idle: bool = True  # It has no demand.
    is_marked: bool = False  # A column says that it is a depot.
    point: list[float] | None = None

    def is_called(self, pattern: str) -> bool:
        return words.mentions(self.id, pattern) or words.mentions(self.name, pattern)


def is_nothing(cell: str) -> bool:
    number, _ = parts(cell) or ("1", "")
    return cell.lower() in words.NOTHING or not re.split("[eE]", number)[0].strip("+-0.,")


def stops_of(table: Table, unnamed: str = "") -> list[Stop]:
    """Called by their ids, or else their names, a column without a header, or numbers from 0."""
    rows, has_labels = table.rows, bool({"id", "name"} & set(table.places))
    ids = [table.cell(row, "id") or table.cell(row, "name") for row in rows]
    if not has_labels:
        ids = [row.at(0) for row in rows]
        if table.headers[0] or not all(ids):
            ids = [f"{unnamed} {n}".strip() for n in range(len(rows))]
    is_flag = "type" in table.places and words.mentions(table.header("type"), "depot")
    flags = [table.cell(row, "type").lower() for row in rows]
    raised = [row for row, flag in zip(rows, flags, strict=True) if flag not in words.NO]
    are_customers = sum(not is_nothing(table.cell(row, "demand")) for row in raised) > 1
    if is_flag and (are_customers or not set(flags) <= {*words.YES, *words.NO, "depot"}):
        del table.places["type"]  # It says which depot serves whom, and will be asked about.
    stops = []
    for row, node in zip(rows, ids, strict=True):
        kind = table.cell(row, "type")
        is_marked = kind.lower() not in words.NO if is_flag else words.mentions(kind, words.DEPOT)
        name, is_idle = table.cell(row, "name"), is_nothing(table.cell(row, "demand"))
        stops.append(Stop(row, node or f"line {row.line.number}", name, kind, is_idle, is_marked))
    return stops


def axes_of(table: Table, *, are_needed: bool) -> tuple[str, ...]:
    """The roles of the coordinates. Other coordinates lose their roles."""
    if not ({*PLANE} <= {*table.places} or {*GLOBE} <= {*table.places}):
        _split_pairs(table)
    pairs = [pair for pair in (GLOBE, PLANE) if set(pair) <= set(table.places)]
    pairs = [pair for pair in pairs if any(map(table.is_named, pair))] or pairs
    if len(pairs) > 1 and are_needed:
        names = words.listed([table.header(role) for pair in pairs for role in pair])
        ways = (table.using(role, table.places[role]) for role in ("lat", "x"))
        table.ask(table.places["x"], f"the columns {names} give two positions", *ways)
    if not pairs and are_needed:
        cells = [
            row.at(n) for n in unknown_columns(table, of_figures=True)[:2] for row in table.rows
        ]
        halves = (pair for pair in (GLOBE, PLANE) if set(pair) & set(table.places))
        pairs = [next(halves, GLOBE if _look_like_degrees(cells) else PLANE)]
        hint = answer("the distances are in a file", distances="FILE")
        guess_roles(table, PLANE if pairs[0] == PLANE else GLOBE[::-1], [hint])
    for role in set(AXES).difference(*pairs[:1]):
        table.places.pop(role, None)
    return pairs[0] if pairs else ()


def locate(table: Table, axes: Sequence[str], stops: Sequence[Stop]) -> Measure:
    """Give the stops their points, and return the unit of those."""
    (xs, unit), (ys, other) = (table.column(axis, [stop.row for stop in stops]) for axis in axes)
    for stop, x, y in zip(stops, xs, ys, strict=True):
        stop.point = [x, y]
    if unit.unit and other.unit and unit.unit != other.unit:
        raise table.source.error(
            table.line, f"x is in {unit.unit.name}, and y in {other.unit.name}"
        )
    return unit._replace(unit=unit.unit or other.unit, unknown=unit.unknown | other.unknown)


def _look_like_degrees(cells: Sequence[str]) -> bool:
    return all(re.fullmatch(r"[+-]?1?[0-9]{1,2}[.,][0-9]+", cell) for cell in cells)


def _split_pairs(table: Table) -> None:
    """A column with both coordinates in each cell becomes two."""
    for place, ranks in enumerate(table.ranks):
        found = [_PAIR.fullmatch(row.at(place)) for row in table.rows]
        pairs = [each for each in found if each and parts(each[2]) and parts(each[3])]
        is_used = place in table.places.values() and not {"lat_lon", "lon_lat"} & set(ranks)
        has_gap = any(re.search(r"[\s;.]", each[0]) for each in pairs)  # Or 3,5 is one number.
        if is_used or 2 * len(pairs) <= len(found) or not has_gap:
            continue
        are_degrees = _look_like_degrees([each[n] for each in pairs for n in (2, 3)])
        is_lon_first = "lon_lat" in ranks or ("lat_lon" not in ranks and bool(pairs[0][1]))
        if min(ranks.values(), default=1) > 0 and not table.reading.metric:
            is_lon_first |= bool(pairs[0][1]) or any(
                re.match(r"-?(9|1.).[.,]", p[2]) for p in pairs
            )
            ways = [table.using(role, place) for role in ("lat_lon", "lon_lat")]
            ways = ways[::-1] if is_lon_first else ways
            plane = answer("they are x and y in a plane", metric="euclidean")
            if not are_degrees or not ranks:
                doubt = f"the column {table.headers[place]!r} seems to hold two coordinates"
                table.ask(place, doubt, *([*ways, plane] if are_degrees else [plane, *ways]))
            elif not is_lon_first:
                table.reading.note(table.grid, f"latitude is read first; else say {ways[1].flags}")
        roles = (
            PLANE if table.reading.metric == "euclidean" else GLOBE[:: 1 if is_lon_first else -1]
        )
        table.places = {r: n for r, n in table.places.items() if n != place}
        table.places["lon_lat" if is_lon_first else "lat_lon"] = place
        for role, group in zip(roles, (2, 3), strict=True):
            table.add_column(role, [each[group] if each else "" for each in found])
        return

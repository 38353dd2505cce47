"""The table of customers, with its depot and its distances."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hvrp.formats.draft import Draft
from hvrp.formats.tables import units, words
from hvrp.formats.tables.depot import find_depot, is_idle, other_depots, row_ids
from hvrp.formats.tables.figures import Figures
from hvrp.formats.tables.grid import Grid, Row
from hvrp.formats.tables.joining import take_in_depot, take_in_places
from hvrp.formats.tables.matrix import Matrix, distances_of, key, read_matrix
from hvrp.formats.tables.table import Table
from hvrp.formats.tables.units import Unit
from hvrp.problem.instance import MAX_CUSTOMERS

AXES = (("lon", "lat"), ("x", "y"))


class Measures(NamedTuple):
    """The units of the demands and of the distances, where the tables state them."""

    load: Unit | None
    length: Unit | None


def read_customers(
    draft: Draft, table: Table, grids: Mapping[str, Grid], depot: str | None
) -> Measures:
    """A workbook may have sheets of their own for the "depot" and the customers' "places"."""
    reading = table.reading
    sites = Table(grids["places"], words.CUSTOMERS, reading) if "places" in grids else None
    distances = grids.get("distances")
    if "demand" not in table.places:
        raise table.missing("demand")
    axes = _axes(sites or table, has_matrix=distances is not None)
    table.settle()
    spare = take_in_places(table, sites) if sites else []
    if len(table.rows) > 2 * MAX_CUSTOMERS:
        raise _too_many(table)
    figures = table.figures((*axes, "demand"))
    _leave_out_totals(table, figures, axes)
    if len(table.rows) > MAX_CUSTOMERS + 1:
        raise _too_many(table)
    if "depot" in grids:
        depot = take_in_depot(table, Table(grids["depot"], words.CUSTOMERS, reading), axes, depot)
    ids = row_ids(table)
    matrix, places, outside = None, {}, []
    if distances:
        names = [table.cell(row, "name") for row in table.rows]
        matrix = read_matrix(distances, table.reading, [*ids, *names], len(set(ids)))
        places = dict(
            zip((row.line for row in table.rows), _match(table, ids, matrix), strict=True)
        )
        outside = [t for n, t in enumerate(matrix.labels or ()) if n not in places.values()]

    found = find_depot(table, ids, depot, outside)
    id_of = dict(zip((row.line for row in table.rows), ids, strict=True))
    for row in other_depots(table, found):
        table.leave_out(row, "another depot")
    for row in spare:
        if row is not found and row in table.rows:
            table.leave_out(row, "a place that has no row of demand")
    customers = [row for row in table.rows if row is not found]
    table.source.check_size(table.rows[-1].line, len(customers))
    demands, load = table.column(figures, "demand", customers)
    if isinstance(found, str):
        assert matrix and matrix.labels
        id_of[table.line], places[table.line] = found, matrix.labels.index(found)
        outside.remove(found)
        found, axes = Row(table.line, []), ()
    elif not is_idle(table, found):
        figure = table.cell(found, "demand")
        table.reading.note(
            table.grid, f"the depot's {figure!r} is not taken as a demand", found.line
        )

    rows = [found, *customers]
    if matrix and not all(table.cell(row, axis) for row in rows for axis in axes):
        table.reading.note(table.grid, "some coordinates are missing, so there can be no plot")
        axes = ()
    points, length = _points(table, figures, axes, rows)
    draft.is_geographic = "lat" in axes
    for row, demand, point in zip(rows, [0.0, *demands], points, strict=True):
        draft.add_node(row.line, id_of[row.line], demand, point)
    _check_repeats(draft, table, must_be_one_site=bool(matrix) or "id" in table.places)
    if matrix:
        order = [places[row.line] for row in rows]
        draft.matrix, length = distances_of(matrix, order, draft.ids, table.reading)
        if outside:
            table.reading.note(
                matrix.grid, f"no customer, and not visited: {words.listed(outside, 5)}"
            )
    return Measures(load, length)


def _too_many(table: Table) -> Exception:
    cause = f"more customers than the limit of {MAX_CUSTOMERS:,}"
    return table.source.error(table.rows[MAX_CUSTOMERS + 1].line, cause)


def _axes(table: Table, *, has_matrix: bool) -> tuple[str, ...]:
    """The roles of the coordinates. Other coordinates lose their roles."""
    pairs = [pair for pair in AXES if set(pair) <= set(table.places)]
    pairs = [pair for pair in pairs if set(pair) & set(table.reading.chosen)] or pairs
    if not pairs and not has_matrix:
        half = (set(pair) - set(table.places) for pair in AXES)
        lacking = next((roles.pop() for roles in half if len(roles) == 1), "x")
        raise table.missing(lacking, " (x and y, or lat and lon), or give --distances FILE")
    if len(pairs) > 1 and not has_matrix:
        names = words.listed([table.header(role) for pair in pairs for role in pair])
        cause = f"the columns {names} give two positions; choose with --column x=NAME or lat=NAME"
        raise table.source.error(table.line, cause)
    axes = pairs[0] if pairs else ()
    for role in {*AXES[0], *AXES[1]} - set(axes):
        table.places.pop(role, None)
    return axes


def _leave_out_totals(table: Table, figures: Figures, axes: tuple[str, ...]) -> None:
    """A shop may be called Total, so a row needs two signs of being one."""
    labels = [role for role in ("id", "name") if role in table.places]
    for row in list(table.rows):
        is_called = table.is_called_total(row)
        if not is_called and row is not table.rows[-1]:
            continue
        has_no_place = bool(axes) and not any(table.cell(row, axis) for axis in axes)
        has_no_label = bool(labels) and not any(table.cell(row, role) for role in labels)
        starts_so = any(words.mentions(table.cell(row, role), r"^(sub ?)?total") for role in labels)
        adds_up = table.adds_up(figures, "demand", row)
        if (is_called and (adds_up or has_no_place or not table.cell(row, "demand"))) or (
            adds_up and (has_no_place or has_no_label or starts_so)
        ):
            if len(table.rows) > 1:
                table.leave_out(row, "a total")
        elif is_called:
            text = "this looks like a total, but is not the sum; it is read as a customer"
            table.reading.note(table.grid, text, row.line)


def _match(table: Table, ids: list[str], matrix: Matrix) -> list[int]:
    """Each row's place in the matrix: by id, by another column of labels, or else by order."""
    labels = matrix.labels or []
    others = [[row.at(place) for row in table.rows] for place in table.label_places]
    has_ids = bool(others) or not table.headers[0]
    for wanted in [ids, *others] if has_ids else []:
        for same in (str, key):
            place = {same(label): n for n, label in enumerate(labels)}
            if len(place) == len(labels) and all(same(node) in place for node in wanted):
                return [place[same(node)] for node in wanted]
    sites, known = list(dict.fromkeys(ids)), set(map(key, labels))
    is_numbered = any(
        list(map(key, labels)) == [str(n + first) for n in range(len(labels))] for first in (0, 1)
    )
    is_unrelated = not any(key(node) in known for node in ids)
    if matrix.size == len(sites) and (not has_ids or (is_numbered and is_unrelated)):
        table.reading.note(
            matrix.grid, "no ids to match, so the places follow the customers' order"
        )
        return [sites.index(node) for node in ids]
    if not has_ids or not labels:
        cause = f"no ids to match, and {matrix.size} places for {len(sites)} customers and depot"
        raise matrix.grid.source.error(None, cause)
    lacking = [node for node in sites if key(node) not in known] or sites
    cause = (
        f"no row and column for {words.listed(lacking, 5)} of {table.source.path}; "
        f"the matrix has {words.listed(labels, 5)} (--column id=NAME matches by another column)"
    )
    raise matrix.grid.source.error(None, cause)


def _points(
    table: Table, figures: Figures, axes: tuple[str, ...], rows: list[Row]
) -> tuple[list[list[float] | None], Unit | None]:
    if not axes:
        return [None] * len(rows), None
    (xs, unit), (ys, other) = (table.column(figures, axis, rows) for axis in axes)
    if unit and other and unit != other:
        raise table.source.error(table.line, f"x is in {unit.name}, and y in {other.name}")
    if "lat" in axes:
        for row, x, y in zip(rows, xs, ys, strict=True):
            if abs(x) > 180 or abs(y) > 90:
                raise table.source.error(row.line, f"lat {y:g}, lon {x:g} is not on the globe")
    return np.column_stack([xs, ys]).tolist(), units.KILOMETRE if "lat" in axes else unit or other


def _check_repeats(draft: Draft, table: Table, *, must_be_one_site: bool) -> None:
    """Two orders at one site are two customers. One id for two sites is a mistake."""
    first: dict[str, int] = {}
    repeated, lines = [], draft.lines["demand"]
    for node, name in enumerate(draft.ids):
        if (earlier := first.setdefault(name, node)) == node:
            continue
        if (
            must_be_one_site
            and draft.coordinates
            and draft.coordinates[node] != draft.coordinates[earlier]
        ):
            cause = f"id {name!r} is repeated from line {lines[earlier].number}, at another place"
            raise table.source.error(lines[node], cause)
        repeated.append(name)
    if repeated:
        names = words.listed(list(dict.fromkeys(repeated)), 5)
        table.reading.note(
            table.grid, f"each row of a repeated id is a customer of its own: {names}"
        )
    draft.ids_may_repeat = True

"""Brings the sheets that some workbooks keep for the depot or for coordinates into one table."""

from hvrp.formats.tables.depot import is_idle, row_ids
from hvrp.formats.tables.grid import Row
from hvrp.formats.tables.matrix import key
from hvrp.formats.tables.table import Table
from hvrp.formats.text import Line


def take_in_places(table: Table, sites: Table) -> list[Row]:
    """Add the columns of `sites` by id. Returns the new rows for sites that have no demand."""
    for each in (table, sites):
        if not each.label_places:
            raise each.missing("id")
    sites.settle()
    site_ids, width = row_ids(sites), len(table.headers)
    sites.source.check_unique(list(map(key, site_ids)), [row.line for row in sites.rows])
    by_id = dict(zip(map(key, site_ids), sites.rows, strict=True))
    ids = list(map(key, row_ids(table)))
    label = "id" if "id" in table.places else "name"
    roles = [role for role in sites.places if role not in (*table.places, "id")]
    for role in roles:
        table.places[role] = len(table.headers)
        table.headers.append(sites.header(role))
    for row, node in zip(table.rows, ids, strict=True):
        if node not in by_id and not table.is_called_total(row):
            raise table.source.error(row.line, f"{node!r} is not in {sites.source.path}")
        row.cells[width:] = [sites.cell(by_id[node], role) for role in roles if node in by_id]
    spare = [
        _row(table, site, {label: node} | {role: sites.cell(site, role) for role in roles})
        for node, site in zip(site_ids, sites.rows, strict=True)
        if key(node) not in ids
    ]
    table.rows[:0] = spare
    return spare


def take_in_depot(table: Table, depots: Table, axes: tuple[str, ...], wanted: str | None) -> str:
    """Put the depot first among the rows, unless it is there already, and return its id."""
    for axis in axes:
        if axis not in depots.places:
            raise depots.missing(axis)
    depots.settle()
    if wanted is None and len(depots.rows) > 1:
        raise depots.source.unsupported(
            depots.rows[1].line, "several depots", "choose with --depot ID"
        )
    rows = dict(zip(row_ids(depots, unnamed="depot"), depots.rows, strict=True))
    wanted = wanted or next(iter(rows))
    namesakes = [
        row for row, node in zip(table.rows, row_ids(table), strict=True) if node == wanted
    ]
    if wanted not in rows or any(is_idle(table, row) for row in namesakes):
        return wanted
    # Depots and customers may both be numbered from 1.
    name = f"depot {wanted}" if namesakes else wanted
    cells = {"id": name, "name": name} | {axis: depots.cell(rows[wanted], axis) for axis in axes}
    table.rows.insert(0, _row(table, rows[wanted], cells))
    return row_ids(table)[0]


def _row(table: Table, foreign: Row, cells: dict[str, str]) -> Row:
    """A row of `table` with these cells by role. Its line differs from all of the table's own."""
    at = {place: cells.get(role, "") for role, place in table.places.items()}
    line = Line(table.line.number, " ".join(foreign.cells))
    return Row(line, [at.get(place, "") for place in range(len(table.headers))])

"""What the rows of the customers' table are called, and which is the depot."""

import re

from hvrp.formats.tables import words
from hvrp.formats.tables.figures import parts
from hvrp.formats.tables.grid import Row
from hvrp.formats.tables.matrix import key
from hvrp.formats.tables.table import Table


def is_idle(table: Table, row: Row) -> bool:
    """Whether a row's demand is 0 or missing."""
    cell = table.cell(row, "demand")
    number, _ = parts(cell) or ("1", "")
    return cell.lower() in words.NOTHING or not re.split("[eE]", number)[0].strip("+-0.,")


def row_ids(table: Table, unnamed: str = "") -> list[str]:
    """The ids, or else the names, a column without a header on the left, or numbers from 0."""
    if not {"id", "name"} & set(table.places):
        firsts = [row.at(0) for row in table.rows]
        if not table.headers[0] and all(firsts):
            return firsts
        return [f"{unnamed} {n}".strip() for n in range(len(table.rows))]
    ids = [table.cell(row, "id") or table.cell(row, "name") for row in table.rows]
    for row, node in zip(table.rows, ids, strict=True):
        if not node and not is_idle(table, row):
            raise table.source.error(row.line, "the id is empty")
    return [node or f"line {row.line.number}" for row, node in zip(table.rows, ids, strict=True)]


def find_depot(table: Table, ids: list[str], wanted: str | None, outside: list[str]) -> Row | str:
    """A row, or one of the places `outside` the table that the matrix has."""
    rows, source = table.rows, table.source
    labels = {
        row.line: (node, table.cell(row, "name")) for row, node in zip(rows, ids, strict=True)
    }
    marked = _marked_as_depots(table)
    if wanted is not None:
        for same in (str, key):
            for part in (0, 1):
                for row in rows:
                    if same(labels[row.line][part]) == same(wanted):
                        return row
        for label in outside:
            if key(label) == key(wanted):
                return label
        raise source.error(None, f"--depot {wanted!r} is none of the ids {words.listed(ids)}")

    def called(pattern: str, among: list[Row]) -> list[Row]:
        return [row for row in among if any(words.mentions(t, pattern) for t in labels[row.line])]

    def guess(found: Row | str, why: str) -> Row | str:
        name = found if isinstance(found, str) else labels[found.line][0]
        table.reading.note(table.grid, f"the depot is {name!r}, {why}; --depot ID names another")
        return found

    idle = [row for row in rows if is_idle(table, row)]
    named = marked or called(words.DEPOT, idle)
    if others := [row for row in named if labels[row.line] != labels[named[0].line]]:
        evidence = f"line {named[0].line.number} has another; choose one with --depot ID"
        raise source.unsupported(others[0].line, "several depots", evidence)
    if sure := marked or called(r"^depot$", idle):
        return sure[0]
    alike = f"{words.DEPOT}|{words.DEPOT_LIKE}"
    typed = [row for row in rows if words.mentions(table.cell(row, "type"), words.DEPOT_LIKE)]
    clues: list[tuple[list[Row] | list[str], str]] = [
        ([row for row in typed if row in idle], "by its type"),
        (
            called(f"{alike}|^0$" if "id" in table.places else alike, idle),
            "by its name and its lack of demand",
        ),
        (called(r"^depot$", rows), "by its name"),
        ([t for t in outside if words.mentions(t, words.DEPOT)], "by its name in the matrix"),
        (typed if rows[0] not in idle else [], "by its type"),
        (idle[:1] if idle[:1] == rows[:1] else [], "the first row, which has no demand"),
        ([t for t in outside if words.mentions(t, f"{alike}|^0$")], "by its name in the matrix"),
        (called(f"^({alike})$", rows), "by its name"),
        (idle, "the only row without demand"),
        ([] if idle else outside, "the only place of the matrix that is no customer"),
    ]
    for found, why in clues:
        if len(found) == 1:
            return guess(found[0], why)
    if idle:
        cause = f"{len(idle)} rows have no demand, and any may be the depot; say --depot ID"
        raise source.error(idle[0].line, cause)
    cause = (
        "no row has demand 0 or the type depot, which marks the depot; add one, or say --depot ID"
    )
    raise source.error(rows[0].line, cause)


def other_depots(table: Table, depot: Row | str) -> list[Row]:
    """The depots that were not chosen, and copies of the one that was, as at a list's end."""

    def label(row: Row) -> str:
        return f"{table.cell(row, 'id')} {table.cell(row, 'name')}".strip()

    def is_one(row: Row) -> bool:
        is_copy = isinstance(depot, Row) and row.cells == depot.cells
        is_called = not marked and words.mentions(label(row), words.DEPOT)
        return row in marked or (is_idle(table, row) and (is_copy or is_called))

    marked = _marked_as_depots(table)
    return [row for row in table.rows if row is not depot and is_one(row)]


def _marked_as_depots(table: Table) -> list[Row]:
    """The rows that a column of types or of flags calls depots."""
    if "type" not in table.places:
        return []
    header = table.header("type")
    kinds = [table.cell(row, "type").lower() for row in table.rows]
    flag = f"--ignore-column {header!r} goes without it"
    picks = {
        words.mentions(kind, "pick ?up|backhaul|collect")
        for kind in kinds
        if not words.mentions(kind, words.DEPOT)
    }
    if len(picks) > 1:
        raise table.source.unsupported(table.line, "pickups", f"the column {header!r}; {flag}")
    if not words.mentions(header, "depot"):
        return [
            row
            for row, kind in zip(table.rows, kinds, strict=True)
            if words.mentions(kind, words.DEPOT)
        ]
    if not set(kinds) <= {*words.YES, *words.NO, "depot"}:
        raise table.source.unsupported(
            table.line, "several depots", f"the column {header!r}; {flag}"
        )
    return [row for row, kind in zip(table.rows, kinds, strict=True) if kind not in words.NO]

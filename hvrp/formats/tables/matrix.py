"""Distances as a square matrix, with or without labels, or as a list of from, to and distance."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from hvrp.formats.tables import units, words
from hvrp.formats.tables.columns import account, guess_roles
from hvrp.formats.tables.figures import Figures, parts
from hvrp.formats.tables.grid import Cell, Grid, Merged, Row, without_margin
from hvrp.formats.tables.reading import Reading, title
from hvrp.formats.tables.stops import Stop, is_nothing
from hvrp.formats.tables.table import Table, is_called_total
from hvrp.formats.tables.units import Measure
from hvrp.formats.text import INFINITE
from hvrp.runtime.arrays import Floats

LABEL_COLUMNS = 3  # Row labels may follow an index or a name.
EMPTY = ("", "null", "nan")
_PLAIN_LENGTH = r"\b(?:kms?|(?:kilo)?met(?:er|re)s?|miles?|(?<=in )mi?|mi?$)\b"


@dataclass(frozen=True)
class Matrix:
    """`cells[i, j]` is the way from `labels[i]` to `labels[j]`. No labels: a row for each place."""

    grid: Grid
    labels: list[str] | None
    cells: dict[tuple[int, int], Cell]
    size: int
    measure: Measure


def key(label: str) -> str:
    """The same for labels that differ only in case, spacing, or as 7, 007 and 7.0 do."""
    if number := re.fullmatch(r"0*([0-9]+?)(?:[.,]0+)?", label):
        return number[1]
    return " ".join(unicodedata.normalize("NFC", label).casefold().split())


def is_square(grid: Grid) -> bool:
    """Whether the sheet has the shape of a matrix: a diagonal of nothing, among figures."""
    return any(
        _has_diagonal(_body(grid)[top:], side)
        for top in (0, 1)
        for side in range(LABEL_COLUMNS + 1)
    )


def read_matrix(grid: Grid, reading: Reading, stops: Sequence[Stop], *, has_depot: bool) -> Matrix:
    """The stops' labels and number tell labels from figures."""
    rows, known = _body(grid), {key(label) for stop in stops for label in (stop.id, stop.name)}
    places = len({stop.id for stop in stops}) + has_depot
    if len(rows) < 2:
        raise grid.source.error(None, "expected a square matrix, or the columns from, to, distance")
    above = [cell for row in grid.rows if row.line < rows[0].line for cell in row.filled]
    measure = _measure(reading, [title(grid).rsplit(".")[0], *above], rows[0].at(0))
    # A matrix without labels has its first row for its first column, as one with labels has.
    corner, *top = rows[0].cells
    is_alike = bool(corner) and len({row.at(n) for n, row in enumerate(rows)}) == 1
    is_bare = is_alike or (len(rows) == places and (corner or _has_diagonal(rows, 0)))
    has_ids = not corner and set(map(key, filter(None, top))) <= known
    may_have_labels = has_ids or not (is_bare and _is_square(rows, 0))
    if may_have_labels and (found := _with_both_labels(grid, rows, measure)):
        return found
    # Places may be called "Node 1" and "Node 2", as the ends of a pair are.
    names_places = sum(key(cell) in known for cell in rows[0].filled) > 1
    if {"from", "to"} <= set(reading.header_of(grid, "distances")[1]) and not names_places:
        return _from_list(Table(grid, reading), measure)
    for is_strict, side, top_rows in product((True, False), range(LABEL_COLUMNS), (0, 1)):
        body = rows[top_rows:]
        fits_loosely = not is_strict and (is_alike or len(body) == places)
        fits_loosely &= not side or len({row.at(side - 1) for row in body}) == len(body)
        if _has_diagonal(body, side) or (fits_loosely and _is_square(body, side)):
            options = [[row.at(place) for row in body] for place in range(side)]
            options += [rows[0].filled[-len(body) :]] * top_rows
            labels = max(options, key=lambda o: len(known & set(map(key, o))), default=None)
            cells = _cells(grid, body, range(side, side + len(body)))
            return Matrix(grid, labels, cells, len(body), measure)
    if not any(map(parts, rows[0].filled)) and len(rows) > len(rows[0].cells) > 2:
        return _from_list(Table(grid, reading), measure)
    cause = (
        "expected a square matrix with the same ids along its top and its side, or the columns "
        "from, to, distance (--header distances=from,to,km gives those); "
        f"found {words.listed(rows[0].filled, 6)}"
    )
    raise grid.source.error(rows[0].line, cause)


def distances_of(
    matrix: Matrix, order: Sequence[int], names: Sequence[str], reading: Reading
) -> tuple[Floats, Measure]:
    """The distances between the matrix's places in `order`, which may repeat, and their unit."""
    grid, used = matrix.grid, set(order)
    stated = {
        (i, j): cell
        for (i, j), cell in matrix.cells.items()
        if i != j and i in used and j in used
        if cell[2].lower() not in EMPTY or isinstance(cell[2], Merged)
    }
    finite = {pair: cell for pair, cell in stated.items() if cell[2].lower() not in INFINITE}
    cells, diagonal = [*finite.values()], [c for (i, j), c in matrix.cells.items() if i == j]
    figures = Figures(reading, grid, "distance", [*cells, *diagonal])
    values, unit = figures.column(cells, matrix.measure)
    for value, (line, _, cell) in zip(values, cells, strict=True):
        if value < 0:
            raise grid.source.error(line, f"a distance is negative: {cell}; inf forbids an arc")
    places = sorted(used)
    position = {place: n for n, place in enumerate(places)}
    distances = np.full((len(places), len(places)), np.nan)
    for pairs, filling in ((stated, np.inf), (finite, values)):
        distances[[position[i] for i, _ in pairs], [position[j] for _, j in pairs]] = filling
    distances = _completed(distances, grid, reading)
    chosen = [position[place] for place in order]
    distances = distances[np.ix_(chosen, chosen)]
    apart = np.not_equal.outer(chosen, chosen)
    for arcs, what in ((np.isinf(distances), "forbidden"), (distances == 0, "of length 0")):
        if len(found := np.argwhere(arcs & apart)):
            first = " to ".join(repr(names[node]) for node in found[0])
            reading.note(grid, f"arcs {what}: {len(found):,}, the first from {first}")
    return distances, unit


def _completed(distances: Floats, grid: Grid, reading: Reading) -> Floats:
    """An empty cell forbids its arc, unless every pair is stated in one direction only."""
    apart = ~np.eye(len(distances), dtype=bool)
    lower = np.tri(len(distances), k=-1, dtype=bool)
    for half in (lower, lower.T):
        if len(distances) > 2 and (distances[half] == 0).all() and (distances.T[half] > 0).any():
            distances[half] = np.nan
    is_stated = ~np.isnan(distances)
    is_one_way = not (is_stated & is_stated.T).any()
    is_half = (is_stated | is_stated.T)[apart].all() or not (
        is_stated[lower].any() and is_stated[lower.T].any()
    )
    if is_one_way and is_half and is_stated.any():
        reading.note(grid, "each pair has one distance, which is taken for both directions")
        distances = np.where(is_stated, distances, distances.T)
    return np.where(apart, np.nan_to_num(distances, nan=np.inf, posinf=np.inf), 0)


def _measure(reading: Reading, titles: list[str], corner: str) -> Measure:
    """A title has any words, so only those count that stand in brackets or plainly are a unit."""
    if told := reading.units.get("distance"):
        return units.stated(told, "distance")
    said = []
    for text in (*titles, corner):
        outside = words.outside_brackets(text)
        said += [word for word in units.spaced(text).split() if word not in outside]
        if text == corner or words.mentions(text, "dist|matri|km"):
            said += re.findall(rf"{_PLAIN_LENGTH}|\bx ?10+\b", " ".join(outside))
    found = units.measure(said, "distance", reading.units)
    if any("00" in word for word in found.unknown):
        return found
    return found._replace(unknown=frozenset(), is_foreign=bool(found.unknown) and not found.unit)


def _body(grid: Grid) -> list[Row]:
    """The rows less titles, remarks, and empty columns on the left."""
    rows = [
        row for row in grid.rows if not row.at(0).startswith(("#", "//")) or len(row.filled) > 2
    ]
    widest = max((len(row.filled) for row in rows), default=0)

    def is_title(row: Row) -> bool:
        return len(row.filled) < max(2, widest / 2) and not any(map(parts, row.filled))

    start = next((n for n, row in enumerate(rows) if not is_title(row)), len(rows))
    return without_margin(rows[start:])


def _is_zero(cell: str) -> bool:
    return is_nothing(cell) or cell.lower() in (*INFINITE, "x")


def _is_square(rows: list[Row], side: int) -> bool:
    """Whether the rows hold a square of figures, after `side` columns of labels."""
    if len(rows) < 2 or any(any(row.cells[side + len(rows) :]) for row in rows):
        return False
    if max(len(row.cells) for row in rows) < side + len(rows) - 1:
        return False
    edge = [*rows[0].cells[side:], *(row.at(side) for row in rows)]
    return all(parts(cell) or _is_zero(cell) for cell in edge) and any(map(parts, edge))


def _has_diagonal(rows: list[Row], side: int) -> bool:
    return _is_square(rows, side) and all(_is_zero(r.at(side + n)) for n, r in enumerate(rows))


def _with_both_labels(grid: Grid, rows: list[Row], measure: Measure) -> Matrix | None:
    """Rows and columns may stand in different orders."""
    head, *body = rows
    # R writes no cell in the corner.
    shift = int(bool(head.at(0)) and all(len(row.cells) == len(head.cells) + 1 for row in body))
    for side in (*range(LABEL_COLUMNS), len(head.cells) - 1):
        top = [(n, cell) for n, cell in enumerate(head.cells, start=shift) if n != side and cell]
        top = [(n, cell) for n, cell in top if n > side] or top
        same = key if len({key(c) for _, c in top}) == len({c for _, c in top}) else str
        columns = {same(cell): n for n, cell in top}
        labelled = [row for row in body if same(row.at(side)) in columns]
        shared = {same(row.at(side)) for row in labelled}
        if len(shared) < max(2, 0.6 * min(len(top), len(body))):
            continue
        grid.source.check_unique([same(cell) for _, cell in top], [head.line] * len(top))
        grid.source.check_unique(
            [same(row.at(side)) for row in labelled], [row.line for row in labelled]
        )
        for row in labelled:
            if any(row.cells[len(head.cells) + shift :]):
                raise grid.source.error(row.line, "the row has more cells than the header")
        cells = _cells(grid, labelled, [columns[same(row.at(side))] for row in labelled])
        return Matrix(grid, [row.at(side) for row in labelled], cells, len(labelled), measure)
    return None


def _cells(grid: Grid, rows: list[Row], columns: Sequence[int]) -> dict[tuple[int, int], Cell]:
    is_triangle = not any(rows[0].at(place) for place in columns[1:])
    for row in rows:
        if len(row.cells) <= max(columns) and not is_triangle:
            cause = f"the row has {len(row.cells)} cells of {max(columns) + 1}; is it cut off?"
            raise grid.source.error(row.line, cause)
    return {
        (i, j): row.cell(place) for i, row in enumerate(rows) for j, place in enumerate(columns)
    }


def _from_list(table: Table, caption: Measure) -> Matrix:
    try:
        guess_roles(table, list(words.ROLES["distances"]))
    finally:
        account(table, table.rows)
    last = table.rows[-1]
    if not (table.cell(last, "from") and table.cell(last, "to")) and is_called_total(last):
        table.leave_out(last, "a total")
    ends = {table.cell(row, role) for role in ("from", "to") for row in table.rows}
    firsts = {table.cell(row, "from") for row in table.rows}
    same = key if len(set(map(key, firsts))) == len(firsts) else str
    labels = {same(label): label for label in sorted(ends, key=lambda end: (len(end), end))}
    place = {each: n for n, each in enumerate(labels)}
    position = {label: place[same(label)] for label in ends}
    cells: dict[tuple[int, int], Cell] = {}
    for row in table.rows:
        start, end, cell = (table.cell(row, role) for role in words.ROLES["distances"])
        if not start or not end:
            raise table.source.error(row.line, "the row does not name both of its places")
        line, column, _ = row.cell(table.places["distance"])
        cell = "inf" if cell.lower() in EMPTY and not isinstance(cell, Merged) else cell
        line, _, earlier = cells.setdefault((position[start], position[end]), (line, column, cell))
        if earlier != cell:
            cause = f"the way from {start!r} to {end!r} has another distance in line {line.number}"
            raise table.source.error(row.line, cause)
    own = table.measure("distance", table.places["distance"], is_named=table.is_named("distance"))
    measure = table.beside("distance", table.rows, own._replace(unit=own.unit or caption.unit))
    return Matrix(table.grid, list(labels.values()), cells, len(labels), measure)

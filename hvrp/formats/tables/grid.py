"""Rows of cells, from a CSV file with any separator, from a DataFrame, or from `--vehicle`."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from numbers import Real
from typing import Any, NamedTuple

from hvrp.formats.text import NUMBER, Line, Source
from hvrp.problem.instance import VehicleType
from hvrp.runtime.errors import unknown_name

# A comma may be a decimal mark and a space part of a name, so these two come last.
SEPARATORS = ("\t", ";", "|", ",", " ")
HEAD_ROWS = 30
Cell = tuple[Line, int, str]  # The number is that of its column, from 0.


class Exact(str):
    """A cell that is held as a number, so that its decimal mark is not in doubt."""


class Merged(str):
    """The empty rest of a merged cell, whose first part holds `value`."""

    value = ""


class Row(NamedTuple):
    line: Line
    cells: list[str]
    start: int = 0  # The column of the first cell.

    def at(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

    def cell(self, place: int) -> Cell:
        return self.line, self.start + place, self.at(place)

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that are not blank. A sheet has a name, and a CSV file a separator."""

    source: Source
    rows: list[Row]
    separator: str = ""
    sheet: str = ""
    is_hidden: bool = False
    part: str = ""  # What it is read as: "customers", "fleet" and so on.


def address(line: Line, column: int) -> str:
    """The name of a cell in a spreadsheet, such as D3."""
    letters, column = "", column + 1
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return f"{letters}{line.number}"


def split(source: Source, separator: str, lines: list[Line] | None = None) -> Grid:
    """A CSV file's rows, or those of its first `lines`."""
    lines = source.all_lines if lines is None else lines
    texts = (line.text.strip(" ") + "\n" for line in lines)
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
    try:
        rows = [Row(lines[reader.line_num - 1], list(map(str.strip, cells))) for cells in reader]
    except csv.Error as error:
        raise source.error(lines[reader.line_num - 1], f"broken CSV: {error}") from error
    return Grid(source, _with_content(rows), separator)


def heads(source: Source) -> Iterator[Grid]:
    """The top of a CSV file, as each separator would split it."""
    lines = [line for line in source.lines[: 2 * HEAD_ROWS] if len(line.text) < 100_000]
    return (split(source, separator, lines) for separator in SEPARATORS)


def rows_of(values: Iterable[Iterable[object]]) -> list[Row]:
    rows = (Row(Line(n, ""), list(map(_cell, row))) for n, row in enumerate(values, start=1))
    return without_margin(_with_content(rows))


def without_margin(rows: list[Row]) -> list[Row]:
    """The rows less the empty columns on their left."""
    while rows and not any(row.at(0) for row in rows):
        rows = [Row(row.line, row.cells[1:], row.start + 1) for row in rows]
    return rows


def of_frame(frame: Any, part: str) -> Grid:
    """The header is line 1. An index counts unless it merely numbers the rows."""
    is_plain = all(list(axis) == list(range(len(axis))) for axis in frame.axes)
    is_matrix = part == "distances" and set(map(str, frame.index)) == set(map(str, frame.columns))
    is_shuffled = part == "customers" and not frame.index.is_monotonic_increasing
    has_index = any(frame.index.names) or frame.index.dtype.kind != "i" or is_matrix or is_shuffled
    header, body = list(frame.columns), frame.astype(object).where(frame.notna(), "")
    if has_index and not is_plain:
        header = [*(name or "" for name in frame.index.names), *header]
        body = body.set_axis(range(body.shape[1]), axis=1).reset_index(allow_duplicates=True)
    rows = [[] if is_plain else header, *body.to_numpy().tolist()]
    return Grid(Source(f"<{part}>", ""), rows_of(rows))


def of_vehicles(vehicles: Sequence[str | Mapping[str, object] | VehicleType]) -> Grid:
    """A table of types, where the nth vehicle stands in line n + 1."""
    defaults = {"name": "", **asdict(VehicleType(0)), "capacity": ""}
    rows: list[Iterable[object]] = [defaults]
    for each in vehicles:
        if isinstance(each, str):
            pairs = (pair.partition("=") for pair in each.split(","))
            each = {key.strip().replace("-", "_"): value.strip() for key, _, value in pairs}
        stated = asdict(each) if isinstance(each, VehicleType) else dict(each)
        for key in stated.keys() - defaults:
            raise unknown_name("figure of --vehicle", key, defaults)
        texts = ("" if value is None else str(value) for value in (defaults | stated).values())
        rows.append([Exact(text) if NUMBER.fullmatch(text) else text for text in texts])
    return Grid(Source("--vehicle", ""), rows_of(rows))


def _cell(value: object) -> str:
    if isinstance(value, Exact | Merged):
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value).strip().replace("\u2212", "-")
    # A workbook holds the id 1 as 1.0.
    return Exact(int(float(value)) if isinstance(value, float) and value.is_integer() else value)


def _with_content(rows: Iterable[Row]) -> list[Row]:
    """Less the blank rows, and the rulers of a typed table."""
    return [
        row for row in rows if any(cell.strip("-=:+`") or len(cell) in (1, 2) for cell in row.cells)
    ]

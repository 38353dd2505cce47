"""Rows of cells, from a CSV file with any separator or from the sheets of a workbook."""

import csv
import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from hvrp.formats.text import Line, Source, read_bytes
from hvrp.runtime.errors import file_error

# A comma may be a decimal mark and a space part of a name, so these two come last.
SEPARATORS = ("\t", ";", "|", ",", " ")
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
HEAD_ROWS = 30


class Exact(str):
    """A cell that a workbook holds as a number, so that its decimal mark is not in doubt."""


class Row(NamedTuple):
    line: Line
    cells: list[str]

    def at(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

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


class Book(NamedTuple):
    path: str
    sheets: list[Grid]


def load(path: Path) -> Source | Book:
    data = read_bytes(path)
    if data.startswith(WORKBOOK_SIGNATURES):
        return Book(str(path), _sheets(str(path), data))
    return Source.of(path, data)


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


def _sheets(path: str, data: bytes) -> list[Grid]:
    """The sheets of a workbook that are not empty."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        contents = [
            (about, book.get_sheet_by_name(about.name))
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet
        ]
    except BaseException as error:
        # On some damaged files the library panics, and a panic is no `Exception`.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = f"not a workbook that can be read ({error}); save it as xlsx, xls, ods or CSV"
        raise file_error(path, None, cause) from None
    grids = []
    for about, sheet in contents:
        first = sheet.start[0] + 1 if sheet.start else 1
        rows = _with_content(
            Row(Line(number, ""), list(map(_cell, values)))
            for number, values in enumerate(sheet.to_python(), start=first)
        )
        is_hidden = about.visible != SheetVisibleEnum.Visible
        grids.append(Grid(Source(f"{path}[{about.name}]", ""), rows, "", about.name, is_hidden))
    return [grid for grid in grids if grid.rows]


def _cell(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip().replace("\u2212", "-")
    # A workbook holds the id 1 as 1.0.
    return Exact(int(value) if float(value).is_integer() else value)


def _with_content(rows: Iterable[Row]) -> list[Row]:
    """Less the blank rows, and the rulers of a typed table."""
    return [
        row for row in rows if any(cell.strip("-=:+`") or len(cell) in (1, 2) for cell in row.cells)
    ]

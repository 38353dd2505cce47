"""A CSV table as a spreadsheet saves it: any separator, a title on top, either decimal mark."""

import csv
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from hvrp.formats.text import Line, Source
from hvrp.runtime.errors import unknown_name

DECIMAL_MARKS = {"point": ".", "comma": ","}
SEPARATORS = (",", ";", "\t", "|", " ")
HEADER_WITHIN = 30
SYNONYMS = {
    "latitude": "lat", "longitude": "lon", "lng": "lon", "long": "lon",
    "fixedcost": "fixed_cost", "unitcost": "unit_cost", "variable_cost": "unit_cost",
}  # fmt: skip

_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SPACED_THOUSANDS = re.compile(r"(?<=[0-9])[ \u00a0\u202f'\u2019](?=[0-9]{3}(?![0-9]))")

Row = tuple[Line, dict[str, str]]


@dataclass(frozen=True)
class Header:
    line: Line
    separator: str
    columns: list[str]


def find_header(source: Source, column: str) -> Header | None:
    """The first line that has `column` as a cell, beside others."""
    for separator in SEPARATORS:
        for line in source.lines[:HEADER_WITHIN]:
            if column not in line.text.lower() or "//" in line.text or len(line.text) > 10_000:
                continue
            cells = next(
                csv.reader([line.text.strip(" ")], delimiter=separator, skipinitialspace=True)
            )
            names = [_column_name(cell) for cell in cells]
            if column in names and {"x", "y", "lat", "lon", "fixed_cost"} & set(names):
                return Header(line, separator, names)
    return None


def read_rows(source: Source, header: Header, used: Collection[str]) -> Iterator[Row]:
    for name in used:
        if header.columns.count(name) > 1:
            raise source.error(header.line, f"the column {name} is repeated")
    below = source.all_lines[header.line.number :]
    texts = (line.text.strip(" ") + "\n" for line in below)
    reader = csv.reader(texts, delimiter=header.separator, skipinitialspace=True)
    named = max(place + 1 for place, name in enumerate(header.columns) if name)
    needed = max(place + 1 for place, name in enumerate(header.columns) if name in used)
    try:
        for cells in reader:
            line = below[reader.line_num - 1]
            cells = [cell.strip() for cell in cells]
            if not any(cells) or (cells[0].startswith("#") and len(cells) < needed):
                continue
            if len(cells) < needed or any(cells[named:]):
                raise source.error(
                    line, f"the row has {len(cells)} cells, and the header has {named}"
                )
            yield line, dict(zip(header.columns, cells, strict=False))
    except csv.Error as error:
        raise source.error(below[reader.line_num - 1], f"broken CSV: {error}") from error


class Numbers:
    """Reads the numbers of one table, whose decimal mark is given or evident."""

    def __init__(
        self, source: Source, header: Header, cells: list[tuple[Line, str]], decimal: str | None
    ) -> None:
        if decimal is not None and decimal not in DECIMAL_MARKS:
            raise unknown_name("decimal mark", decimal, DECIMAL_MARKS)
        self._source = source
        self._mark = DECIMAL_MARKS[decimal] if decimal else self._evident_mark(header, cells)

    def read(self, line: Line, cell: str, what: str) -> float:
        grouping = "," if self._mark == "." else "."
        word = _SPACED_THOUSANDS.sub("", cell)
        if grouping in word:
            whole, mark, rest = word.partition(self._mark)
            if not re.fullmatch(rf"[+-]?[1-9][0-9]{{0,2}}([{grouping}][0-9]{{3}})+", whole):
                cause = f"{what} {cell[:40]!r} is not a number with the decimal mark {self._mark!r}"
                raise self._source.error(line, cause)
            word = whole.replace(grouping, "") + mark + rest
        return self._source.number(line, word.replace(",", "."), what)

    def _evident_mark(self, header: Header, cells: list[tuple[Line, str]]) -> str:
        doubtful = None
        for line, cell in cells:
            marks = re.findall(r"[.,]", cell)
            if _EITHER_WAY.fullmatch(cell):
                # A point is a decimal point, except where semicolons hint at another locale.
                if marks == [","] or header.separator == ";":
                    doubtful = doubtful or (line, cell)
            elif marks and marks.count(marks[-1]) == 1:
                return str(marks[-1])
            elif marks:
                return "." if marks[-1] == "," else ","
        if doubtful:
            line, cell = doubtful
            cause = (
                f"{cell!r} may have decimals or thousands; say --decimal point or --decimal comma"
            )
            raise self._source.error(line, cause)
        return "."


def _column_name(cell: str) -> str:
    name = re.sub(r"[(\[].*", "", cell).strip().lstrip("#").strip().lower()
    name = re.sub(r"[\s-]+", "_", name)
    return SYNONYMS.get(name, name)

"""The sheets of a workbook. Its errors and unsaved formulas stay visible, as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree as ET

from hvrp.formats.tables.grid import Grid, Merged, rows_of
from hvrp.formats.text import Source
from hvrp.runtime.errors import file_error

UNSAVED = "a formula with no saved value"
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
# A cell's sheet, row and column; and its text, or the rows and columns that are merged from it.
Mark = tuple[str, int, int, str | tuple[int, int]]


class Book(NamedTuple):
    path: str
    sheets: list[Grid]  # Those that are not empty.


def read_book(path: str, data: bytes) -> Book:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        listed = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        sheets = {each.name: book.get_sheet_by_name(each.name) for each in listed}
        values = {name: sheet.to_python(skip_empty_area=False) for name, sheet in sheets.items()}
        # The fast library gives all these as empty cells.
        marks = list(_marks(data))
        for name, sheet in sheets.items():
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
                marks.append((name, top, left, (bottom - top + 1, right - left + 1)))
    except BaseException as error:
        # On some damaged files the library panics, and a panic is no `Exception`.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = f"not a workbook that can be read ({error}); save it as xlsx, xls, ods or CSV"
        raise file_error(path, None, cause) from None
    for name, row, column, mark in marks:
        _put(values.get(name, []), row, column, mark)
    hidden = {each.name for each in listed if each.visible != SheetVisibleEnum.Visible}
    grids = (
        Grid(Source(f"{path}[{name}]", ""), rows_of(rows), "", name, name in hidden)
        for name, rows in values.items()
    )
    return Book(path, [grid for grid in grids if grid.rows])


def _put(rows: list[list[Any]], top: int, left: int, mark: str | tuple[int, int]) -> None:
    height, width = (1, 1) if isinstance(mark, str) else mark
    rows += [[] for _ in range(top + 1 - len(rows))]
    for row in rows[top : top + height]:
        row += [""] * (left + 1 - len(row))
        rest = mark if isinstance(mark, str) else Merged()
        if isinstance(rest, Merged):
            rest.value = str(rows[top][left]).removesuffix(".0")
        row[left : left + width] = [rest if c == "" else c for c in row[left : left + width]]


def _marks(data: bytes) -> Iterator[Mark]:
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return _xls_marks(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            return _ods_marks(archive.read("content.xml"))
        sheets = (name for name in archive.namelist() if re.search(r"worksheets/.*\.xml$", name))
        has_any = any(re.search(rb"""t=["']e["']|[<:]f[ >/]""", archive.read(n)) for n in sheets)
    return _xlsx_marks(data) if has_any else iter(())


def _xlsx_marks(data: bytes) -> Iterator[Mark]:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
        formulas, saved = (load_workbook(io.BytesIO(data), True, data_only=d) for d in (0, 1))
        for sheet in formulas.worksheets:
            for rows in zip(sheet.rows, saved[sheet.title].rows, strict=True):
                for cell, result in zip(*rows, strict=True):
                    is_unsaved = cell.data_type == "f" and result.data_type == "n"
                    if result.data_type == "e" or (is_unsaved and result.value is None):
                        yield sheet.title, cell.row - 1, cell.column - 1, result.value or UNSAVED


def _xls_marks(data: bytes) -> Iterator[Mark]:
    import xlrd

    for sheet in xlrd.open_workbook(file_contents=data, logfile=io.StringIO()).sheets():
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield sheet.name, row, column, xlrd.error_text_from_code[cell.value]
                elif cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
                    yield sheet.name, row, column, UNSAVED


def _ods_marks(content: bytes) -> Iterator[Mark]:
    def number(element: ET.Element, name: str) -> int:
        return int(element.get(f"{_ODS}number-{name}", 1))

    for sheet in ET.fromstring(content).iter(f"{_ODS}table"):
        name, row = sheet.get(f"{_ODS}name", ""), 0
        for cells in sheet.iter(f"{_ODS}table-row"):
            column = 0
            for cell in cells:
                kinds = [value for key, value in cell.items() if key.endswith("}value-type")]
                if "error" in kinds or (cell.get(f"{_ODS}formula") and not (kinds or len(cell))):
                    yield name, row, column, "".join(cell.itertext()) or UNSAVED
                span = number(cell, "rows-spanned"), number(cell, "columns-spanned")
                if span != (1, 1):
                    yield name, row, column, span
                column += number(cell, "columns-repeated")
            row += number(cells, "rows-repeated")

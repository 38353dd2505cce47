"""Which file or sheet holds the customers, the fleet and the distances."""

import re
from collections.abc import Mapping

from hvrp.formats.tables import matrix, words
from hvrp.formats.tables.grid import Book, Grid, heads, split
from hvrp.formats.tables.table import Reading, is_called
from hvrp.formats.tables.words import Vocabulary
from hvrp.formats.text import Source
from hvrp.runtime.errors import file_error, unknown_name

PARTS = ("customers", "fleet", "distances", "depot", "places")
_DISTANCES = r"dist(an|s?\b|mat)|entfernung|\bkm\b|\bmiles\b"
_TIMES = r"time|duration|minutes|\bmin\b|hours|zeit|tiempo|tempo"


def with_header(source: Source, vocabulary: Vocabulary, reading: Reading) -> tuple[Grid, int]:
    """The top of a CSV file, split so that its header names the most roles, and their number."""

    def merit(grid: Grid) -> tuple[int, int]:
        start, roles = reading.header_of(grid, vocabulary)
        widths = [len(row.filled) for row in grid.rows[start : start + 2]]
        is_split = len(widths) > 1 and min(widths) > 1
        # Spaces also part the words of a title or of one header.
        if grid.separator == " ":
            return len(roles) * (is_split and widths[0] <= widths[1] + 1), -1
        return len(roles), is_split

    best = max(heads(source), key=merit)
    return best, merit(best)[0]


def gather(
    files: Mapping[str, Source | Book], named: Mapping[str, str], reading: Reading
) -> dict[str, Grid]:
    """The grid of each part. What has no file of its own may be a sheet beside the customers."""
    for part in named:
        if part not in PARTS:
            raise unknown_name("kind of sheet", part, PARTS)
    grids: dict[str, Grid] = {}
    books = {file.path: file for file in files.values() if isinstance(file, Book)}
    kinds = {sheet: _kind(sheet, reading) for book in books.values() for sheet in book.sheets}
    for part in PARTS:
        file = files.get(part, files["customers"])
        if part == "places" and part not in named and _has_places(grids["customers"], reading):
            continue
        if isinstance(file, Book):
            book, is_needed = books[file.path], part in files
            if part in named:
                grids[part] = _called(book, named[part])
            elif sheet := _sheet(book, part, kinds, named, is_needed=is_needed):
                grids[part] = sheet
                if part == "distances" and not words.mentions(sheet.sheet, _DISTANCES):
                    reading.note(sheet, "read as the distances")
        elif part in named:
            raise file.error(None, f"--sheet {part} goes with a workbook, and this is none")
        elif part in files:
            grids[part] = split(file, _separator(file, part, reading))
    for sheet, kind in kinds.items():
        if sheet not in grids.values():
            if not named and not kind and not sheet.is_hidden:
                _check_states_no_limit(sheet, grids["customers"])
            reading.note(sheet, "hidden, and not read" if sheet.is_hidden else "not read")
    return grids


def _separator(source: Source, part: str, reading: Reading) -> str:
    if part != "distances":
        vocabulary = words.FLEET if part == "fleet" else words.CUSTOMERS
        return with_header(source, vocabulary, reading)[0].separator
    for grid in heads(source):
        if sum(len(row.filled) > 1 for row in grid.rows) > len(grid.rows) / 2:
            return grid.separator
    return ","


def _has_places(grid: Grid, reading: Reading) -> bool:
    roles = set(reading.header_of(grid, words.CUSTOMERS)[1])
    return {"x", "y"} <= roles or {"lat", "lon"} <= roles


def _kind(sheet: Grid, reading: Reading) -> str | None:
    """A part, "times" for a matrix of travel times, or None."""
    of_customers, of_fleet = (
        reading.header_of(sheet, v)[1] for v in (words.CUSTOMERS, words.FLEET)
    )
    has_places = _has_places(sheet, reading)
    caption = f"{sheet.sheet} {sheet.rows[0].at(0)}"
    pairs = reading.header_of(sheet, words.PAIRS)[1]
    has_demand = of_customers.get("demand", 1) <= 0
    if not has_demand and (
        {"from", "to"} <= set(pairs)
        or (
            not has_places
            and "capacity" not in of_fleet
            and (matrix.is_square(sheet) or words.mentions(sheet.sheet, f"{_DISTANCES}|matri"))
        )
    ):
        is_times = words.mentions(caption, _TIMES) and not words.mentions(caption, _DISTANCES)
        return "times" if is_times and "distance" not in pairs else "distances"
    if has_places and words.mentions(sheet.sheet, r"^(depots?|warehouses?|hubs?|dc)$"):
        return "depot"
    # Weight and quantity are words of both tables.
    is_of_vehicles = of_fleet.get("capacity", 2) < 2 or len(of_fleet) > len(of_customers)
    if "capacity" in of_fleet and is_of_vehicles and not has_demand and not has_places:
        return "fleet"
    if "demand" in of_customers and len(of_customers) > 1:
        return "customers"
    if has_places:
        start, _ = reading.header_of(sheet, words.CUSTOMERS)
        return "depot" if len(sheet.rows) == start + 2 else "places"
    return None


def _called(book: Book, name: str) -> Grid:
    exact = [sheet for sheet in book.sheets if sheet.sheet == name]
    for sheet in exact or book.sheets:
        if is_called(sheet.sheet, name):
            return sheet
    raise file_error(book.path, None, f"no sheet {name!r} with content among {_names(book.sheets)}")


def _sheet(
    book: Book,
    part: str,
    kinds: Mapping[Grid, str | None],
    named: Mapping[str, str],
    *,
    is_needed: bool,
) -> Grid | None:
    free = [
        sheet
        for sheet in book.sheets
        if not sheet.is_hidden and not any(is_called(sheet.sheet, n) for n in named.values())
    ]
    fitting = [sheet for sheet in free if kinds[sheet] == part]
    if part == "distances":
        fitting = [sheet for sheet in fitting if words.mentions(sheet.sheet, _DISTANCES)] or fitting
    if part == "customers":
        # A list of products has names and weights too.
        fitting = [sheet for sheet in fitting if _has_places(sheet, Reading())] or fitting
    if not fitting and is_needed:
        # The table's own reader can say best what this sheet lacks.
        fitting = (
            free
            if len(free) == 1
            else [s for s in free if kinds[s] == "places" and part == "customers"]
        )
    if len(fitting) > 1:
        cause = f"the sheets {_names(fitting)} all fit the {part}; choose with --sheet {part}=NAME"
        raise file_error(book.path, None, cause)
    if not fitting and is_needed:
        cause = f"no sheet of {part} among {_names(book.sheets)}; name it with --sheet {part}=NAME"
        raise file_error(book.path, None, cause)
    return fitting[0] if fitting else None


def _check_states_no_limit(sheet: Grid, customers: Grid) -> None:
    """Short cells beside others are headers or settings. Prose is left alone."""
    for row in sheet.rows[:100]:
        for cell in row.filled if len(row.filled) > 1 else ():
            if len(said := words.spaced(cell)) < 40 and re.search(words.SHEET_LIMITS, said):
                cause = (
                    f"{cell!r} may state a limit that we do not model; to go without this sheet, "
                    f"say --sheet customers={customers.sheet!r}"
                )
                raise sheet.source.error(row.line, cause)


def _names(grids: list[Grid]) -> str:
    return words.listed([grid.sheet for grid in grids]) or "no sheets"

"""Which file or sheet holds the customers, the fleet and the distances, and how it is laid out."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import zip_longest

from hvrp.formats.options import METRICS
from hvrp.formats.tables import matrix, units, words
from hvrp.formats.tables.figures import parts
from hvrp.formats.tables.grid import Exact, Grid, Row, address, heads, rows_of, split
from hvrp.formats.tables.reading import Reading, Unanswered, answer, is_called, scope
from hvrp.formats.tables.workbook import Book
from hvrp.formats.text import NUMBER, Line, Source
from hvrp.runtime.errors import file_error

File = Source | Book | Grid
_DISTANCES = r"dist(an|s?\b|mat)|entfernung|\bkm\b|\bmiles\b"
_TIMES = r"time|duration|minutes|\bmin\b|hours|zeit|tiempo|tempo"
_USUAL_HEADERS = {"customers": "id,x,y,demand", "fleet": "name,capacity,fixed_cost,unit_cost,count"}


def with_header(source: Source, part: str, reading: Reading) -> tuple[Grid, int]:
    """The top of a CSV file, split so that its header names the most roles, and their number."""

    def merit(grid: Grid) -> tuple[int, int]:
        start, ranks = reading.header_of(grid, part)
        roles = [rank for rank in ranks.values() if rank < words.LOOSE]
        widths = [len(row.filled) for row in grid.rows[start : start + 2]]
        is_split = bool(widths) and min(widths) > 1
        # Spaces also part the words of a title or of one header.
        if grid.separator == " ":
            return len(roles) * (is_split and widths[0] <= widths[-1] + 1), -1
        return len(roles), is_split

    best = max(heads(source), key=merit)
    return best, merit(best)[0]


def gather(files: Mapping[str, File], reading: Reading) -> None:
    """Find the grid of each part. What has no file of its own may be a sheet by the customers."""
    books = {file.path: file for file in files.values() if isinstance(file, Book)}
    kinds = {sheet: _kind(sheet, reading) for book in books.values() for sheet in book.sheets}
    used: dict[str, Grid] = {}
    for part in ("customers", "fleet", "distances", "depot", "places"):
        file, is_named = files.get(part, files["customers"]), part in reading.sheets
        is_needless = {
            "places": "customers" in used and _has_places(used["customers"], reading),
            "distances": reading.metric,
            "depot": reading.depot_at,
        }.get(part)
        if is_needless and not is_named and part not in files:
            continue
        if isinstance(file, Book):
            free = {s: kinds[s] for s in books[file.path].sheets if s not in used.values()}
            is_needed = part in files or (part == "fleet" and None in free.values())
            if sheet := _sheet(books[file.path], part, free, reading, is_needed=is_needed):
                used[part] = sheet
        elif is_named:
            path = file.path if isinstance(file, Source) else file.source.path
            raise file_error(path, None, f"--sheet {part} goes with a workbook, and this is none")
        elif part in files:
            used[part] = file if isinstance(file, Grid) else _split(file, part, reading)
    for sheet, kind in kinds.items():
        if sheet not in used.values():
            if not reading.sheets and not kind and not sheet.is_hidden:
                _check_states_no_limit(sheet, used["customers"], reading)
            reading.note(sheet, "hidden, and not read" if sheet.is_hidden else "not read")
    reading.grids = {
        part: _amended(replace(grid, part=part), reading) for part, grid in used.items()
    }


def upright(grid: Grid, reading: Reading) -> Grid:
    """The grid, if it has a header along its top. Otherwise that is a question."""
    part, turned = grid.part, _transposed(grid)
    if not grid.rows:
        raise grid.source.error(None, "the table is empty")
    (start, roles), (_, down) = (reading.header_of(each, part) for each in (grid, turned))
    needed = "capacity" if part == "fleet" else "demand"
    if needed in down and needed not in roles:
        doubt = "the table is transposed: its headers run down the first column"
        reading.ask(grid, grid.rows[0].line, doubt, answer("read it so", transpose=[part]))
        return turned
    first = grid.rows[start]
    if needed not in roles and 2 * sum(bool(parts(c)) for c in first.filled) >= len(first.filled):
        usual = _USUAL_HEADERS.get(part, "id,x,y").split(",")[: len(first.cells)]
        names = ",".join([*usual, *["NAME"] * (len(first.cells) - len(usual))])
        naming = answer("these are its columns; put in your own", headers={part: names})
        reading.ask(grid, first.line, "the table has no header: this row holds figures", naming)
        raise Unanswered
    return grid


def _transposed(grid: Grid) -> Grid:
    columns = zip_longest(*(row.cells for row in grid.rows[:2000]), fillvalue="")
    return replace(grid, rows=rows_of(columns))


def _amended(grid: Grid, reading: Reading) -> Grid:
    """With what the user says in place of editing the file."""
    grid = _transposed(grid) if grid.part in reading.transpose else grid
    rows = list(grid.rows)
    for place, value in reading.cells.items():
        part, name = scope(place)
        if (part or "customers") == grid.part:
            _overwrite(rows, name.upper(), value, grid.source)
    if header := reading.headers.get(grid.part):
        rows.insert(0, Row(Line(0, ""), [name.strip() for name in header.split(",")]))
    return replace(grid, rows=rows)


def _overwrite(rows: list[Row], name: str, value: str, source: Source) -> None:
    for n, row in enumerate(rows):
        for place in range(len(row.cells) + 9) if name.endswith(str(row.line.number)) else ():
            if address(row.line, row.start + place) == name:
                text = Exact(value) if NUMBER.fullmatch(value) else value
                rows[n] = row._replace(
                    cells=[*map(row.at, range(place)), text, *row.cells[place + 1 :]]
                )
                return
    raise source.error(None, f"--cell {name}: the table has no such cell")


def _split(source: Source, part: str, reading: Reading) -> Grid:
    if part != "distances":
        return split(source, with_header(source, part, reading)[0].separator)
    for grid in heads(source):
        if sum(len(row.filled) > 1 for row in grid.rows) > len(grid.rows) / 2:
            return split(source, grid.separator)
    return split(source, ",")


def _has_places(grid: Grid, reading: Reading) -> bool:
    roles = set(reading.header_of(grid, "customers")[1])
    return {"x", "y"} <= roles or {"lat", "lon"} <= roles or bool({"lat_lon", "lon_lat"} & roles)


def _kind(sheet: Grid, reading: Reading) -> str | None:
    """A part, "times" for a matrix of travel times, or None."""
    (start, of_customers), (_, of_fleet), (_, pairs) = (
        reading.header_of(sheet, part) for part in ("customers", "fleet", "distances")
    )
    has_places, has_demand = _has_places(sheet, reading), of_customers.get("demand", 1) <= 0
    caption = f"{sheet.sheet} {sheet.rows[0].at(0)}"
    is_square = matrix.is_square(sheet) or words.mentions(sheet.sheet, f"{_DISTANCES}|matri")
    if not has_demand and (
        {"from", "to"} <= set(pairs)
        or (is_square and not has_places and "capacity" not in of_fleet)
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
    return ("depot" if len(sheet.rows) == start + 2 else "places") if has_places else None


def _sheet(
    book: Book, part: str, kinds: Mapping[Grid, str | None], reading: Reading, *, is_needed: bool
) -> Grid | None:
    if name := reading.sheets.get(part):
        called = [sheet for sheet in book.sheets if is_called(sheet.sheet, name)]
        if not called:
            names = words.listed([sheet.sheet for sheet in book.sheets])
            raise file_error(book.path, None, f"no sheet {name!r} with content among {names}")
        return max(called, key=lambda sheet: sheet.sheet == name)
    taken = reading.sheets.values()
    free = [s for s in kinds if not s.is_hidden and not any(is_called(s.sheet, n) for n in taken)]
    fitting = [sheet for sheet in free if kinds[sheet] == part]
    if part == "distances":
        fitting = [sheet for sheet in fitting if words.mentions(sheet.sheet, _DISTANCES)] or fitting
    if part == "customers":  # A list of products has names and weights too.
        fitting = [sheet for sheet in fitting if _has_places(sheet, Reading())] or fitting
    is_sure = len(fitting) == 1 or (not fitting and len(book.sheets) == 1)
    if not fitting and is_needed:
        tables = [s for s in free if kinds[s] in (None, "places") and len(s.rows[-1].filled) > 1]
        fitting = sorted(tables, key=lambda sheet: -len(sheet.rows)) or free * is_sure
        if not fitting and part != "fleet":
            raise file_error(book.path, None, f"no sheet has the {part}")
    ways = [answer("this one", sheets={part: sheet.sheet}) for sheet in fitting]
    doubt = f"the {part} may be on the sheet {words.listed([s.sheet for s in fitting])}"
    captions = (f"{sheet.sheet} {sheet.rows[0].at(0)}" for sheet in fitting)
    is_unnamed = any(not words.mentions(caption, _DISTANCES) for caption in captions)
    if part == "distances" and is_sure and is_unnamed and not is_needed:
        reading.note(fitting[0], "read as the distances")
        if any(_has_places(sheet, reading) for sheet in book.sheets):
            is_sure, doubt = False, "this matrix may hold distances, or something else"
            ways += [answer("measure between the coordinates", metric=each) for each in METRICS]
    if fitting and not is_sure:
        reading.ask(fitting[0], None, doubt, *ways)
    return fitting[0] if fitting else None


def _check_states_no_limit(sheet: Grid, customers: Grid, reading: Reading) -> None:
    """Short cells beside others are headers or settings. Prose is left alone."""
    signs = "|".join(
        words.LIMITS[what] for what in ("service times", "route-length limits", "time windows")
    )
    for row in sheet.rows[:100]:
        for cell in row.filled if len(row.filled) > 1 else ():
            if len(cell) < 40 and re.search(signs, units.spaced(cell)):
                meaning = (
                    "go without this sheet: the lower bound still holds, but routes may break it"
                )
                without = answer(meaning, sheets={"customers": customers.sheet})
                reading.ask(
                    sheet, row.line, f"{cell!r} may state a limit that we do not model", without
                )
                return

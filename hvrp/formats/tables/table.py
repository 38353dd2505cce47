"""A table with a header. Each column gets a role, is ignored in plain sight, or is refused."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hvrp.formats.tables import units, words
from hvrp.formats.tables.figures import Figures, parts
from hvrp.formats.tables.grid import HEAD_ROWS, Grid, Row
from hvrp.formats.tables.units import Unit
from hvrp.formats.tables.words import Vocabulary
from hvrp.formats.text import Line
from hvrp.problem.instance import Column
from hvrp.runtime.errors import InputError

# These roles only name things, so a column that loses one to another column is no loss.
LABELS = ("id", "name", "type", "vehicle", "vehicle_type")
_INDEX = "|index|idx|unnamed0|sno|srno|slno|row"


@dataclass
class Reading:
    """What the user said about the tables, and what we have to say in return."""

    chosen: Mapping[str, str] = field(default_factory=dict)
    ignored: Sequence[str] = ()
    decimal: str | None = None
    notes: list[str] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)

    def note(self, grid: Grid, text: str, line: Line | None = None) -> None:
        self.notes.append(f"{title(grid)}{f':{line.number}' if line else ''}: {text}")

    def ranks(self, header: str, vocabulary: Vocabulary) -> dict[str, int]:
        """As `words.ranks`, where the user's choice comes first."""
        chosen = [role for role, name in self.chosen.items() if is_called(header, name)]
        if own := [role for role in chosen if role in vocabulary.roles]:
            return dict.fromkeys(own, -1)
        return {} if self.ignores(header) else words.ranks(header, vocabulary)

    def ignores(self, header: str) -> bool:
        return any(is_called(header, name) for name in self.ignored)

    def header_of(self, grid: Grid, vocabulary: Vocabulary) -> tuple[int, dict[str, int]]:
        """The row that names the most roles, and the best rank of each."""
        best: tuple[int, dict[str, int]] = 0, {}
        most = (0, 0)
        for place, row in enumerate(grid.rows[:HEAD_ROWS]):
            texts = [cell for cell in row.filled[:200] if not parts(cell)]
            if len(texts) < len(row.filled) / 2 or row.line.text.lstrip().startswith("//"):
                continue
            roles: dict[str, int] = {}
            for cell in texts:
                for role, rank in self.ranks(cell, vocabulary).items():
                    roles[role] = min(rank, roles.get(role, rank))
            # A title may name a role too, and so may a cell such as "depot" among figures.
            merit = len(roles) - (len(row.filled) - len(texts)) + (len(texts) > 1), len(texts)
            if merit > most and (roles or len(texts) > 1):
                best, most = (place, roles), merit
        return best


def title(grid: Grid) -> str:
    return f"sheet {grid.sheet}" if grid.sheet else Path(grid.source.path).name


def is_called(header: str, name: str) -> bool:
    return header == name.strip() or "" != words.squashed(header) == words.squashed(name)


class Table:
    """`places` says where each role's column stands."""

    def __init__(self, grid: Grid, vocabulary: Vocabulary, reading: Reading) -> None:
        self.grid, self.source, self.reading = grid, grid.source, reading
        self._vocabulary = vocabulary
        if not grid.rows:
            raise self.source.error(None, "the table is empty")
        start, _ = reading.header_of(grid, vocabulary)
        self._header, *self.rows = grid.rows[start:]
        for row in grid.rows[:start]:
            if re.search(r"[0-9]", text := " ".join(row.filled)):
                reading.note(
                    grid, f"{text[:60]!r} stands above the header, and is not read", row.line
                )
        self.line, self.headers = self._header.line, list(self._header.cells)
        if self.rows and all(_is_unit(cell) for cell in self.rows[0].filled):
            below = self.rows.pop(0)
            self.headers = [f"{h} {below.at(n)}".strip() for n, h in enumerate(self.headers)]
        while not self.headers[-1]:
            self.headers.pop()
        self._ranks = [reading.ranks(header, vocabulary) for header in self.headers]
        self._set_aside: set[int] = set()
        self.places: dict[str, int] = {}
        for role in vocabulary.roles:
            self._assign(role)

    @property
    def label_places(self) -> list[int]:
        """The columns that may name the rows."""
        return [place for place, ranks in enumerate(self._ranks) if {"id", "name"} & set(ranks)]

    def header(self, role: str) -> str:
        return self.headers[self.places[role]]

    def cell(self, row: Row, role: str) -> str:
        return row.at(self.places[role]) if role in self.places else ""

    def missing(self, role: str, hint: str = "") -> InputError:
        found = words.listed([header for header in self.headers if header])
        cause = f"no column for {role} among {found}; name it with --column {role}=NAME{hint}"
        return self.source.error(self.line, cause)

    def settle(self, *, figures_matter: bool = False) -> None:
        """Account for every column without a role, and leave only rows of data.

        Where `figures_matter`, numbers under an unknown header may be a misspelt cost or count.
        """
        roles = {place: role for role, place in self.places.items()}
        for place, header in enumerate(self.headers):
            cells = [row.at(place) for row in self.rows if row.at(place) not in ("", header)]
            name = header or f"column {place + 1}"
            if place not in roles and not self.reading.ignores(name):
                self._pass_over(place, name, cells, figures_matter)
            if header or cells:
                self.reading.columns.append(Column(title(self.grid), name, roles.get(place)))
        self._keep_data()

    def check_names_no_vehicles(self, names: Iterable[str]) -> None:
        """Under any header, a customer's cell that names a vehicle may say who is to serve it."""
        fleet = {words.spaced(name) for name in names if len(name) > 2 and not parts(name)}
        used = {place for role, place in self.places.items() if role != "type"}
        for place, header in enumerate(self.headers):
            said = {words.spaced(p) for row in self.rows for p in re.split("[,;|/]", row.at(place))}
            name = header or f"column {place + 1}"
            if said & fleet and place not in used and not self.reading.ignores(name):
                cause = (
                    f"the column {name!r} names vehicles, and limits on who serves whom are not "
                    f"modelled; say --ignore-column {name!r} to go without it"
                )
                raise self.source.error(self.line, cause)

    def figures(self, roles: Iterable[str]) -> Figures:
        cells = ((row.line, self.cell(row, role)) for role in roles for row in self.rows)
        return Figures(self.grid, cells, self.reading.decimal)

    def column(
        self, figures: Figures, role: str, rows: list[Row]
    ) -> tuple[list[float], Unit | None]:
        cells = ((row.line, self.cell(row, role)) for row in rows)
        return figures.column(cells, role, self.header(role))

    def leave_out(self, row: Row, what: str) -> None:
        self.rows.remove(row)
        self.reading.note(self.grid, f"left out as {what}: {words.listed(row.filled, 5)}", row.line)

    def is_called_total(self, row: Row) -> bool:
        return any(re.fullmatch(words.TOTAL, words.spaced(cell)) for cell in row.filled)

    def adds_up(self, figures: Figures, role: str, row: Row) -> bool:
        """Whether a row's figure is the sum of the others, or of those since the last total."""

        def value(row: Row) -> float:
            try:
                return self.column(figures, role, [row])[0][0]
            except InputError:
                return 0.0

        others = [other for other in self.rows if other is not row]
        sums, running = [sum(map(value, others))], 0.0
        for above in reversed(self.rows[: self.rows.index(row)]):
            sums.append(running := running + value(above))
        return value(row) > 0 and any(math.isclose(value(row), s, rel_tol=1e-4) for s in sums)

    def _assign(self, role: str) -> None:
        fitting = sorted(
            (ranks[role], place)
            for place, ranks in enumerate(self._ranks)
            if role in ranks and place not in self.places.values()
        )
        if not fitting:
            return
        rank, place = fitting[0]
        rivals = [other for other_rank, other in fitting[1:] if other_rank == rank]
        if rivals and role not in LABELS:
            names = words.listed([self.headers[each] for each in (place, *rivals)])
            cause = (
                f"the columns {names} all fit {role}, and only one is modelled; "
                f"choose with --column {role}=NAME"
            )
            raise self.source.error(self.line, cause)
        self.places[role] = place
        if rivals and role == "id":
            used, other = self.headers[place], self.headers[rivals[0]]
            self.reading.note(
                self.grid, f"the ids are {used!r}, not {other!r}; --column id=NAME chooses"
            )
        if rank < 0:
            # The choice settles a rivalry. A column that would not have won may be a second load.
            own = words.ranks(self.headers[place], self._vocabulary).get(role, math.inf)
            self._set_aside |= {other for other_rank, other in fitting[1:] if other_rank <= own}

    def _pass_over(self, place: int, name: str, cells: list[str], figures_matter: bool) -> None:
        header, fits = self.headers[place], self._ranks[place]
        is_first = not any(self.headers[:place]) and re.fullmatch(_INDEX, words.squashed(header))
        if is_first or not (header or cells) or set(fits) & {*LABELS, "x", "y", "lat", "lon"}:
            return
        flag = f"--ignore-column {name!r}"
        if place not in self._set_aside:
            what = words.limit_stated_by(header, self._vocabulary)
            if not what and fits and any(map(parts, cells)):
                what = f"two figures for {next(iter(fits))}"
            if not what and words.mentions(header, words.REMARKS):
                return
            is_prose = words.mentions(header, words.PROSE)
            if what := what or (None if is_prose else _limit_in_cells(header, cells)):
                cause = (
                    f"the column {name!r} may state {what}, which we do not model; "
                    f"say {flag} to go without it, or --column ROLE=NAME to use it"
                )
                raise self.source.error(self.line, cause)
            is_known = is_prose or words.mentions(header, "speed")
            if figures_matter and not is_known and any(map(parts, cells)):
                cause = (
                    f"unknown column {name!r} may state a cost or a count; say {flag}, or "
                    f"--column ROLE=NAME with a role of {', '.join(self._vocabulary.roles)}"
                )
                raise self.source.error(self.line, cause)
        if cells:
            self.reading.note(self.grid, f"the column {name!r} is ignored")

    def _keep_data(self) -> None:
        needed = 1 + max(place for role, place in self.places.items() if role not in LABELS)

        def is_comment(row: Row) -> bool:
            has_data = len(row.cells) >= needed and any(map(parts, row.filled[1:]))
            return row.at(0).startswith("#") and not has_data

        header = self._header.filled  # A printed table repeats it on each page.
        self.rows = rows = [r for r in self.rows if r.filled != header and not is_comment(r)]
        # Remarks at the foot stand alone, after a blank row.
        foot = len(rows)
        while foot and len(rows[foot - 1].filled) == 1 and not parts(rows[foot - 1].filled[0]):
            foot -= 1
        if 0 < foot < len(rows) and rows[foot].line.number > rows[foot - 1].line.number + 1:
            for row in rows[foot:]:
                self.leave_out(row, "a remark")
        for row in self.rows:
            is_short = len(row.cells) < needed and not self.is_called_total(row)
            if is_short or any(row.cells[len(self.headers) :]):
                count = len(row.cells)
                cause = f"the row has {count} cells, and the header has {len(self.headers)}"
                raise self.source.error(row.line, cause)
        if not self.rows:
            raise self.source.error(self.line, "no row follows the header")


def _is_unit(cell: str) -> bool:
    said = words.spaced(cell).split()
    others = ("per", "deg", "degrees", "units", "day")
    return not parts(cell) and all(word in units.UNITS or word in others for word in said)


def _limit_in_cells(header: str, cells: list[str]) -> str | None:
    if words.mentions(header, words.SELECTORS) and len({cell.lower() for cell in cells}) > 1:
        return "which rows count"
    if any(re.match(r"[0-9]{1,2}(:[0-9]{2}| ?[ap]m\b)", cell.lower()) for cell in cells):
        return "time windows"
    carried = (words.spaced(found[1]) for cell in cells if (found := parts(cell)))
    if any(unit.is_load for said in carried for unit in units.units_among(said)):
        return "second loads"
    return None

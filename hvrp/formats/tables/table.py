"""A table with a header: which rows are data, and which column has which role."""

import re
from collections.abc import Sequence

from hvrp.formats.questions import Answer
from hvrp.formats.tables import units, words
from hvrp.formats.tables.figures import AXES, Figures, parts, skipping
from hvrp.formats.tables.grid import Grid, Row
from hvrp.formats.tables.reading import CHOSEN, Reading, answer, is_called, scope
from hvrp.formats.tables.units import FIGURES, Measure, Unit

# These roles only name things, so a column that loses one to another column is no loss.
LABELS = ("id", "name", "type", "vehicle", "vehicle_type")
_KINDS_OF_LOAD = {"weight": Unit("", "mass"), "volume": Unit("", "volume")}
_WITH_UNITS = ("demand", "capacity", "distance")
_MULTIPLE = r"0{3}|x?10+|k|hundreds?|thousands?|millions?|percent|cents?|per .*"


class Table:
    """`places` says where each role's column stands."""

    def __init__(self, grid: Grid, reading: Reading) -> None:
        self.grid, self.source, self.part, self.reading = grid, grid.source, grid.part, reading
        start, _ = reading.header_of(grid, self.part)
        self._header, *self.rows = grid.rows[start:]
        self._around = " ".join(cell for row in grid.rows[:start] for cell in row.filled)
        if re.search(r"[0-9]", self._around):
            reading.note(grid, f"{self._around[:60]!r} stands above the header, and is not read")
        self.line, self.headers = self._header.line, list(self._header.cells)
        if self.rows and self._states_units(below := self.rows[0]):
            self.rows.pop(0)
            pairs = enumerate(self.headers)
            self.headers = [
                f"{h} ({below.at(n)})" if below.at(n).strip("-") else h for n, h in pairs
            ]
        while not self.headers[-1]:
            self.headers.pop()
        self.ranks = [reading.ranks(self.part, h, place) for place, h in enumerate(self.headers)]
        self.places: dict[str, int] = {}
        self.guessed: set[str] = set()  # Roles whose columns the user has yet to confirm.
        self.settled: set[int] = set()  # Columns without a role that need no question.
        self._figures: dict[str, Figures] = {}
        self._keep_data()
        for role in words.ROLES[self.part]:
            self._assign(role)

    def cell(self, row: Row, role: str) -> str:
        return row.at(self.places[role]) if role in self.places else ""

    def header(self, role: str) -> str:
        return self.headers[self.places[role]]

    def is_named(self, role: str) -> bool:
        return role in self.guessed or self.ranks[self.places[role]].get(role) == CHOSEN

    def name(self, place: int) -> str:
        """What a flag calls a column: its header, if that is sure and tells it from the others."""
        header = self.headers[place]
        is_unsure = self.source.is_guessed and not header.isascii()
        is_repeated = sum(is_called(other, header) for other in self.headers) > 1
        return f"column {place + 1}" if is_unsure or is_repeated or not header else header

    def using(self, role: str, place: int) -> Answer:
        is_shared = self.part in ("depot", "places") or role in ("name", "unit")
        key = f"{self.part}:{role}" if is_shared else role
        return answer(f"{self.headers[place]!r} is the {role}", columns={key: self.name(place)})

    def ignoring(self, place: int, meaning: str = "go without it") -> Answer:
        name, grids = self.name(place), self.reading.grids.values()
        others = (c for g in grids if g.part != self.part for r in g.rows[:9] for c in r.cells[:99])
        is_shared = name != self.headers[place] or any(is_called(cell, name) for cell in others)
        return answer(meaning, ignore_columns=[f"{self.part}:{name}" if is_shared else name])

    def ask(self, place: int, doubt: str, *answers: Answer) -> None:
        self.reading.ask(self.grid, self.line, doubt, *answers, column=self._header.start + place)

    def guess(self, role: str, place: int) -> None:
        self.places[role] = place
        self.guessed.add(role)
        self.reading.guessed.add(self.part)

    def add_column(self, role: str, cells: list[str]) -> None:
        """One that the file does not have as such."""
        self.places[role] = width = len(self.headers)
        self.headers.append("")
        self.ranks.append({})
        for row, cell in zip(self.rows, cells, strict=True):
            row.cells[:] = [*map(row.at, range(width)), cell]

    def figures(self, role: str) -> Figures:
        if role not in self._figures:
            others, coordinates = (
                [self.cell(row, r) for r in FIGURES if (r in AXES) == are_axes for row in self.rows]
                for are_axes in (False, True)
            )
            cells = [row.cell(self.places[role]) for row in self.rows]
            self._figures[role] = Figures(self.reading, self.grid, role, cells, others, coordinates)
        return self._figures[role]

    def column(self, role: str, rows: Sequence[Row]) -> tuple[list[float], Measure]:
        cells = [row.cell(self.places[role]) for row in rows]
        suffixes = [self.cell(row, "unit") for row in rows if role in ("demand", "capacity")]
        measure = self.measure(role, self.places[role], is_named=self.is_named(role))
        return self.figures(role).column(cells, self.beside(role, rows, measure), suffixes)

    def beside(self, role: str, rows: Sequence[Row], measure: Measure) -> Measure:
        """With the one word of an unused column, which may be the unit of all the figures."""
        for place, header in enumerate(self.headers if rows and role in _WITH_UNITS else ()):
            word, *others = {units.spaced(row.at(place)) for row in rows}
            is_used = place in self.places.values() or self.reading.ignores(self.part, header)
            is_near = place == self.places[role] + 1 or words.mentions(header, "unit|uom")
            known = units.measure([word], role, self.reading.units).unit
            is_remark = re.fullmatch(words.REMARK, words.squashed(header))
            if word.isalpha() and (known or is_near) and not (others or is_used or is_remark):
                return measure._replace(hint=known or Unit(word, ""))
        return measure

    def measure(self, role: str, place: int, *, is_named: bool) -> Measure:
        """What the header says. Of one that the user has named, the plain words are its name."""
        header, meanings = self.headers[place], self.reading.units
        said = tuple(units.spaced(header).split())
        _, said, name = words.fits(header, self.part).get(role, (0, said, ()))
        found = units.measure(said, role, meanings, name)
        outside = {w for w in found.unknown if w in words.outside_brackets(header)}
        if is_named and (plain := {w for w in outside if not re.fullmatch(_MULTIPLE, w)}):
            found = found._replace(unknown=found.unknown - plain, is_foreign=not found.unit)
        around = re.findall(r"(?<=[(\[])\w+|(?<=\bin )\w+|\w\w+", self._around.lower())
        kinds = (kind for word, kind in _KINDS_OF_LOAD.items() if word in name)
        found = found._replace(hint=units.measure(around, role, {}).unit or next(kinds, None))
        if told := meanings.get("distance" if role in ("x", "y") else role):
            return units.stated(told, role)._replace(unknown=found.unknown)
        return found

    def leave_out(self, row: Row, why: str) -> None:
        self.rows.remove(row)
        self.reading.note(self.grid, f"left out as {why}: {words.listed(row.filled, 5)}", row.line)

    def selected(self, options: Sequence[str]) -> list[Row]:
        """The rows that options name: by line, or by the text in a column, which settles that."""
        found = []
        for part, text in map(scope, options):
            if (part or "customers") != self.part:
                continue
            rows = [row for row in self.rows if str(row.line.number) == text]
            for place, header in enumerate(self.headers):
                for name in (header, f"column {place + 1}"):
                    if name and text.casefold().startswith(f"{name}=".casefold()):
                        self.settled.add(place)
                        value = text[len(name) + 1 :].strip().casefold()
                        found += [row for row in self.rows if row.at(place).casefold() == value]
                        text = ""
            if text and not rows:
                raise self.source.error(None, f"{text!r} is no line of a row, nor COLUMN=TEXT")
            found += rows
        return [row for row in self.rows if row in found]

    def _states_units(self, row: Row) -> bool:
        """Whether a row below the header has no figure, and no label or only units."""
        said = units.spaced(" ".join(row.filled)).split()
        others = ("per", "deg", "degrees", "units", "day")
        is_known = all(word in units.UNITS or word in others for word in said)
        has_figures = any(parts(cell) or cell.startswith("#") for cell in row.filled)
        return not has_figures and (is_known or row.at(0) in ("", "-"))

    def _assign(self, role: str) -> None:
        fitting = sorted(
            (ranks[role], place)
            for place, ranks in enumerate(self.ranks)
            if role in ranks and place not in self.places.values()
            if ranks[role] < words.LOOSE or any(parts(row.at(place)) for row in self.rows)
        )
        if not fitting:
            return
        rank, place = fitting[0]
        rivals = [other for other_rank, other in fitting[1:] if other_rank == rank]
        self.places[role] = place
        if rivals and role == "id":
            used, other = self.headers[place], self.headers[rivals[0]]
            text = f"the ids are {used!r}, not {other!r}; --column id=NAME chooses"
            self.reading.note(self.grid, text)
        elif rivals and role not in LABELS:
            names = words.listed([self.headers[each] for each in (place, *rivals)])
            doubt = f"the columns {names} all fit {role}, and only one is modelled"
            self.ask(place, doubt, *(self.using(role, each) for each in (place, *rivals)))
            self.ranks[place], rank = {role: CHOSEN}, CHOSEN
        if rank == CHOSEN:
            # The choice settles a rivalry. A column that would not have won may be a second load.
            own = words.fits(self.headers[place], self.part).get(role, (words.LOOSE,))[0]
            self.settled |= {other for other_rank, other in fitting[1:] if other_rank <= own}

    def _keep_data(self) -> None:
        def is_comment(row: Row) -> bool:
            is_remark = re.match(r"#(?![A-Z/0]+[!?A]$)", row.at(0))  # As #REF! is not.
            has_data = len(row.cells) >= len(self.headers) and any(map(parts, row.filled[1:]))
            return bool(is_remark) and not has_data

        header = self._header.filled  # A printed table repeats it on each page.
        self.rows = rows = [r for r in self.rows if r.filled != header and not is_comment(r)]
        # Remarks at the foot stand alone, after a blank row.
        foot = len(rows)
        while foot and len(rows[foot - 1].filled) == 1 and not parts(rows[foot - 1].filled[0]):
            foot -= 1
        if 0 < foot < len(rows) and rows[foot].line.number > rows[foot - 1].line.number + 1:
            for row in rows[foot:]:
                self.leave_out(row, "a remark")
                self._around += f" {row.filled[0]}"
        for row in self.selected(self.reading.skip_rows):
            self.leave_out(row, "you said")
        self.kept = self.selected(self.reading.keep_rows)
        needed = max((n + 1 for n, r in enumerate(self.ranks) if set(r) - set(LABELS)), default=0)
        for row in list(self.rows):
            is_short = len(row.cells) < needed and not is_called_total(row)
            if is_short or any(row.cells[len(self.headers) :]):
                doubt = f"the row has {len(row.cells)} cells, and the header {len(self.headers)}"
                self.reading.ask(self.grid, row.line, doubt, skipping(self.grid, row.line))
                self.rows.remove(row)
        if not self.rows:
            raise self.source.error(self.line, "no row of data follows the header")


def is_called_total(row: Row) -> bool:
    return any(re.fullmatch(words.TOTAL, units.spaced(cell)) for cell in row.filled)

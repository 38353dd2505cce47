"""Numbers as spreadsheets show them: either decimal mark, thousands, a currency or a unit."""

import re
import unicodedata
from collections.abc import Iterable

from hvrp.formats.tables import units, words
from hvrp.formats.tables.grid import Exact, Grid
from hvrp.formats.tables.units import Unit
from hvrp.formats.text import DECIMAL_MARKS, NUMBER, Line

_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SPACED_THOUSANDS = re.compile(r"(?<=[0-9])[ \u00a0\u202f'\u2019](?=[0-9]{3}(?![0-9]))")
_FIGURE = re.compile(
    r"(?P<before>[^\d\s+.,-]{1,3}\.?)??\s*(?P<number>[+-]?[.,]?[0-9][0-9.,]*([eE][+-]?[0-9]+)?)"
    r"(?:[.,]-+)?\s*(?P<after>[^\d\s.,+-]\D{0,20}3?|\D{0,8}100 ?km)?"
)
_MULTIPLES = ("hundred", "thousand", "million", "mio", "dozen")
_FILLERS = {
    "fixed_cost": ("r", "us", "per", "day", "trip", "route", "tour"),
    "unit_cost": ("r", "us", "per", "100", "100km"),
}
_COMPASS = {"lat": {"n": 1, "s": -1}, "lon": {"e": 1, "w": -1}}
# What kinds of unit a role's cells may carry.
_KINDS = {
    "demand": ("mass", "volume", "pieces"),
    "capacity": ("mass", "volume", "pieces"),
    "unit_cost": ("length",),
    "x": ("length",),
    "y": ("length",),
    "distance": ("length",),
}

Cell = tuple[Line, str]


def parts(cell: str) -> tuple[str, str] | None:
    """The number in a cell and the text around it, if the cell has that form."""
    match = _FIGURE.fullmatch(_SPACED_THOUSANDS.sub("", cell)) if len(cell) < 80 else None
    if not match:
        return None
    before = (match["before"] or "").rstrip(".")
    is_currency = _has_currency_sign(before) or any(
        unit.kind == "money" for unit in units.units_among(before.lower())
    )
    if before and not is_currency:
        return None
    return match["number"], f"{before} {match['after'] or ''}".strip()


class Figures:
    """Reads the numbers of one table, whose decimal mark is given or evident."""

    def __init__(self, grid: Grid, cells: Iterable[Cell], decimal: str | None) -> None:
        self._source = grid.source
        self._mark = DECIMAL_MARKS[decimal] if decimal else self._evident_mark(grid, cells)

    def column(
        self, cells: Iterable[Cell], role: str, header: str
    ) -> tuple[list[float], Unit | None]:
        """The numbers, all in one unit: the header's, or else the first that a cell has."""
        common = _unit(words.spaced(header), role)
        values = []
        known: dict[tuple[str, type], float] = {}  # A matrix repeats itself.
        for line, cell in cells:
            if (value := known.get((cell, type(cell)))) is None:
                value, unit = self._read(line, cell, role)
                common = common or unit
                if unit and common and unit != common:
                    if (factor := units.ratio(unit, common)) is None:
                        cause = (
                            f"{role} {cell!r} is in {unit.name}, and its column in {common.name}"
                        )
                        raise self._source.error(line, cause)
                    value = value / factor if role == "unit_cost" else value * factor
                known[cell, type(cell)] = value
            values.append(value)
        return values, common

    def _read(self, line: Line, cell: str, role: str) -> tuple[float, Unit | None]:
        if isinstance(cell, Exact) or (self._mark == "." and NUMBER.fullmatch(cell)):
            return self._source.number(line, cell, role), None
        number, rest = parts(cell) or ("", "")
        if not number:
            raise self._source.error(line, f"{role} is not a number: {cell[:40]!r}")
        value = self._source.number(line, self._with_point(line, number, role), role)
        if not rest:
            return value, None
        said = words.spaced(rest)
        if role in _COMPASS and (said in _COMPASS[role] or rest in ("°", "º")):
            return value * _COMPASS[role].get(said, 1), None
        unit = _unit(said, role)
        kinds = {*_KINDS.get(role, ()), *(["money"] if "cost" in role else [])}
        strange = [
            word
            for word in said.split()
            if word not in _FILLERS.get(role, ())
            and not any(each.kind in kinds for each in units.units_among(word))
        ]
        # A sign without a word is a currency that we have no name for, or makes no sense.
        is_plain = not strange and (bool(said) or ("cost" in role and _has_currency_sign(rest)))
        if strange and role in ("count", "demand", "capacity"):
            # Such as "2 vans" or "40 loaves". Other words in one column are other units.
            is_plain = said.isalpha() and len(said) > 2 and said not in _MULTIPLES
            unit = None if role == "count" else Unit(said.removesuffix("s"), "")
        if not is_plain:
            raise self._source.error(line, f"{role} is not a number: {cell[:40]!r}")
        return value, unit

    def _with_point(self, line: Line, number: str, role: str) -> str:
        grouping = "," if self._mark == "." else "."
        if grouping in number:
            whole, mark, rest = number.partition(self._mark)
            if not re.fullmatch(rf"[+-]?[1-9][0-9]{{0,2}}([{grouping}][0-9]{{3}})+", whole):
                cause = f"{role} {number!r} is not a number with the decimal mark {self._mark!r}"
                raise self._source.error(line, cause)
            number = whole.replace(grouping, "") + mark + rest
        return number.replace(",", ".")

    def _evident_mark(self, grid: Grid, cells: Iterable[Cell]) -> str:
        doubtful = None
        for line, cell in cells:
            if isinstance(cell, Exact) or ("." not in cell and "," not in cell):
                continue
            number, _ = parts(cell) or ("", "")
            marks = re.findall(r"[.,]", number)
            if _EITHER_WAY.fullmatch(number):
                # A point is a decimal point, except where semicolons hint at another locale.
                if marks == [","] or grid.separator == ";":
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


def _has_currency_sign(text: str) -> bool:
    return any(unicodedata.category(sign) == "Sc" for sign in text)


def _unit(said: str, role: str) -> Unit | None:
    """A cost per distance counts by its unit of length."""
    kinds = _KINDS.get(role, ())
    if "length" in kinds:
        return units.length_among(said)
    return next((unit for unit in units.units_among(said)[::-1] if unit.kind in kinds), None)

"""Numbers as spreadsheets show them: either decimal mark, thousands, a currency or a unit."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from hvrp.formats.options import EVERYWHERE
from hvrp.formats.questions import Answer
from hvrp.formats.tables import units
from hvrp.formats.tables.grid import Cell, Exact, Grid, Merged, address
from hvrp.formats.tables.reading import Reading, answer
from hvrp.formats.tables.units import Measure
from hvrp.formats.text import DECIMAL_MARKS, NUMBER, Line

AXES = ("x", "y", "lat", "lon")
MOST_BAD_CELLS = 50  # With more, it is the wrong column.
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SPACED_THOUSANDS = re.compile(r"(?<=[0-9])[ \u00a0\u202f'\u2019](?=[0-9]{3}(?![0-9]))")
_FIGURE = re.compile(
    r"(?P<before>[^\d\s+.,-]{1,3}\.?)??\s*(?P<number>[+-]?[.,]?[0-9][0-9.,]*([eE][+-]?[0-9]+)?)"
    r"(?:[.,]-+)?\s*(?P<after>[^\d\s.,+-]\D{0,20}3?|\D{0,8}100 ?km)?"
)
_COMPASS = {("lat", "s"): -1, ("lon", "w"): -1}
_NO_LIMIT = {"count": ("unlimited", "no limit"), "distance": ("inf", "the arc is forbidden")}


def parts(cell: str) -> tuple[str, str] | None:
    """The number in a cell and the text around it, if the cell has that form."""
    match = _FIGURE.fullmatch(_SPACED_THOUSANDS.sub("", cell)) if len(cell) < 80 else None
    before = (match["before"] or "").rstrip(".") if match else ""
    is_currency = any(unicodedata.category(sign) == "Sc" for sign in before) or bool(
        before and units.measure([before.lower()], "fixed_cost", {}).money
    )
    if not match or (before and not is_currency):
        return None
    return match["number"], f"{before} {match['after'] or ''}".strip()


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark, if some number can be read in only one way."""
    for number, _ in _marked(cells):
        if not _EITHER_WAY.fullmatch(number):
            *others, last = re.findall(r"[.,]", number)
            return {".": ",", ",": "."}[last] if last in others else str(last)
    return None


def _marked(cells: Iterable[str]) -> Iterable[tuple[str, str]]:
    found = (parts(c) for c in cells if ("." in c or "," in c) and not isinstance(c, Exact))
    return (each for each in found if each and re.search("[.,]", each[0]))


def decimal_mark(
    grid: Grid, role: str, own: Sequence[str], others: Sequence[str], coordinates: Sequence[str]
) -> str | None:
    """The mark of a column, or None if it is in doubt. Coordinates often come from elsewhere."""
    if mark := evident_mark(own):
        return mark
    if not (unclear := list(_marked(own))):
        return "."
    sign, of_figures = "," if "," in unclear[0][0] else ".", evident_mark(others)
    evident = of_figures or evident_mark(coordinates)
    if role in ("lat", "lon") or (evident and evident != sign):
        return sign if role in ("lat", "lon") else evident
    # Thousands stand beside hundreds or with a currency, and most are round.
    has_hundreds = any(re.fullmatch(r"\D*[1-9][0-9]{2}\D*", cell) for cell in own)
    has_money = any(units.measure(units.spaced(r).split(), role, {}).money for _, r in unclear)
    is_round = not of_figures and any(number.endswith("0") for number, _ in unclear)
    is_usual = evident or (sign == "." and grid.separator != ";")
    is_plain = role in AXES or not (has_hundreds or has_money or is_round)
    return sign if is_usual and is_plain else None


def decimal_answers(role: str, cell: str) -> list[Answer]:
    number = (parts(cell) or (cell,))[0]
    readings = {"thousands": re.sub("[.,]", "", number), "decimals": number.replace(",", ".")}
    marks = ("comma", "point") if "." in number else ("point", "comma")
    answers = [
        answer(f"it is {float(value):g}", decimal={role: mark})
        for value, mark in zip(readings.values(), marks, strict=True)
    ]
    return answers if number.endswith("0") or "," in number else answers[::-1]


class Figures:
    """Reads one column. `others` and `coordinates` are the table's other figures."""

    def __init__(
        self,
        reading: Reading,
        grid: Grid,
        role: str,
        cells: Sequence[Cell],
        others: Sequence[str] = (),
        coordinates: Sequence[str] = (),
    ) -> None:
        self._reading, self._grid, self._role = reading, grid, role
        said = reading.decimal.get(role) or reading.decimal.get(EVERYWHERE)
        own = [text for _, _, text in cells]
        mark = DECIMAL_MARKS.get(said or "") or decimal_mark(grid, role, own, others, coordinates)
        if not mark:
            line, column, text = next(each for each in cells if any(_marked(each[2:])))
            answers = decimal_answers(role, text)
            doubt = f"{text!r} may have decimals or thousands"
            reading.ask(grid, line, doubt, *answers, column=column)
            mark = DECIMAL_MARKS[answers[0].options["decimal"][role]]
        self._mark = mark

    def number(self, cell: str) -> tuple[float, str] | None:
        """The value, and the text beside it."""
        if (isinstance(cell, Exact) or self._mark == ".") and NUMBER.fullmatch(cell):
            return float(cell), ""
        (number, rest), grouping = parts(cell) or ("", ""), "," if self._mark == "." else "."
        whole, mark, decimals = number.partition(self._mark)
        if re.fullmatch(rf"[+-]?[1-9][0-9]{{0,2}}([{grouping}][0-9]{{3}})+", whole):
            whole = whole.replace(grouping, "")
        number = whole + "." * len(mark) + decimals
        return (float(number), rest) if grouping not in whole and NUMBER.fullmatch(number) else None

    def column(
        self, cells: Sequence[Cell], header: Measure, suffixes: Sequence[str] = ()
    ) -> tuple[list[float], Measure]:
        """The numbers, all in one unit: the header's, or else the first that a cell has."""
        role, values, texts, bad = self._role, [], [], 0
        for n, cell in enumerate(cells):
            found = self.number(cell[2])
            if not found or abs(found[0]) > 1e15:
                bad, found = bad + 1, (1.0, "")
                if bad > MOST_BAD_CELLS:
                    raise self._grid.source.error(cell[0], f"{bad} cells of {role} are no numbers")
                self._ask_for(cell)
            values.append(found[0])
            texts.append(found[1] or (suffixes[n] if suffixes else ""))
        firsts = dict(zip(reversed(texts), reversed(cells), strict=True))
        measures = {text: self._measure(text) for text in dict.fromkeys(texts) if text}
        common = header
        for each in measures.values():
            common = common._replace(
                unit=common.unit or each.unit, money=common.money or each.money
            )
        is_alike = len({each[:4] for each in measures.values()}) == 1 and not header.unit
        if (
            common.unit
            and not header.unit
            and any(v and not t for v, t in zip(values, texts, strict=True))
            and role in ("demand", "capacity")
        ):
            common = common._replace(unknown=common.unknown | {"no unit, or in"})
        factors = {"": header.factor}
        for text, own in measures.items():
            size = units.ratio(own.unit, common.unit) if units.ratio(own.money, common.money) else 0
            if not size or (own.unknown and not (is_alike and all(texts))):
                self._ask_meaning(firsts[text], text, own, common)
            else:
                common = common._replace(unknown=common.unknown | own.unknown)
            size = (size or 1.0) ** (-1 if role == "unit_cost" else 1)
            factors[text] = own.factor * size * header.factor
        return [value * factors[text] for value, text in zip(values, texts, strict=True)], common

    def _measure(self, text: str) -> Measure:
        said = units.spaced(text.replace("º", ""))
        if (self._role, said) in _COMPASS:
            return Measure(factor=-1)
        if self._role == "count" and said.isalpha() and len(said) > 2 and said != "dozen":
            return Measure()  # As in "2 vans".
        return units.measure(said.split(), self._role, self._reading.units)

    def _ask_meaning(self, cell: Cell, text: str, own: Measure, common: Measure) -> None:
        is_money = not units.ratio(own.money, common.money)
        theirs, ours = (own.money, common.money) if is_money else (own.unit, common.unit)
        names = sorted(own.unknown) or [units.spaced(theirs.name) if theirs else text]
        unit = f" {units.spaced(ours.name).split()[0]}" if ours else ""
        rest = f"in {ours.name}" if ours else "not all so"
        doubt = f"{self._role} {cell[2]!r} is in {' '.join(names)}, and its column is {rest}"
        answers = (
            answer(f"one counts as {factor}{unit}", units={
                name.removeprefix("per "): f"{factor}{unit}" if name == names[0] else "1"
                for name in names
            })
            for factor in ("1", "1000", "FACTOR")
        )  # fmt: skip
        self._reading.ask(self._grid, cell[0], doubt, *answers, column=cell[1])

    def _ask_for(self, cell: Cell) -> None:
        (line, column, text), part = cell, self._grid.part
        place, fault = f"{part}:{address(line, column)}", f"is not a number: {text[:40]!r}"
        answers = [answer("the right figure", cells={place: "NUMBER"})]
        if self._role in _NO_LIMIT:
            value, meaning = _NO_LIMIT[self._role]
            answers.append(answer(meaning, cells={place: value}))
        if isinstance(text, Merged):
            fault = "is part of a merged cell"
            answers.insert(0, answer("its figure holds for each part", cells={place: text.value}))
        if part != "distances":
            answers.append(skipping(self._grid, line))
        self._reading.ask(self._grid, line, f"{self._role} {fault}", *answers, column=column)


def skipping(grid: Grid, line: Line) -> Answer:
    return answer("leave the row out", skip_rows=[f"{grid.part}:{line.number}"])

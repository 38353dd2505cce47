"""The MPS text of an LP that grows from round to round."""

from collections.abc import Iterable
from itertools import islice

import numpy as np

from hvrp.lp.backend import joined, merged, transposed
from hvrp.lp.pulp_model import PulpModel
from hvrp.model.algebra import Entries
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.machine import no_collection

SENSES = {-1: "L", 0: "E", 1: "G"}


def _names(letter: str, first: int, count: int) -> list[str]:
    """Return names that sort by number, since PuLP writes columns in the order of their names."""
    return [f"{letter}{first + n:07x}" for n in range(count)]


def _file(*sections: Iterable[str]) -> str:
    titles = ("ROWS\n N  OBJ\n", "COLUMNS\n", "RHS\n", "BOUNDS\n")
    body = (title + "".join(lines) for title, lines in zip(titles, sections, strict=True))
    return "".join(["*SENSE:Minimize\nNAME          hvrp\n", *body, "ENDATA\n"])


class ArrayMps:
    """Writes MPS straight from arrays, which spares a user's model a second PuLP problem."""

    def __init__(self) -> None:
        self._rows: list[str] = []
        self._right_sides: list[str] = []
        self._bounds: list[str] = []
        self._pieces: list[Entries] = []  # The objective is row 0 of these.
        self._columns: list[str] = []

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._rows), len(self._columns)

    def add_columns(
        self, costs: Floats, uppers: Floats, entries: Entries, lowers: Floats | None
    ) -> None:
        first, count = len(self._columns), len(costs)
        self._columns += (names := _names("x", first, count))
        self._pieces.append(Entries(np.zeros(count, np.int32), first + np.arange(count), costs))
        self._pieces.append(Entries(entries.row + 1, entries.column + first, entries.value))
        lows = [0.0] * count if lowers is None else lowers.tolist()
        for name, lower, upper in zip(names, lows, uppers.tolist(), strict=True):
            if lower == -np.inf:
                self._bounds.append(f" MI BND       {name}\n")
            elif lower:
                self._bounds.append(f" LO BND       {name}  {lower: .12e}\n")
            if upper < np.inf:
                self._bounds.append(f" UP BND       {name}  {upper: .12e}\n")

    def add_rows(self, senses: Ints, right_sides: Floats, entries: Entries) -> None:
        first = len(self._rows)
        self._pieces.append(merged(entries._replace(row=entries.row + first + 1)))
        names = _names("r", first, len(senses))
        for name, sense, side in zip(names, senses.tolist(), right_sides.tolist(), strict=True):
            self._rows.append(f" {SENSES[sense]}  {name}\n")
            self._right_sides.append(f"    RHS       {name}  {side: .12e}\n")

    def text(self) -> str:
        columns, rows, values = transposed(joined(self._pieces))
        order, names = np.lexsort((rows, columns)), ["OBJ     ", *_names("r", 0, len(self._rows))]
        distinct, places = np.unique(values[order], return_inverse=True)
        figures = [f"{each: .12e}" for each in distinct.tolist()]
        triples = zip(columns[order].tolist(), rows[order].tolist(), places.tolist(), strict=True)
        lines = (f"    {self._columns[c]}  {names[r]}  {figures[v]}\n" for c, r, v in triples)
        return _file(self._rows, lines, self._right_sides, self._bounds)


class GrowingMps:
    """Builds a PuLP problem, with columns from 0 up, and gives the bytes of its `writeMPS`.

    Lines are kept between rounds: `writeMPS` formats them all anew, which costs more than solving.
    """

    def __init__(self) -> None:
        self._model = PulpModel("hvrp")
        self._rows: list[str] = []
        self._right_sides: list[str] = []
        self._bounds: list[str] = []
        self._terms_written: list[int] = []
        # By the variable's id: the start of its lines, its coefficients, and its cost.
        self._columns: dict[int, tuple[str, list[str], str]] = {}

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._model.rows), len(self._model.variables)

    @no_collection()
    def add_columns(
        self, costs: Floats, uppers: Floats, entries: Entries, lowers: Floats | None
    ) -> None:
        assert lowers is None
        first = len(self._model.variables)
        self._model.add_columns(_names("x", first, len(costs)), costs, uppers)
        self._model.extend_rows(entries._replace(column=entries.column + first))

    @no_collection()
    def add_rows(self, senses: Ints, right_sides: Floats, entries: Entries) -> None:
        names = _names("r", len(self._model.rows), len(senses))
        self._model.add_rows(names, senses, right_sides, entries)

    @no_collection()
    def text(self) -> str:
        self._catch_up()
        columns = ("".join(lines) + cost for _, lines, cost in self._columns.values())
        return _file(self._rows, columns, self._right_sides, self._bounds)

    def _catch_up(self) -> None:
        model, columns, objective = self._model, self._columns, self._model.problem.objective
        for variable in model.variables[len(columns) :]:
            start = f"    {variable.name:8}  "
            cost = f"{start}OBJ       {objective[variable]: .12e}\n"
            columns[id(variable)] = (start, [], cost)
            if variable.upBound is not None:
                self._bounds.append(f" UP BND   {start}{variable.upBound: .12e}\n")
        for row in model.rows[len(self._rows) :]:
            self._rows.append(f" {SENSES[row.sense]}  {row.name}\n")
            self._right_sides.append(f"    RHS       {row.name:8}  {0 - row.constant: .12e}\n")
            self._terms_written.append(0)
        for place, row in enumerate(model.rows):
            name = f"{row.name:8}  "
            for variable, value in islice(row.expr.items(), self._terms_written[place], None):
                start, lines, _ = columns[id(variable)]
                lines.append(f"{start}{name}{value: .12e}\n")
            self._terms_written[place] = len(row.expr)

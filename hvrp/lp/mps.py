"""The MPS text of a PuLP problem that grows from round to round.

`LpProblem.writeMPS` formats every coefficient anew in each round, which costs more than solving.
This gives the same bytes, and formats each coefficient once.
"""

from itertools import islice

from hvrp.lp.pulp_model import PulpModel
from hvrp.runtime.machine import no_collection

SENSES = {-1: "L", 0: "E", 1: "G"}


class GrowingMps:
    """For continuous columns, whose names sort in the order in which they came."""

    def __init__(self, model: PulpModel) -> None:
        self._model = model
        self._rows: list[str] = []
        self._right_sides: list[str] = []
        self._bounds: list[str] = []
        self._terms_written: list[int] = []
        # By the variable's id: the start of its lines, its coefficients, and its cost.
        self._columns: dict[int, tuple[str, list[str], str]] = {}

    @no_collection()
    def text(self) -> str:
        self._catch_up()
        problem = self._model.problem
        return "".join(
            [
                f"*SENSE:Minimize\nNAME          {problem.name}\n",
                "ROWS\n N  OBJ\n",
                *self._rows,
                "COLUMNS\n",
                *("".join(lines) + cost for _, lines, cost in self._columns.values()),
                "RHS\n",
                *self._right_sides,
                "BOUNDS\n",
                *self._bounds,
                "ENDATA\n",
            ]
        )

    def _catch_up(self) -> None:
        model, columns, objective = self._model, self._columns, self._model.problem.objective
        for variable in model.variables[len(columns) :]:
            start = f"    {variable.name:8}  "
            cost = f"{start}OBJ       {objective[variable]: .12e}\n"
            columns[id(variable)] = (start, [], cost)
            if variable.lowBound is None:
                self._bounds.append(f" MI BND   {start}\n")
            elif variable.lowBound:
                self._bounds.append(f" LO BND   {start}{variable.lowBound: .12e}\n")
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

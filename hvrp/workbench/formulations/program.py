"""A user's formulation on one small instance, for many quick questions to HiGHS."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from hvrp.lp.highs import Highs
from hvrp.lp.user_model import UserModel
from hvrp.model.algebra import Entries
from hvrp.model.formulation import Formulation
from hvrp.runtime.arrays import Floats, Groups
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import InputError
from hvrp.workbench.instances import Case

# With the solver's usual tolerance, a big M would let a point pass that is not truly integer.
WHOLE = 1e-9
# These HiGHS options are switched off: on such small programs they cost more than they save.
TOO_SLOW = (
    *(f"mip_heuristic_run_{name}" for name in ("feasibility_jump", "rins", "rens")),
    "mip_heuristic_run_root_reduced_cost",
    "mip_allow_restart",
    "mip_detect_symmetry",
)


@dataclass
class Work:
    """Counts the work done, in units of about a millisecond. Unlike a time, a count repeats."""

    deadline: Deadline
    spent: float = 0.0


class Program:
    def __init__(self, case: Case, formulation: Formulation, work: Work) -> None:
        try:
            self.model = UserModel(case.problem, formulation, work.deadline)
        except InputError as error:
            raise InputError(f"{error} (with {case})") from error
        self.case, self.read, self._work = case, self.model.program, work
        self.arcs = np.empty((0, 3), np.int64) if self.read.arcs is None else self.read.arcs
        self._terms = Groups(self.read.y.row, len(self.arcs))
        self._size = 1 + len(self.read.matrix.row) / 3000
        self._lp, self._integer = self._solver(), self._solver()
        self._integer.make_integer(np.flatnonzero(self.read.is_integer))
        self._integer.set(mip_feasibility_tolerance=WHOLE, **dict.fromkeys(TOO_SLOW, False))
        work.spent += 10 * self._size

    @property
    def has_whole_y(self) -> bool:
        """Whether y is whole at every integer point, by the way that it is written."""
        _, column, value = self.read.y
        figures = np.append(value, self.read.y_constants)
        return bool(self.read.is_integer[column].all() and not (figures % 1).any())

    def y(self, point: Floats) -> Floats:
        arc, column, value = self.read.y
        return np.bincount(arc, value * point[column], len(self.arcs)) + self.read.y_constants

    def objective(self, point: Floats) -> float:
        return float(self.read.costs @ point + self.read.constant)

    def cheapest(
        self, rows: Floats | None = None, lowers: Floats | float = 0, uppers: Floats | float = 0
    ) -> Floats | None:
        """The cheapest integer point at which `lowers <= rows @ y <= uppers`, if there is one."""
        rows = np.empty((0, len(self.arcs))) if rows is None else rows
        with self._holding(self._lp, rows, lowers, uppers):
            relaxed = self._lp.solve()
        self._work.spent += self._size
        if relaxed is None:
            return None
        integers = relaxed.values[self.read.is_integer]
        if abs(integers - integers.round()).max(initial=0) <= WHOLE:
            return relaxed.values
        with self._holding(self._integer, rows, lowers, uppers):
            found = self._integer.solve()
            self._work.spent += self._size * (25 + self._integer.highs.getInfo().mip_node_count)
        return found and found.values

    def _solver(self) -> Highs:
        solver, read = Highs(self._work.deadline), self.read
        solver.add_columns(read.costs, read.uppers, Entries.empty(), read.lowers)
        solver.add_rows(read.senses, -read.constants, read.matrix)
        return solver

    @contextmanager
    def _holding(
        self, solver: Highs, rows: Floats, lowers: Floats | float, uppers: Floats | float
    ) -> Iterator[None]:
        self._work.deadline.check()
        added = solver.highs.getNumRow() + np.arange(len(rows), dtype=np.int32)
        constants = rows @ self.read.y_constants
        row, arc = np.nonzero(rows)
        (entry, term), (_, column, value) = self._terms.members(arc), self.read.y
        entries = Entries(row[entry], column[term], rows[row, arc][entry] * value[term])
        solver.add_ranged_rows(lowers - constants, uppers - constants, entries)
        yield
        solver.highs.deleteRows(len(added), added)

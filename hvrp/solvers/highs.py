"""Solves in this process with HiGHS, which keeps its basis from one round to the next."""

import highspy
import numpy as np

from hvrp.arrays import Floats, Ints
from hvrp.errors import SolverError
from hvrp.model.algebra import Entries
from hvrp.solvers.backend import Optimum, compressed, transposed
from hvrp.solvers.deadline import Deadline, Stopped

Status = highspy.HighsModelStatus
INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)
STOPPED = (Status.kTimeLimit, Status.kInterrupt)


class Highs:
    """A `Backend`."""

    def __init__(self, deadline: Deadline, *, one_call: bool = False) -> None:
        self._deadline = deadline
        self.highs = highspy.Highs()
        self.version = self.highs.version()
        self.set(output_flag=False, threads=1)
        if one_call:
            # Lets an interrupt end a long call. Short rounds are spared the callback's cost.
            self.highs.HandleUserInterrupt = True
        else:
            self.set(presolve="off")

    def set(self, **options: bool | int | float | str) -> None:
        for name, value in options.items():
            _accepted(self.highs.setOptionValue(name, value), f"the option {name}")

    def add_columns(self, costs: Floats, uppers: Floats, entries: Entries) -> None:
        count = len(costs)
        starts, rows, values = compressed(transposed(entries), count)
        status = self.highs.addCols(
            count, costs, np.zeros(count), uppers, len(rows), starts[:-1], rows, values
        )
        _accepted(status, "the columns")

    def add_rows(self, senses: Ints, right_sides: Floats, entries: Entries) -> None:
        lowers = np.where(senses >= 0, right_sides, -np.inf)
        uppers = np.where(senses <= 0, right_sides, np.inf)
        self.add_ranged_rows(lowers, uppers, entries)

    def add_ranged_rows(self, lowers: Floats, uppers: Floats, entries: Entries) -> None:
        count = len(lowers)
        starts, columns, values = compressed(entries, count)
        status = self.highs.addRows(
            count, lowers, uppers, len(columns), starts[:-1], columns, values
        )
        _accepted(status, "the rows")

    def solve(self) -> Optimum | None:
        status = self.run(self._deadline.remaining)
        if status not in (Status.kOptimal, *INFEASIBLE, *STOPPED):
            # A basis that has worn out numerically is the usual cause.
            self.highs.clearSolver()
            status = self.run(self._deadline.remaining)
        if status in INFEASIBLE:
            return None
        if status in STOPPED:
            raise Stopped
        if status != Status.kOptimal:
            raise self.failure(status)
        solution = self.highs.getSolution()
        return Optimum(np.array(solution.col_value), np.array(solution.row_dual))

    def run(self, seconds: float) -> Status:
        # The limit counts all the time that this object has ever run.
        self.set(time_limit=self.highs.getRunTime() + seconds)
        running = [True]
        with self._deadline.holding(
            lambda: running, lambda _: running and self.highs.cancelSolve()
        ):
            self.highs.run()
            running.clear()
        return self.highs.getModelStatus()

    def failure(self, status: Status) -> SolverError:
        return SolverError(
            f"HiGHS ended without an optimum: {self.highs.modelStatusToString(status)}"
        )


def _accepted(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS rejected {what}")

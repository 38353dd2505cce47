"""Solves in this process with HiGHS, which keeps its basis from one round to the next."""

import highspy
import numpy as np

from hvrp.lp.backend import Optimum, compressed, transposed
from hvrp.model.algebra import Entries
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.deadline import Deadline, Stopped
from hvrp.runtime.errors import SolverError

Status = highspy.HighsModelStatus
INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)
STOPPED = (Status.kTimeLimit, Status.kInterrupt)


class Highs:
    """A `Backend`."""

    def __init__(
        self, deadline: Deadline, *, one_call: bool = False, interior_point: bool = False
    ) -> None:
        self._deadline = deadline
        self.highs = highspy.Highs()
        self.version = self.highs.version()
        self.set(output_flag=False, threads=1)
        if one_call:
            # Lets an interrupt end a long call. Short rounds are spared the callback's cost.
            self.highs.HandleUserInterrupt = True
            self.set(solver="ipm" if interior_point else "simplex")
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
        status = self._run_lp()
        if status not in (Status.kOptimal, *INFEASIBLE, *STOPPED):
            # A basis that has worn out numerically is the usual cause.
            self.highs.clearSolver()
            status = self._run_lp()
        if status in INFEASIBLE:
            return None
        if status in STOPPED:
            raise Stopped
        if status != Status.kOptimal:
            raise self.failure(status)
        solution = self.highs.getSolution()
        return Optimum(np.array(solution.col_value), np.array(solution.row_dual))

    def make_integer(self, columns: Ints) -> None:
        kinds = np.full(len(columns), highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        _accepted(
            self.highs.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds),
            "integers",
        )
        self.set(presolve="on", mip_rel_gap=0.0)
        self.highs.HandleUserInterrupt = True

    def start_from(self, values: Floats) -> None:
        self.highs.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)

    def solve_integer(self, seconds: float, cutoff: float = np.inf) -> tuple[Floats | None, float]:
        """The best solution found, and a proved bound, which is at most `cutoff`."""
        # A little is held back, so that the answer arrives before the deadline.
        seconds = min(seconds, max(0.9 * self._deadline.remaining, self._deadline.remaining - 0.5))
        self.set(objective_bound=cutoff, time_limit=seconds)
        status = self._run()
        if status not in (Status.kOptimal, Status.kObjectiveBound, *INFEASIBLE, *STOPPED):
            raise self.failure(status)
        info = self.highs.getInfo()
        has_solution = info.primal_solution_status == highspy.kSolutionStatusFeasible
        values = np.array(self.highs.getSolution().col_value) if has_solution else None
        if status in (Status.kObjectiveBound, *INFEASIBLE):
            return values, cutoff
        return values, min(cutoff, info.mip_dual_bound) if info.valid else -np.inf

    @property
    def was_stopped(self) -> bool:
        return self.highs.getModelStatus() in STOPPED

    def _run_lp(self) -> Status:
        # For an LP, the limit counts all the time that this object has ever run.
        self.set(time_limit=self.highs.getRunTime() + self._deadline.remaining)
        return self._run()

    def _run(self) -> Status:
        with self._deadline.holding(lambda: self.highs, self._cancel_if_late):
            self.highs.run()
        return self.highs.getModelStatus()

    def _cancel_if_late(self, highs: highspy.Highs) -> None:
        if not self._deadline.remaining:
            highs.cancelSolve()

    def failure(self, status: Status) -> SolverError:
        return SolverError(
            f"HiGHS ended without an optimum: {self.highs.modelStatusToString(status)}"
        )


def _accepted(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS rejected {what}")

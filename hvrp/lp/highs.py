"""Solves with HiGHS, which keeps its basis from one round to the next."""

import math
import os
import pickle
import subprocess
import sys
from functools import partial
from tempfile import TemporaryFile
from typing import Any

import highspy
import numpy as np

from hvrp.lp import highs_program
from hvrp.lp.backend import Inexact, Optimum, compressed, transposed
from hvrp.lp.processes import kill, spawn, wait
from hvrp.model.algebra import Entries
from hvrp.runtime import clock
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.deadline import Deadline, Stopped
from hvrp.runtime.errors import SolverError

Status = highspy.HighsModelStatus
INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)
STOPPED = (Status.kTimeLimit, Status.kInterrupt, Status.kIterationLimit)
# Smaller values of an interior point are only its distance from the boundary.
INTERIOR_NOISE = 1e-7
MOST_ENTRIES_IN_PROCESS = 80_000  # For the interior-point method: see `highs_program`.
TIGHT = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-10}
CARE: tuple[dict[str, float | str], ...] = (
    {"solver": "ipm", "run_crossover": "on", "small_matrix_value": 1e-12, **TIGHT},
    {"solver": "simplex", "simplex_scale_strategy": 0},
    {"solver": "simplex", "simplex_scale_strategy": 4, "presolve": "on"},
)


class Highs:
    """A `Backend`. A public call solves within `Deadline.run`, never in the caller's thread."""

    def __init__(
        self, deadline: Deadline, *, one_call: bool = False, interior_point: bool = False
    ) -> None:
        self._deadline = deadline
        self.highs = highspy.Highs()
        self.version = self.highs.version()
        self.work = 0.0  # Of the latest solve of an LP.
        self._options: dict[str, object] = {}
        self.set(output_flag=False, threads=1)
        self._care, self._takes_rough_answers = iter(CARE), False
        self.highs.cbIpmInterrupt.subscribe(partial(_interrupt_if_late, deadline, 0.0))
        if one_call:
            self.set(solver="ipm" if interior_point else "simplex")
        else:
            self.set(presolve="off")

    def set(self, **options: bool | int | float | str) -> None:
        for name, value in options.items():
            _accepted(self.highs.setOptionValue(name, value), f"the option {name}")
        self._options.update(options)

    def add_columns(
        self, costs: Floats, uppers: Floats, entries: Entries, lowers: Floats | None = None
    ) -> None:
        count, lowers = len(costs), np.zeros(len(costs)) if lowers is None else lowers
        starts, rows, values = compressed(transposed(entries), count)
        status = self.highs.addCols(
            count, costs, lowers, uppers, len(rows), starts[:-1], rows, values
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

    def expect_large(self) -> None:
        # With no crossover the duals are central, and price the missing columns far better.
        self.set(solver="ipm", run_crossover="off")
        self._takes_rough_answers = True

    def take_more_care(self) -> bool:
        options = next(self._care, {})
        self.set(**options)
        self.highs.clearSolver()
        self._takes_rough_answers = True
        return bool(options)

    def solve(self) -> Optimum | None:
        status, found = self._run_lp()
        if status == Status.kUnknown and found and self._takes_rough_answers:
            return found  # It missed HiGHS's tolerances. The loop checks it, and its duals count.
        if status not in (Status.kOptimal, *INFEASIBLE, *STOPPED):
            # A basis that has worn out numerically is the usual cause.
            self.highs.clearSolver()
            status, found = self._run_lp()
        if status in INFEASIBLE:
            return None
        if status in STOPPED:
            raise Stopped
        if status != Status.kOptimal:
            raise self.failure(status)
        return found or Optimum(np.zeros(self.highs.getNumCol()), np.zeros(self.highs.getNumRow()))

    def make_integer(self, columns: Ints) -> None:
        kinds = np.full(len(columns), highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        _accepted(
            self.highs.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds),
            "integers",
        )
        self.set(presolve="on", mip_rel_gap=0.0)
        self.highs.HandleUserInterrupt = True
        step = clock.INTEGER_ENTRY * self.highs.getNumNz()
        self.highs.cbMipInterrupt.subscribe(partial(_interrupt_if_late, self._deadline, step))

    def start_from(self, values: Floats) -> None:
        self.highs.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)

    def solve_integer(
        self, cutoff: float = np.inf, *, held_back: float = 0.0
    ) -> tuple[Floats | None, float]:
        """The best solution found, and a proved bound, which is at most `cutoff`.

        Up to `held_back` seconds are left, so that the answer arrives before the deadline.
        """
        seconds = max(0.9 * self._deadline.remaining, self._deadline.remaining - held_back)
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

    def value_after(self, pivots: int) -> float:
        """The objective's value after at most so many steps of the simplex method."""
        self._run_lp(pivots)
        return float(self.highs.getInfo().objective_function_value)

    def _run_lp(self, most_pivots: int = highspy.kHighsIInf) -> tuple[Status, Optimum | None]:
        deadline, entries = self._deadline, self.highs.getNumNz() + 1
        pivot = clock.PIVOT_ROW * self.highs.getNumRow() + clock.PIVOT_ENTRY * entries
        iteration = clock.INTERIOR_POINT_ENTRY * entries
        work = deadline.allowance if deadline.clock.counts_work else math.inf
        self.set(
            # For an LP, the limit counts all the time that this object has ever run.
            time_limit=self.highs.getRunTime() + deadline.remaining,
            simplex_iteration_limit=int(min(1 + work / pivot, most_pivots)),
            ipm_iteration_limit=int(min(1 + work / iteration, highspy.kHighsIInf)),
        )
        if self._options.get("solver") == "ipm" and entries > MOST_ENTRIES_IN_PROCESS:
            status, values, duals, (pivots, iterations) = self._run_as_program()
        else:
            status, solution = self._run(), self.highs.getSolution()
            pivots, iterations = highs_program.steps(self.highs)
            values = solution.col_value if solution.value_valid else []
            # An integer program has no duals.
            duals = solution.row_dual if solution.dual_valid else [0.0] * self.highs.getNumRow()
        setup = clock.CALL + clock.LP_ENTRY * entries
        self.work = setup + pivots * pivot + iterations * iteration
        deadline.count(self.work)
        found = Optimum(np.array(values), np.array(duals))
        if self._options.get("run_crossover") == "off":
            found.values[found.values < INTERIOR_NOISE] = 0
        return status, found if values else None

    def _run_as_program(self) -> tuple[Status, list[float], list[float], tuple[int, int]]:
        command = [sys.executable, "-P", highs_program.__file__]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        with TemporaryFile() as asked, TemporaryFile() as answered:
            asked.write(highs_program.question(self.highs, self._options))
            asked.seek(0)
            start = partial(
                spawn,
                command,
                env=environment,
                stdin=asked,
                stdout=answered,
                stderr=subprocess.DEVNULL,
            )
            with self._deadline.holding(start, kill) as process:
                wait(process, self._deadline)
            self._deadline.check()
            if process.returncode:
                raise SolverError(f"HiGHS crashed with exit code {process.returncode}")
            answered.seek(0)
            status, values, duals, steps = pickle.load(answered)
        return Status(status), values, duals, steps

    def _run(self) -> Status:
        # HiGHS keeps a scheduler for each calling thread, and refuses a run whose `threads` differs
        # from it. A user's family may use HiGHS in this thread too, so ours lasts for one run.
        with self._deadline.holding(lambda: self.highs, self._cancel_if_late):
            highspy.Highs.resetGlobalScheduler(True)
            self.highs.run()
            highspy.Highs.resetGlobalScheduler(True)
        return self.highs.getModelStatus()

    def _cancel_if_late(self, highs: highspy.Highs) -> None:
        if not self._deadline.remaining:
            highs.cancelSolve()
            # The simplex method reads this in each iteration, which spares it a callback.
            highs.setOptionValue("time_limit", 0.0)

    def failure(self, status: Status) -> SolverError:
        return Inexact(f"HiGHS ended without an optimum: {self.highs.modelStatusToString(status)}")


def _interrupt_if_late(deadline: Deadline, work: float, event: Any) -> None:
    deadline.count(work)
    try:
        deadline.check()
        event.interrupt(False)
    except Stopped:
        event.interrupt()


def _accepted(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS rejected {what}")

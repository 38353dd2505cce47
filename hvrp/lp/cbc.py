"""Solves a PuLP model with the CBC program.

We start CBC ourselves, because `LpProblem.solve` cannot be killed at a deadline, reports a stopped
LP as optimal, reads only eight digits, and breaks on a space in the temporary path.
"""

import os
import re
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from hvrp.lp.backend import Inexact, Optimum
from hvrp.lp.mps import ArrayMps, GrowingMps
from hvrp.lp.processes import kill, spawn
from hvrp.lp.pulp_model import bundled_cbc
from hvrp.model.algebra import Entries
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import SolverError

NO_LIBRARY = 127  # The exit code of a program whose shared libraries are missing.
OTHER_WAYS = "put `cbc` on the PATH (pip install cbcbox), set HVRP_CBC, or use --solver highs"

TIGHT = "-presolve off -primalTolerance 1e-9 -dualTolerance 1e-10"
# CBC's options at each level of `take_more_care`.
CARE = ("", TIGHT, f"{TIGHT} -scaling off")


def cbc_programs() -> list[str]:
    """List the CBC programs to try: that of HVRP_CBC alone, or else PuLP's and the PATH's."""
    chosen = os.environ.get("HVRP_CBC")
    found = map(shutil.which, [chosen] if chosen else [str(bundled_cbc()), "cbc"])
    if programs := [str(Path(each).absolute()) for each in found if each]:
        return programs
    if chosen:
        raise SolverError(f"CBC is missing: HVRP_CBC names {chosen}, which is not a program")
    raise SolverError(f"CBC is missing: {OTHER_WAYS}")


class Cbc:
    """A `Backend`. Each solve starts from the basis of the one before."""

    def __init__(self, deadline: Deadline, *, one_call: bool, built_in_pulp: bool = False) -> None:
        """With `built_in_pulp`, the model is a PuLP problem already, so no second one is made."""
        self.version = "unknown"
        self._programs, self._deadline, self._one_call = cbc_programs(), deadline, one_call
        self._mps = ArrayMps() if built_in_pulp else GrowingMps()
        self._basis: bytes | None = None
        self._care = 0

    def add_columns(
        self, costs: Floats, uppers: Floats, entries: Entries, lowers: Floats | None = None
    ) -> None:
        self._mps.add_columns(costs, uppers, entries, lowers)

    def add_rows(self, senses: Ints, right_sides: Floats, entries: Entries) -> None:
        self._mps.add_rows(senses, right_sides, entries)

    def expect_large(self) -> None:
        """Do nothing, since CBC's barrier method is no help on these LPs."""

    def take_more_care(self) -> bool:
        self._care, self._basis = self._care + 1, None
        return self._care < len(CARE)

    def solve(self) -> Optimum | None:
        with self._deadline.holding(
            lambda: Path(tempfile.mkdtemp(prefix="hvrp-")), _remove
        ) as work:
            try:
                (work / "model.mps").write_text(self._mps.text(), encoding="ascii")
                (work / "final.bas").touch()  # A newer CBC writes only to a file that exists.
                if self._basis is not None:
                    (work / "start.bas").write_bytes(self._basis)
            except OSError as error:
                cause = f"cannot write CBC's input: {error.strerror} (TMPDIR chooses the folder)"
                raise OSError(error.errno, cause, str(work.parent)) from error
            return self._read(work, self._run(work))

    def _run(self, work: Path) -> str:
        # A newer CBC tightens bounds first, which gives it another LP's duals. 2.10 skips these.
        arguments = ["model.mps", "-boundPropLevel", "off", "-singletonBounds", "off"]
        arguments += CARE[self._care].split()
        if self._basis is None:
            arguments += ["-initialSolve"]
        else:
            arguments += ["-presolve", "off", "-basisIn", "start.bas", "-dualSimplex"]
        arguments += ["-solution", "status.txt", "-saveSolution", "solution.bin"]
        if not self._one_call:
            arguments += ["-basisOut", "final.bas"]
        with self._deadline.holding(lambda: self._start(arguments, work), kill) as process:
            log = process.communicate()[0].decode(errors="replace")
        self._deadline.check()
        if process.returncode == NO_LIBRARY and len(self._programs) > 1:
            del self._programs[0]
            return self._run(work)
        if process.returncode:
            code = process.returncode
            how = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"
            raise SolverError(f"CBC crashed with {how}: {_last_words(log)}")
        if version := re.search(r"^(?:Version: (\S+)|CBC v?(\S+(?: \(git:\w+\))?))", log, re.M):
            self.version = version[1] or version[2]
        return log

    def _start(self, arguments: list[str], work: Path) -> "subprocess.Popen[bytes]":
        """Start the first program that can run. PuLP's is for Intel, even on Apple silicon."""
        while True:
            try:
                return _spawn([self._programs[0], *arguments], work)
            except OSError as error:
                if len(self._programs) == 1:
                    cause = f"cannot start CBC ({self._programs[0]}): {error.strerror}"
                    raise SolverError(f"{cause}; {OTHER_WAYS}") from error
                del self._programs[0]

    def _read(self, work: Path, log: str) -> Optimum | None:
        rows, columns = self._mps.shape
        status = _contents(work / "status.txt").decode(errors="replace").partition("\n")[0]
        if status.startswith("Infeasible"):
            return None
        if status and not status.startswith("Optimal"):
            raise Inexact(f"CBC ended without an optimum: {status}")
        # Two integers, the objective, then activities, duals, values and reduced costs.
        saved = _contents(work / "solution.bin")
        if not status or len(saved) != 16 * (1 + rows + columns):
            raise SolverError(
                f"CBC left no whole solution in {work.parent} (is the disk full?): "
                f"{_last_words(log)}"
            )
        basis = _contents(work / "final.bas")
        self._basis = basis if b"ENDATA" in basis else None
        numbers = np.frombuffer(saved, offset=16)
        return Optimum(values=numbers[2 * rows :][:columns], duals=numbers[rows : 2 * rows])


def _spawn(arguments: list[str], work: Path) -> "subprocess.Popen[bytes]":
    return spawn(
        arguments,
        cwd=work,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )


def _remove(work: Path) -> None:
    # Twice, because the thread that was cut short may just be adding its file.
    for _ in range(2):
        shutil.rmtree(work, ignore_errors=True)


def _contents(path: Path) -> bytes:
    return path.read_bytes() if path.exists() else b""


def _last_words(log: str) -> str:
    return " / ".join(log.strip().splitlines()[-2:]) or "it printed nothing"

"""One job of `runs`: starts a solver, and checks all of its answer that can be checked."""

import json
import os
import re
import signal
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hvrp.formats.reader import read_instance
from hvrp.formats.solution_file import read_claims, read_solution, write_solution
from hvrp.formats.vrplib_writer import listed_vehicles, write_exact_instance
from hvrp.pipeline.config.instances import InstanceEntry
from hvrp.pipeline.running.measure import Measured, measure
from hvrp.problem.instance import Instance
from hvrp.problem.results import FORMAT_VERSION, Solution
from hvrp.problem.routes import Route, check
from hvrp.runtime.errors import InputError
from hvrp.runtime.files import checksum, write_text
from hvrp.runtime.program import Exit

Row = dict[str, Any]
THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@dataclass(frozen=True, kw_only=True)
class SolverRun:
    """Runs one solver, and stores a result whatever the solver does: see docs/pipeline.md."""

    result: str
    name: str
    source: str
    options: dict[str, Any]
    command: Sequence[str]
    flags: Sequence[str]
    seed: int
    time_limit: float
    grace: float
    stated_cores: int
    cores: int  # Those that it has, which are fewer on a small machine.

    def run(self) -> None:
        self._solution_file.parent.mkdir(parents=True, exist_ok=True)
        self._solution_file.unlink(missing_ok=True)
        row: Row = {"format_version": FORMAT_VERSION, "cores": self.cores}
        try:
            instance = read_instance(self.source, **self.options)
            with tempfile.TemporaryDirectory(prefix="hvrp-") as folder:
                solve = self._run_command if self.command else self._run_hvrp_solve
                row |= solve(instance, Path(folder))
        except InputError as error:
            row |= {"status": "failed", "reason": str(error)}
        print(f"hvrp: {row['status']}: {row.get('reason') or row.get('cost')}")
        write_text(Path(self.result), json.dumps(row, indent=2, allow_nan=False) + "\n")

    @property
    def _solution_file(self) -> Path:
        return Path(self.result).with_suffix(".sol")

    def _run_hvrp_solve(self, instance: Instance, folder: Path) -> Row:
        from hvrp.api.portfolio import compile_loops
        from hvrp.api.solutions import require_scip

        if "--solver=scip" in self.flags:
            require_scip()  # Fail the job: a stored failure would outlast installing SCIP.
        compile_loops()  # Or the first run on a machine would be timed with it.
        stored = folder / "result.json"
        entry = InstanceEntry("", self.name, self.source, self.options)
        limits = [f"--time-limit={self.time_limit}", f"--workers={self.cores}"]
        flags = [*self.flags, *limits, f"--seed={self.seed}", f"--result={stored}"]
        measured = self._measure([sys.executable, "-m", "hvrp", "solve", *flags, *entry.arguments])
        row: Row = {}
        if stored.exists():
            found = Solution.load(stored)
            keys = ("status", "lower_bound", "root_bound", "nodes", "bound_from", "computed_from")
            row = {key: getattr(found, key) for key in (*keys, "cuts", "notes")}
            row |= self._checked(instance, found.routes) if found.routes else {}
        usual = (Exit.DONE, Exit.NO, Exit.STOPPED) if stored.exists() else ()
        return row | self._ending(measured, usual)

    def _run_command(self, instance: Instance, folder: Path) -> Row:
        given, answer = folder / "instance.vrp", folder / "solution.sol"
        write_exact_instance(given, replace(instance, name=self.name))
        written = read_instance(given)
        values = {"instance": given, "solution": answer, "seconds": f"{self.time_limit:g}"}
        values |= {"seed": self.seed, "cores": self.cores, "python": sys.executable}
        placeholder = re.compile(rf"\{{({'|'.join(values)})\}}")
        command = [placeholder.sub(lambda m: str(values[m[1]]), each) for each in self.command]
        named = {name for each in self.command[1:] for name in (each, each.partition("=")[2])}
        files = {name: content for name in sorted(named) if (content := checksum(name))}
        measured = self._measure(command)
        # A file that has changed is an output of the program, and no part of it.
        files = {name: content for name, content in files.items() if checksum(name) == content}
        row: Row = {"status": "no solution", "reason": "it wrote no routes"}
        if answer.is_file() and answer.stat().st_size:
            try:
                claims, has_routes = read_claims(answer)
                row |= claims | {"bound_from": "stated" if "lower_bound" in claims else None}
                if has_routes:
                    routes = _in_our_types(answer, written, instance)
                    row |= {"status": "feasible", "reason": None} | self._checked(instance, routes)
            except InputError as error:
                row = {"status": "invalid", "reason": str(error).replace(f"{folder}/", "")}
            if "cost" not in row:
                self._solution_file.write_bytes(answer.read_bytes())
        return row | self._ending(measured, [0]) | {"computed_from": {"files": files}}

    def _measure(self, command: list[str]) -> Measured:
        environment = os.environ | dict.fromkeys(
            THREAD_LIMITS, str(self.cores if self.command else 1)
        )
        try:
            return measure(command, self.time_limit + self.grace, environment)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(f"cannot start {command[0]}: {cause}") from error

    def _checked(self, instance: Instance, routes: Sequence[Route]) -> Row:
        checked = check(instance, routes)
        if not checked.feasible:
            told, others = checked.violations[:3], checked.violations[3:]
            more = f"; and {len(others)} more" if others else ""
            return {"status": "invalid", "reason": "; ".join(told) + more}
        write_solution(self._solution_file, instance, routes)
        return {"cost": checked.cost}

    def _ending(self, measured: Measured, usual: Sequence[int]) -> Row:
        """The measurements, and a status that replaces the others if the program ended badly."""
        row, code = measured._asdict(), measured.exit_code
        if code is None:
            reason = f"it was ended {self.grace:g} s after its time limit"
            return row | {"status": "overran", "reason": reason}
        if code in usual:
            return row
        how = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"
        return row | {"status": "failed", "reason": f"it ended with {how}"}


def _in_our_types(answer: Path, written: Instance, instance: Instance) -> list[Route]:
    """Read a program's routes, and renumber their types from `written` to `instance`."""
    found, listed = read_solution(answer, written), list(written.vehicles or ())
    types = [route.vehicle_type for route in found.routes]
    if found.types_from != "the file" and all(r.customers for r in found.routes):
        # Routes that are just numbered 1, 2, 3 say nothing about their vehicles.
        with suppress(InputError):
            if types == listed[: len(types)]:
                found = read_solution(answer, replace(written, vehicles=None))
    spare: dict[int, list[int]] = {}
    for theirs, ours in zip(listed, listed_vehicles(instance), strict=False):
        spare.setdefault(theirs, []).append(ours)
    routes = []
    for route in (route for route in found.routes if route.customers):
        left = spare.get(route.vehicle_type, [route.vehicle_type])
        routes.append(Route(left.pop(0) if len(left) > 1 else left[0], route.customers))
    return routes


def run(workers: str, order: str) -> int:
    SolverRun(**json.loads(order), cores=int(workers.removeprefix("--workers="))).run()
    return Exit.DONE

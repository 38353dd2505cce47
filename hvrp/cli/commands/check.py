"""Check a solution's feasibility, and compute its cost."""

import math
from argparse import ArgumentParser, Namespace
from pathlib import Path

import hvrp
from hvrp.cli import options as shared
from hvrp.cli import reading, route_files, text
from hvrp.formats.solution_file import SolutionFile
from hvrp.problem.distances import ROUNDINGS
from hvrp.runtime.program import Exit

EXAMPLE = "golden03 golden03.sol"


def add_arguments(parser: ArgumentParser) -> None:
    reading.add_arguments(parser)
    parser.add_argument(
        "solution", type=Path, metavar="SOLUTION", help="a .sol file, or the .csv of solve"
    )
    route_files.add_arguments(parser)
    shared.add_json(parser)


def run(options: Namespace) -> int:
    instance = reading.read(options)
    route_files.check_possible(options, instance)
    stored = hvrp.read_solution(options.solution, instance)
    verdict = hvrp.check(instance, stored.routes)
    notes = [*instance.notes, *_about_stated_cost(options, instance, stored, verdict)]
    facts = {
        "instance": instance.name,
        "feasible": verdict.feasible,
        "cost": verdict.cost if verdict.cost < math.inf else None,
        "violations": verdict.violations,
        "stated_cost": stored.stated_cost,
        "types_from": stored.types_from,
        **{name: getattr(instance, name) for name in ("variant", "rounding", "distance_scale")},
        "notes": notes,
    }
    text.deliver(
        text.as_json(facts) if options.json else _as_text(instance, stored, verdict, notes),
        route_files.writers(options, instance, stored.routes) if verdict.feasible else (),
    )
    if not verdict.feasible and (options.output or options.plot):
        text.remark("no file was written, since the solution is infeasible")
    return Exit.DONE if verdict.feasible else Exit.NO


def _about_stated_cost(
    options: Namespace, instance: hvrp.Instance, stored: SolutionFile, checked: hvrp.Check
) -> list[str]:
    """Return a note if the file states another cost, with any rounding that explains it."""

    def is_stated(cost: float) -> bool:
        return stated is None or math.isclose(stated, cost, rel_tol=1e-6, abs_tol=0.0051)

    stated = stored.stated_cost
    if is_stated(checked.cost):
        return []
    note = f"the file states another cost, {stated:.12g}"
    # A pipe cannot be read again.
    if all(file.is_file() or not file.exists() for file in reading.files(options)):
        for rounding in ROUNDINGS:
            if rounding != instance.rounding and is_stated(
                hvrp.check(reading.read(options, rounding), stored.routes).cost
            ):
                return [f"{note}; --rounding {rounding} gives the stated cost"]
    return [note]


def _as_text(
    instance: hvrp.Instance, stored: SolutionFile, checked: hvrp.Check, notes: list[str]
) -> str:
    used = sum(bool(route.customers) for route in stored.routes)
    return text.fields(
        ("instance", f"{instance.name} ({text.conventions(instance)})"),
        ("solution", "feasible" if checked.feasible else "infeasible"),
        ("routes", f"{used}, with vehicle types from {stored.types_from}"),
        ("cost", f"{checked.cost:.2f}" if checked.cost < math.inf else None),
        *text.noted(notes),
        *(("violation", violation) for violation in checked.violations),
    )

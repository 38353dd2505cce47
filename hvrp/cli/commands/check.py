"""Check a solution's feasibility, and compute its cost."""

import math
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

import hvrp
from hvrp.cli import options as shared
from hvrp.cli import reading, text
from hvrp.formats.solution_file import SolutionFile
from hvrp.runtime.program import Exit

EXAMPLE = "golden03 golden03.sol"


def add_arguments(parser: ArgumentParser) -> None:
    reading.add_arguments(parser)
    parser.add_argument("solution", type=Path, metavar="SOLUTION", help="a VRPLIB .sol file")
    shared.add_json(parser)


def run(options: Namespace) -> int:
    instance = reading.read(options)
    stored = hvrp.read_solution(options.solution, instance)
    verdict = hvrp.check(instance, stored.routes)
    facts = {
        "instance": instance.name,
        "feasible": verdict.feasible,
        **asdict(verdict),
        "stated_cost": stored.stated_cost,
        "types_from": stored.types_from,
        **{name: getattr(instance, name) for name in ("variant", "rounding", "distance_scale")},
    }
    print(text.as_json(facts) if options.json else _as_text(instance, stored, verdict))
    return Exit.DONE if verdict.feasible else Exit.NO


def _as_text(instance: hvrp.Instance, stored: SolutionFile, checked: hvrp.Check) -> str:
    stated = stored.stated_cost
    differs = stated is not None and not math.isclose(
        stated, checked.cost, rel_tol=1e-6, abs_tol=0.0051
    )
    used = sum(bool(route.customers) for route in stored.routes)
    return text.fields(
        ("instance", f"{instance.name} ({text.conventions(instance)})"),
        ("solution", "feasible" if checked.feasible else "infeasible"),
        ("routes", f"{used}, with vehicle types from {stored.types_from}"),
        ("cost", f"{checked.cost:.2f}"),
        ("note", f"the file states another cost, {stated:.12g}" if differs else None),
        *(("violation", violation) for violation in checked.violations),
    )

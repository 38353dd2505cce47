"""Tabulate one instance's bounds by formulation and stage."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import asdict

import hvrp
from hvrp.api.bounds import advice, is_suspect, usable_formulations
from hvrp.cli import options as shared
from hvrp.cli import reading, text
from hvrp.cli.progress import counted
from hvrp.model.catalogue import STAGES
from hvrp.model.family import FORMULATIONS
from hvrp.problem.results import exceeds
from hvrp.runtime.program import Exit

EXAMPLE = "golden03 --formulations 5 6"


def add_arguments(parser: ArgumentParser) -> None:
    reading.add_arguments(parser)
    add = parser.add_argument
    add("--formulations", type=int, nargs="+", choices=FORMULATIONS, help="(default: all that fit)")
    add("--stages", nargs="+", default=list(STAGES), metavar="NAME", help="(default: all)")
    shared.add_families(parser)
    shared.add_solver(parser)
    shared.add_json(parser)


def run(options: Namespace) -> int:
    instance = reading.read(options)
    formulations = options.formulations or usable_formulations(instance)
    families = shared.chosen_families(options, formulations)
    for line in advice(instance, options.solver):
        text.remark(f"hvrp: {line}")
    solving = hvrp.compare(
        instance,
        formulations,
        options.stages,
        families=families,
        solver=options.solver,
        time_limit=options.time_limit,
    )
    with shared.prints_to_stderr():
        results = list(counted(solving, len(formulations) * len(options.stages)))
    if options.json:
        print(json.dumps(list(map(asdict, results)), indent=2))
    else:
        print(_as_text(results))
        for family in families:
            taking = ", ".join(f"HVRP{n}" for n in formulations if n in family.formulations)
            print(f"with {family.label} added to every stage of {taking}")
        doubts = (result.notes[-1] for result in results if is_suspect(result))
        for note in dict.fromkeys((*instance.notes, *doubts)):
            print(f"note: {note}")
    return max(text.EXIT_OF_STATUS.get(result.status, Exit.DONE) for result in results)


def _as_text(results: Sequence[hvrp.Bound]) -> str:
    def cell(result: hvrp.Bound) -> str:
        if result.status != "optimal":
            return result.status
        if exceeds(result.lower_bound, result.upper_bound):
            return f"{result.lower_bound:.2f} (above UB)"
        return f"{result.lower_bound:.2f}" + ("" if result.gap is None else f" ({result.gap:.2f})")

    cells = {(result.stage, result.formulation): cell(result) for result in results}
    stages, numbers = (list(dict.fromkeys(keys)) for keys in zip(*cells, strict=True))
    rows = [(stage, *(cells[stage, number] for number in numbers)) for stage in stages]
    first = results[0]
    gaps = "" if first.upper_bound is None else f" (gaps to {first.upper_bound:.12g} in %)"
    table = text.table(("stage", *(f"HVRP{number}" for number in numbers)), rows)
    return f"{first.instance} ({text.conventions(first)}): lower bounds{gaps}\n\n{table}"

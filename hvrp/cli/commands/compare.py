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
from hvrp.lp.user_model import probed
from hvrp.model.catalogue import STAGES
from hvrp.model.formulation import PAPERS, Formulation, title_of, titles, without_y
from hvrp.model.user_file import load_files
from hvrp.problem.preprocess import preprocess
from hvrp.problem.results import exceeds
from hvrp.runtime.program import Exit

EXAMPLE = "golden03 --formulations 5 6"


def add_arguments(parser: ArgumentParser) -> None:
    reading.add_arguments(parser)
    add = parser.add_argument
    add("--formulations", nargs="+", metavar="NAME", help=f"{shared.FORMULATION} (default: all)")
    add("--stages", nargs="+", default=list(STAGES), metavar="NAME", help="(default: all)")
    shared.add_families(parser)
    shared.add_solver(parser)
    shared.add_json(parser)


def run(options: Namespace) -> int:
    instance = reading.read(options)
    own = load_files(options.families_from)
    usual = [*map(str, usable_formulations(instance)), *(each.name for each in own.formulations)]
    with shared.prints_to_stderr():
        formulations = [
            probed(shared.named_formulation(name, own.formulations), options.time_limit)
            for name in options.formulations or usual
        ]
    families = shared.chosen_families(options, own, formulations)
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
    wanted = formulations if options.formulations else [*PAPERS.values(), *formulations]
    omissions = list(dict.fromkeys(_omissions(instance, wanted, options.stages)))
    if not results:
        raise hvrp.InputError("; ".join(omissions))
    if options.json:
        for line in omissions:
            text.remark(f"note: {line}")
        print(json.dumps(list(map(asdict, results)), indent=2))
    else:
        print(_as_text(results, formulations))
        for family in families:
            taking = titles(each.key for each in formulations if family.fits(each))
            print(f"with {family.label} added to every stage of {taking}")
        doubts = (result.notes[-1] for result in results if is_suspect(result))
        for note in dict.fromkeys((*instance.notes, *omissions, *doubts)):
            print(f"note: {note}")
    return max(text.EXIT_OF_STATUS.get(result.status, Exit.DONE) for result in results)


def _omissions(
    instance: hvrp.Instance, formulations: Sequence[Formulation], stages: Sequence[str]
) -> list[str]:
    """Return the reasons why a formulation is left out, or has a dash."""
    problem = preprocess(instance)
    return [
        each.refusal(problem.features) or without_y(each.title)
        for each in formulations
        if each.refusal(problem.features) or any(map(each.refuses, stages))
    ]


def _as_text(results: Sequence[hvrp.Bound], formulations: Sequence[Formulation]) -> str:
    def cell(result: hvrp.Bound) -> str:
        if result.status != "optimal":
            return result.status
        if exceeds(result.lower_bound, result.upper_bound):
            return f"{result.lower_bound:.2f} (above UB)"
        return f"{result.lower_bound:.2f}" + ("" if result.gap is None else f" ({result.gap:.2f})")

    cells = {(result.stage, result.formulation): cell(result) for result in results}
    keys = list(dict.fromkeys(each.key for each in formulations))
    stages = dict.fromkeys(result.stage for result in results)
    rows = [(stage, *(cells.get((stage, key), "-") for key in keys)) for stage in stages]
    if any(each.build for each in formulations):
        firsts = {result.formulation: result for result in reversed(results)}
        for size in ("rows", "columns"):
            counts = (getattr(firsts.get(key), size, None) for key in keys)
            name = f"{size} at {results[0].stage}"
            rows.append((name, *("-" if each is None else f"{each:,}" for each in counts)))
    first = results[0]
    gaps = "" if first.upper_bound is None else f" (gaps to {first.upper_bound:.12g} in %)"
    table = text.table(("stage", *map(title_of, keys)), rows)
    return f"{first.instance} ({text.conventions(first)}): lower bounds{gaps}\n\n{table}"

"""Judge families of inequalities and formulations: are they valid, new and strong?"""

from __future__ import annotations

import math
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import hvrp
from hvrp.cli import examples, text
from hvrp.cli import options as shared
from hvrp.model import catalogue
from hvrp.model.user_file import load_files
from hvrp.runtime.program import Exit

if TYPE_CHECKING:
    from hvrp.workbench.verdicts import Example, FormulationValidation, Validation, Verdict

EXAMPLE = "examples/study/families.py --stage subtour"
UNDECIDED = "undecided"
ADVICE = """If it is not meant for such an instance, say so with cannot_take. If it leaves out
solutions on purpose, such as dearer orders of a route, return no y, to check optima alone."""


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "targets",
        nargs="+",
        metavar="FILE.py|NAME",
        help="a Python file, which is run, or a family or formulation, as in 29 or mine:2,3,4; "
        "if any of the files' is named, the others are left out",
    )
    add(
        "--stage",
        default="base",
        metavar="NAME",
        help="a family is new if this stage does not imply it (default: %(default)s)",
    )
    shared.add_json(parser)


def run(options: Namespace) -> int:
    files = [each for each in options.targets if _is_file(each)]
    names = [each for each in options.targets if each not in files]
    own = load_files(files)
    by_name = {each.name.lower(): each for each in own.formulations}
    formulations = [by_name[name.lower()] for name in names if name.lower() in by_name]
    families = [catalogue.family(n, own.families) for n in names if n.lower() not in by_name]
    if not formulations and not any(each.source for each in families):
        families, formulations = [*families, *own.families], own.formulations
    results: dict[str, list[Any]] = {"families": [], "formulations": []}
    for place, each in enumerate([*families, *formulations]):
        is_family = place < len(families)
        with shared.prints_to_stderr():
            result: Any = hvrp.validate(each, options.stage)  # type: ignore[call-overload]
        results["families" if is_family else "formulations"].append(result)
        if not options.json:
            paragraphs = _paragraphs(result) if is_family else _on_formulation(result)
            print("\n" * bool(place) + "\n\n".join(paragraphs), flush=True)
    if options.json:
        as_fields = partial(asdict, dict_factory=_fields)
        print(text.as_json({kind: list(map(as_fields, each)) for kind, each in results.items()}))
    return Exit.DONE if all(r.passed for each in results.values() for r in each) else Exit.NO


def _fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return the fields as a dict, with null for a forbidden arc, as JSON has no infinity."""
    fields = dict(pairs)
    if matrix := fields.get("distances"):
        fields["distances"] = [[None if d == math.inf else d for d in row] for row in matrix]
    return fields


def _is_file(target: str) -> bool:
    return target.lower().endswith(".py") or Path(target).name != target


def _paragraphs(result: Validation) -> Iterator[str]:
    verdicts = result.formulations
    yield _headline(result)
    yield text.table(
        ("", "valid", "instances", "solutions", "rows", "new", "facets", "mean dimension"),
        map(_table_row, verdicts),
    )
    if example := result.counterexample:
        yield _example(f"The smallest counterexample found, on HVRP{example.formulation}", example)
        return
    for cause in dict.fromkeys(each.untested for each in verdicts if each.untested):
        yield f"Not tested: {cause}."
    # The strongest formulation's point says the most.
    if example := next((each.cut_off for each in reversed(verdicts) if each.cut_off), None):
        title = f"A point of the LP of HVRP{example.formulation} at {result.stage} that it cuts off"
        yield _example(title, example)
    broken = {p.promise: p for each in reversed(verdicts) for p in each.broken_promises}
    for promise in broken.values():
        title = textwrap.fill(f"Broken promise ({promise.promise}): {promise.cause}", 100)
        example = promise.example
        yield _example(f"{title}. On HVRP{example.formulation}", example) if example else title
    for cause in [each.fault_on_larger_sets for each in verdicts if each.fault_on_larger_sets][:1]:
        advice = f"`hvrp validate {result.name}:any` shows more"
        yield textwrap.fill(
            f"NOT VALID for other sizes, so do not search it: {cause}. {advice}.", 100
        )
    if result.valid_for_any_size:
        yield "What a search for sets of any size would add was valid too."
    if result.valid:
        most = max(each.tried.most_customers for each in verdicts)
        sampled = max(each.tried.sampled for each in verdicts)
        yield (
            f"No solution breaks a row, on instances of up to {most} customers. Of {sampled} large "
            "instances only a sample\nof the solutions was tried, which is not counted above. "
            "This is evidence, and no proof."
        )


def _headline(result: Validation) -> str:
    sizes = "" if not result.sizes else f" (sets of {', '.join(map(str, result.sizes))})"
    if not result.valid:
        return f"{result.name}{sizes}: {'NOT VALID' if result.valid is False else 'NOT TESTED'}"
    new = ", ".join(f"HVRP{v.formulation}" for v in result.formulations if v.implied is False)
    novelty = f"new in {new}" if new else "implied" if result.implied else f"novelty {UNDECIDED}"
    warning = "" if result.promises_kept else ", but a PROMISE IS BROKEN"
    return (
        f"{result.name}{sizes}: valid on all that was tried, {novelty} at {result.stage}{warning}"
    )


def _table_row(verdict: Verdict) -> tuple[str, ...]:
    tried, strength = verdict.tried, verdict.strength
    return (
        f"HVRP{verdict.formulation}",
        {True: "yes", False: "NO", None: UNDECIDED}[verdict.valid],
        *(f"{count:,}" for count in (tried.instances, tried.solutions, tried.rows)),
        {True: "no", False: "yes", None: UNDECIDED}[verdict.implied] if verdict.valid else "-",
        f"{strength.facets} of {strength.rows}" if strength else "-",
        f"{strength.mean_dimension} of {strength.mean_hull_dimension}" if strength else "-",
    )


def _example(title: str, example: Example) -> str:
    sides = f"left {example.left:.10g}, right {example.right:.10g}"
    return examples.example(
        title,
        examples.instance_lines(example, with_distances=bool(example.routes)),
        examples.route_lines(example.routes),
        examples.point_lines(example.point),
        [("row", example.row), ("for", example.where), ("sides", sides)],
    )


def _on_formulation(result: FormulationValidation) -> Iterator[str]:
    if fault := result.counterexample:
        what = (
            "a point that is no solution, or is too cheap"
            if fault.kind == "admits"
            else "a solution"
        )
        yield f"{result.name}: NOT VALID, it {fault.kind} {what}"
        arcs = (f"y[{i},{j},{k}]={value:g}" for i, j, k, value in fault.arcs)
        yield examples.example(
            "The smallest counterexample found",
            examples.instance_lines(fault, with_distances=True, with_costs=bool(fault.routes)),
            examples.route_lines(fault.routes),
            [("y", ", ".join(arcs))],
            examples.point_lines(fault.point),
            [("fault", fault.cause)],
        )
        yield ADVICE
        return
    if not result.valid:
        yield f"{result.name}: NOT TESTED, since no instance was done in time"
        return
    yield f"{result.name}: valid on all that was tried"
    rows = ((f"HVRP{c.formulation}", c.above, c.equal, c.below) for c in result.comparisons)
    yield text.table((f"its LP bound at {result.stage}, to", "above", "equal", "below"), rows)
    # It says most to be above the strongest formulation, and below the weakest.
    above = [(c.formulation, c.witness_above) for c in reversed(result.comparisons)]
    below = [(c.formulation, c.witness_below) for c in result.comparisons]
    for side, witnesses in (("above", above), ("below", below)):
        for number, witness in [(n, w) for n, w in witnesses if w][:1]:
            yield examples.example(
                f"Its bound is {witness.bound:.6g} here, {side} HVRP{number}'s "
                f"{witness.papers_bound:.6g} (--json has a witness for each)",
                examples.instance_lines(witness, with_distances=True, with_costs=True),
            )
    tried = f"{result.instances} instances of up to {result.most_customers} customers"
    is_short = result.ran_out_of_time or result.ran_out_of_work
    early = " The model is slow to solve, so the other instances were left out." * is_short
    if result.has_y:
        evidence = f"On {tried}, no point was wrong. This is evidence, and no proof."
    else:
        evidence = f"It returns no y, so only its optima were checked, on {tried}. "
        evidence += "This is weaker evidence, and no proof."
    yield textwrap.fill(evidence + early, 100)

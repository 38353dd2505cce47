"""Judge families of inequalities: are they valid, new and strong?"""

from __future__ import annotations

import math
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import hvrp
from hvrp.cli import options as shared
from hvrp.cli import text
from hvrp.runtime.program import Exit

if TYPE_CHECKING:
    from hvrp.workbench.verdicts import Example, Validation, Verdict

EXAMPLE = "examples/study/families.py --stage subtour"
UNDECIDED = "undecided"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "targets",
        nargs="+",
        metavar="FILE.py|FAMILY",
        help="a Python file, which is run, or a family, as in 29 or mine:2,3,4; "
        "if any of the files' families is named, the others are left out",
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
    named, others = shared.named_and_others(names, files)
    results = []
    for family in (*named, *others):
        with shared.prints_to_stderr():
            results.append(hvrp.validate(family, options.stage))
        if not options.json:
            print("\n" * (len(results) > 1) + "\n\n".join(_paragraphs(results[-1])), flush=True)
    if options.json:
        print(text.as_json({"families": [asdict(each, dict_factory=_fields) for each in results]}))
    return Exit.DONE if all(result.passed for result in results) else Exit.NO


def _fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON has no infinity, so a forbidden arc is null."""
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
    if result.valid:
        most = max(each.tried.most_customers for each in verdicts)
        sampled = max(each.tried.sampled for each in verdicts)
        yield (
            f"No solution breaks a row, on instances of up to {most} customers. Of {sampled} large "
            "instances only a sample\nof the solutions was tried, which is not counted above. "
            "This is evidence, and no proof."
        )


def _headline(result: Validation) -> str:
    sizes = "" if result.sizes is None else f" (sets of {', '.join(map(str, result.sizes))})"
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
    lines = list(_instance_lines(example))
    for route in example.routes or ():
        stops = " -> ".join(map(str, (0, *route.customers, 0)))
        lines.append(("route", f"{stops} with type {route.vehicle_type}"))
    lines += [
        ("point", ", ".join(f"{name}={value:.6g}" for name, value in example.point.items())),
        ("row", example.row),
        ("for", example.where),
        ("sides", f"left {example.left:.10g}, right {example.right:.10g}"),
    ]
    wrapped = (
        textwrap.fill(value, 100, initial_indent=f"  {name:<9}", subsequent_indent=" " * 11)
        for name, value in lines
    )
    return "\n".join([f"{title}:", *wrapped])


def _instance_lines(example: Example) -> Iterator[tuple[str, str]]:
    yield "demands", ", ".join(f"q[{i}] = {q}" for i, q in enumerate(example.demands) if i)
    yield "fleet", ", ".join(_vehicle(k, kind) for k, kind in enumerate(example.fleet))
    if any(q == 0 or q % 1 for q in example.demands[1:]):
        loads = [f"q[{i}] = {q}" for i, q in enumerate(example.model_demands) if i]
        loads += [f"Q[{k}] = {Q}" for k, Q in enumerate(example.model_capacities)]
        yield "model", f"{', '.join(loads)}, since its loads are whole and positive"
    if example.lone_customers:
        lone = ", ".join(map(str, example.lone_customers))
        yield "alone", f"{lone}: fits with nobody, and so is not in the model"
    matrix = example.distances
    arcs = {(i, j): d for i, row in enumerate(matrix) for j, d in enumerate(row) if i != j}
    if forbidden := [f"{i} -> {j}" for (i, j), d in arcs.items() if d == math.inf]:
        yield "arcs", f"forbidden: {', '.join(forbidden)}"
    if not example.routes:
        return
    # Shrinking has made all weights and distances 1, unless they matter.
    if (weights := (example.fixed_cost_weight, example.distance_weight)) != (1, 1):
        yield "weights", "{:g} for fixed costs, {:g} for distances".format(*weights)
    if set(arcs.values()) - {1, math.inf}:
        for i, row in enumerate(matrix):
            yield f"d[{i},:]", " ".join(f"{d:g}" for d in row)


def _vehicle(k: int, kind: hvrp.VehicleType) -> str:
    count = "" if kind.count is None else f" (at most {kind.count})"
    costs = f" (fixed cost {kind.fixed_cost:g}, unit cost {kind.unit_cost:g})"
    is_plain = kind.unit_cost == 1 and kind.fixed_cost > 0
    return f"Q[{k}] = {kind.capacity:.16g}{count}{'' if is_plain else costs}"

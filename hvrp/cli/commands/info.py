"""Show what was read, and what preprocessing did."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

import hvrp
from hvrp.cli import options as shared
from hvrp.cli import reading, text
from hvrp.formats import saved
from hvrp.runtime.program import Exit

EXAMPLE = "customers.csv --fleet fleet.csv"
METRICS = {
    "euclidean": "straight lines in a plane",
    "great-circle": "great circles on the globe",
    "matrix": "from a matrix",
}


def add_arguments(parser: ArgumentParser) -> None:
    reading.add_arguments(parser)
    parser.add_argument(
        "--save",
        type=Path,
        metavar="FILE.yaml",
        help="store the files and the answers; that file then stands for the instance",
    )
    shared.add_json(parser)


def run(options: Namespace) -> int:
    summary = hvrp.describe(reading.read(options))
    if options.save:
        saved.save(options.save, reading.entry(options))
    print(text.as_json(asdict(summary)) if options.json else _as_text(summary))
    return Exit.DONE


def _as_text(facts: hvrp.Summary) -> str:
    fleet = [
        (
            f"{k} {facts.type_names[k - 1]}".strip() if facts.type_names else k,
            f"{t.capacity:.12g}",
            f"{t.fixed_cost:.12g}",
            f"{t.unit_cost:.12g}",
            "no limit" if t.count is None else t.count,
        )
        for k, t in enumerate(facts.vehicle_types, start=1)
    ]
    load, length, money = (f" {unit}".rstrip() for unit in asdict(facts.units).values())
    shape = "symmetric" if facts.symmetric else "asymmetric"
    head = text.fields(
        ("instance", f"{facts.name} ({text.conventions(facts)})"),
        ("customers", f"{facts.customers}, with total demand {facts.total_demand:.12g}{load}"),
        ("depot", f"node {facts.depot}"),
        ("distances", f"{METRICS[facts.metric]}, {shape}"),
        ("typical leg", f"{facts.typical_leg:.4g}{length}, from a place to its nearest other"),
        ("forbidden", f"{facts.forbidden_arcs:,} of the arcs" if facts.forbidden_arcs else None),
        ("upper bound", facts.upper_bound),
        *text.noted(facts.notes),
    )
    per = f"{money}/{length.strip()}" if length else money
    headers = ("type", _with("capacity", load), _with("fixed cost", money), _with("unit cost", per))
    table = f"{_places(facts, load, length)}\n\n{text.table((*headers, 'count'), fleet)}"
    if facts.columns:
        columns = [
            (c.table, c.header, f"used as {c.role}" if c.role else "ignored") for c in facts.columns
        ]
        table += "\n\n" + text.table(("table", "column", "reading"), columns, last="left")
    steps = "\n".join(f"  {step}" for step in facts.preprocessing or ["nothing to do"])
    left = f"{len(facts.model_nodes) - 1} customers; types {', '.join(map(str, facts.model_types))}"
    return f"{head}\n\n{table}\n\npreprocessing:\n{steps}\nthe model has {left}"


def _places(facts: hvrp.Summary, load: str, length: str) -> str:
    has_points = facts.first_places[0].coordinates is not None
    axes = ("lon", "lat") if facts.metric == "great-circle" else ("x", "y") * has_points
    rows = [
        (
            place.id,
            *(f"{figure:.12g}" for figure in (*(place.coordinates or ()), place.demand)),
            "forbidden" if place.from_depot is None else f"{place.from_depot:.6g}",
        )
        for place in facts.first_places
    ]
    if more := facts.customers + 1 - len(rows):
        rows.append((f"and {more:,} more", *[""] * (len(axes) + 2)))
    return text.table(("id", *axes, _with("demand", load), _with("from the depot", length)), rows)


def _with(header: str, unit: str) -> str:
    return f"{header} ({unit.strip()})" if unit else header

"""Show what was read, and what preprocessing did."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

import hvrp
from hvrp.cli import options as shared
from hvrp.cli import reading, text
from hvrp.runtime.program import Exit

EXAMPLE = "customers.csv --fleet fleet.csv"


def add_arguments(parser: ArgumentParser) -> None:
    reading.add_arguments(parser)
    shared.add_json(parser)


def run(options: Namespace) -> int:
    summary = hvrp.describe(reading.read(options))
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
    head = text.fields(
        ("instance", f"{facts.name} ({text.conventions(facts)})"),
        ("customers", f"{facts.customers}, with total demand {facts.total_demand:.12g}"),
        ("depot", f"node {facts.depot}"),
        ("distances", "symmetric" if facts.symmetric else "asymmetric"),
        ("forbidden", f"{facts.forbidden_arcs:,} of the arcs" if facts.forbidden_arcs else None),
        ("upper bound", facts.upper_bound),
        *text.noted(facts.notes),
    )
    table = text.table(("type", "capacity", "fixed cost", "unit cost", "count"), fleet)
    if facts.columns:
        columns = [
            (c.table, c.header, f"used as {c.role}" if c.role else "ignored") for c in facts.columns
        ]
        table += "\n\n" + text.table(("table", "column", "reading"), columns, last="left")
    steps = "\n".join(f"  {step}" for step in facts.preprocessing or ["nothing to do"])
    left = f"{len(facts.model_nodes) - 1} customers; types {', '.join(map(str, facts.model_types))}"
    return f"{head}\n\n{table}\n\npreprocessing:\n{steps}\nthe model has {left}"

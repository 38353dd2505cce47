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
            k,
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
        ("upper bound", facts.upper_bound),
    )
    table = text.table(("type", "capacity", "fixed cost", "unit cost", "count"), fleet)
    steps = "\n".join(f"  {step}" for step in facts.preprocessing or ["nothing to do"])
    left = f"{len(facts.model_nodes) - 1} customers; types {', '.join(map(str, facts.model_types))}"
    return f"{head}\n\n{table}\n\npreprocessing:\n{steps}\nthe model has {left}"

"""Find routes, with a lower bound or a proof."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import hvrp
from hvrp.api.solutions import SOLVERS, TIME_LIMIT
from hvrp.cli import options as shared
from hvrp.cli import reading, route_files, text
from hvrp.cli.progress import standings
from hvrp.model.formulation import WITHOUT_LOADS
from hvrp.problem.routes import vehicle_labels
from hvrp.runtime.files import write_text
from hvrp.runtime.program import Exit

EXAMPLE = "golden03 -o golden03.sol --plot golden03.png"
STATUS = {
    "optimal": "optimal",
    "feasible": "feasible; stopped without a proof",
    "stopped": "stopped without routes",
    "infeasible": text.INFEASIBLE,
}


def add_arguments(parser: ArgumentParser) -> None:
    reading.add_arguments(parser)
    add = parser.add_argument
    add(
        "--time-limit",
        type=float,
        metavar="S",
        help=f"a hard limit in seconds (default: {TIME_LIMIT:g}, or none beside a work limit)",
    )
    add(
        "--work-limit",
        type=float,
        metavar="W",
        help="a limit on counted work, roughly in seconds; with --workers 1 the run repeats",
    )
    programs = f"subtour-y, subtour-x, {shared.FORMULATION}"
    shared.add_model(parser, f"solve this integer program instead: {programs}")
    add("--solver", choices=SOLVERS, default="highs", help="for --formulation (default: highs)")
    add("--cut", action="append", metavar="NAME", help="separate only this family; repeatable")
    shared.add_workers(parser)
    add("--seed", type=int, default=0, metavar="N", help="for random choices (default: 0)")
    route_files.add_arguments(parser)
    add("--result", type=Path, metavar="FILE.json", help="store the whole result as JSON")
    shared.add_json(parser)


def run(options: Namespace) -> int:
    instance = reading.read(options)
    route_files.check_possible(options, instance)
    formulation, families = shared.chosen_model(options, WITHOUT_LOADS)
    with standings() as watch, shared.prints_to_stderr():
        result = hvrp.solve(
            instance,
            time_limit=options.time_limit,
            formulation=options.formulation and formulation,
            stage=options.stage,
            families=families,
            work_limit=options.work_limit,
            workers=options.workers,
            watch=watch,
            seed=options.seed,
            solver=options.solver,
            cuts=options.cut,
        )
    result = shared.with_files_read(result)
    writers = route_files.writers(options, instance, result.routes)
    if options.result:
        writers.insert(0, lambda: write_text(options.result, result.to_json()))
    text.deliver(result.to_json().rstrip() if options.json else _as_text(instance, result), writers)
    return text.EXIT_OF_STATUS.get(result.status, Exit.DONE)


def _as_text(instance: hvrp.Instance, result: hvrp.Solution) -> str:
    head = text.fields(
        ("instance", f"{result.instance} ({text.conventions(result)})"),
        ("status", STATUS[result.status]),
        ("cost", None if result.cost is None else f"{result.cost:.2f}"),
        ("lower bound", "none" if result.lower_bound is None else f"{result.lower_bound:.2f}"),
        ("bound from", result.bound_from),
        ("gap", None if result.gap is None else f"{result.gap:.2f} %"),
        (
            "tree",
            result.root_bound and f"root bound {result.root_bound:.2f}, nodes {result.nodes:,}",
        ),
        ("cuts", result.cuts and ", ".join(f"{n:,} of {name}" for name, n in result.cuts.items())),
        ("time", f"{result.wall_seconds:.1f} s"),
        *text.noted(result.notes),
    )
    between = ", " if any(" " in node for node in instance.node_ids) else " "
    has_names = any(instance.type_names or instance.vehicle_names or ())
    rows = [
        (
            vehicle if has_names else route.vehicle_type + 1,
            f"{instance.demands[list(route.customers)].sum():g} / "
            f"{instance.vehicle_types[route.vehicle_type].capacity:g}",
            between.join(instance.node_ids[customer] for customer in route.customers),
        )
        for route, vehicle in zip(
            result.routes, vehicle_labels(instance, result.routes), strict=True
        )
    ]
    headers = ("vehicle" if has_names else "type", "load", "node ids")
    return f"{head}\n\n{text.table(headers, rows, last='left')}" if rows else head

"""Find routes, with a lower bound or a proof."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import hvrp
from hvrp.api.solutions import INTEGER_PROGRAMS, TIME_LIMIT
from hvrp.cli import options as shared
from hvrp.cli import reading, text
from hvrp.cli.progress import ticker
from hvrp.runtime.files import write_text
from hvrp.runtime.program import Exit

EXAMPLE = "golden03 -o golden03.sol --plot golden03.png"
STATUS = {
    "optimal": "optimal",
    "feasible": "feasible; stopped at the time limit without a proof",
    "stopped": "stopped at the time limit without routes",
    "infeasible": text.INFEASIBLE,
}


def add_arguments(parser: ArgumentParser) -> None:
    reading.add_arguments(parser)
    add = parser.add_argument
    add(
        "--time-limit",
        type=float,
        default=TIME_LIMIT,
        metavar="S",
        help="a hard limit (default: %(default)g)",
    )
    add(
        "--formulation",
        choices=INTEGER_PROGRAMS,
        help="solve this integer program with HiGHS instead",
    )
    add("-o", "--output", type=Path, metavar="FILE.sol", help="write the routes in VRPLIB's format")
    add("--result", type=Path, metavar="FILE.json", help="store the whole result as JSON")
    add("--plot", type=Path, metavar="FILE", help="draw the routes: .png, .pdf or .svg")
    shared.add_json(parser)


def run(options: Namespace) -> int:
    instance = reading.read(options)
    if options.plot:
        from hvrp.reporting.plots.routes import check_can_plot, plot_routes

        check_can_plot(instance, options.plot)
    with ticker() as progress:
        result = hvrp.solve(
            instance,
            time_limit=options.time_limit,
            formulation=options.formulation,
            progress=progress,
        )
    print(result.to_json().rstrip() if options.json else _as_text(instance, result))
    if options.result:
        write_text(options.result, result.to_json())
    if result.routes and options.output:
        hvrp.write_solution(options.output, instance, result.routes)
    if result.routes and options.plot:
        plot_routes(instance, result.routes, options.plot)
    return text.EXIT_OF_STATUS.get(result.status, Exit.DONE)


def _as_text(instance: hvrp.Instance, result: hvrp.Solution) -> str:
    head = text.fields(
        ("instance", f"{result.instance} ({text.conventions(result)})"),
        ("status", STATUS[result.status]),
        ("cost", None if result.cost is None else f"{result.cost:.2f}"),
        ("lower bound", "none" if result.lower_bound is None else f"{result.lower_bound:.2f}"),
        ("gap", None if result.gap is None else f"{result.gap:.2f} %"),
        ("time", f"{result.wall_seconds:.1f} s"),
        *(("note", note) for note in result.notes),
    )
    rows = [
        (
            route.vehicle_type + 1,
            f"{instance.demands[list(route.customers)].sum():g} / "
            f"{instance.vehicle_types[route.vehicle_type].capacity:g}",
            " ".join(instance.node_ids[customer] for customer in route.customers),
        )
        for route in result.routes
    ]
    return (
        f"{head}\n\n{text.table(('type', 'load', 'node ids'), rows, last='left')}" if rows else head
    )

"""Compute a proved lower bound."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from pathlib import Path

import hvrp
from hvrp.api.bounds import METHODS, advice, is_suspect
from hvrp.cli import options as shared
from hvrp.cli import reading, route_files, text
from hvrp.cli.progress import ticker
from hvrp.formats.point_file import point_as_csv
from hvrp.model.formulation import title_of
from hvrp.problem.results import exceeds
from hvrp.runtime.files import write_text
from hvrp.runtime.program import Exit

EXAMPLE = "golden13 --formulation 4 --stage subtour"
STATUS = {
    "optimal": "optimal",
    "stopped": "stopped; the bound below is proved, but is not the relaxation's value",
    "infeasible": text.INFEASIBLE,
}


def add_arguments(parser: ArgumentParser) -> None:
    reading.add_arguments(parser)
    shared.add_model(parser)
    shared.add_solver(parser)
    add = parser.add_argument
    add("--literal", action="store_true", help="hand the solver the whole LP in one call")
    add(
        "--method",
        choices=METHODS,
        default="lp",
        help="cuts: sets of any size; routes: column generation; radial: weak, but instant "
        "(default: lp)",
    )
    add(
        "--cut",
        action="append",
        metavar="NAME",
        help="with --method cuts, separate only this family, ours or yours; repeatable",
    )
    shared.add_workers(parser)
    add("--certificate", type=Path, metavar="FILE.json", help="store a proof for hvrp verify")
    add("--point", type=Path, metavar="FILE.csv", help="write the LP's variables that are not 0")
    add("--plot", type=Path, metavar="FILE", help="draw the LP's point: .png, .pdf or .svg")
    add("-o", "--output", type=Path, metavar="FILE", help="also store the result as JSON")
    shared.add_json(parser)


def run(options: Namespace) -> int:
    instance = reading.read(options)
    formulation, families = shared.chosen_model(options)
    route_files.check_possible(options, instance)
    if (options.point or options.plot) and options.method in ("routes", "radial"):
        raise hvrp.InputError("--point and --plot need --method lp or cuts")
    for line in advice(instance, options.solver, options.method):
        text.remark(f"hvrp: {line}")
    with ticker() as progress, shared.prints_to_stderr():
        result = hvrp.bound(
            instance,
            formulation,
            options.stage,
            families=families,
            solver=options.solver,
            literal=options.literal,
            time_limit=options.time_limit,
            method=options.method,
            cuts=options.cut,
            progress=progress,
            certificate=options.certificate,
            workers=options.workers,
        )
    writers = list(_point_writers(options, instance, result))
    result = shared.with_files_read(result)
    if options.output:
        writers.insert(0, lambda: write_text(options.output, result.to_json()))
    text.deliver(result.to_json().rstrip() if options.json else _as_text(result), writers)
    if result.method == "routes" and result.lower_bound is not None:
        return Exit.DONE  # The time limit is this method's usual end.
    return text.EXIT_OF_STATUS.get(result.status, Exit.DONE)


def _point_writers(
    options: Namespace, instance: hvrp.Instance, result: hvrp.Bound
) -> Iterator[Callable[[], object]]:
    point = result.point
    if point is None and (options.point or options.plot):
        text.remark("hvrp: no LP was solved to its optimum, so there is no point to write")
    if point and options.point:
        yield lambda: write_text(options.point, point_as_csv(instance, point.entries()))
    if point and options.plot and not point.letters:
        text.remark("hvrp: the formulation returns no y, so there are no arcs to draw")
    elif point and options.plot:
        from hvrp.reporting.plots.routes import plot_point

        rows = " + ".join((result.stage, *options.family))
        title = f"{title_of(result.formulation)} at {rows}, bound {result.lower_bound:.2f}"
        yield lambda: plot_point(instance, point, title, options.plot)


def _status(result: hvrp.Bound) -> str:
    if exceeds(result.lower_bound, result.upper_bound):
        return "contradictory: the bound is above a known cost; see the note"
    return (
        "infeasible with your rows; see the note" if is_suspect(result) else STATUS[result.status]
    )


def _as_text(result: hvrp.Bound) -> str:
    path = "literal" if result.literal else f"{result.rounds} rounds"
    model = f"{title_of(result.formulation)}, stage {result.stage}, method {result.method}"
    solved = f"{result.solved_rows:,} rows, {result.solved_columns:,} columns ({path})"
    has_gap = result.gap is not None and not exceeds(result.lower_bound, result.upper_bound)
    has_model = result.method != "radial"
    solver = f", {result.solver} {result.solver_version}" if has_model else ""
    return text.fields(
        ("instance", f"{result.instance} ({text.conventions(result)})"),
        ("model", model if has_model else None),
        ("families", (" ".join(result.families) or "none") if has_model else None),
        ("status", _status(result)),
        ("lower bound", "none" if result.lower_bound is None else f"{result.lower_bound:.4f}"),
        ("bound from", result.bound_from),
        ("gap", f"{result.gap:.2f} % to {result.upper_bound:.12g}" if has_gap else None),
        ("size", result.rows and f"{result.rows:,} rows, {result.columns:,} columns"),
        ("solved", solved if has_model else None),
        ("time", f"{result.cpu_seconds:.2f} s CPU{solver}"),
        *text.noted(result.notes),
    )

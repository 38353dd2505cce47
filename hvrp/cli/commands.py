"""One function for each command. Its docstring is the command's help."""

import json
from argparse import Namespace
from dataclasses import asdict
from enum import IntEnum

import hvrp
from hvrp.api.bounds import usable_formulations
from hvrp.api.export import model_file_format
from hvrp.cli import text
from hvrp.cli.progress import counted, ticker
from hvrp.problem.results import FORMAT_VERSION
from hvrp.runtime.files import write_text


class Exit(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    STOPPED = 3
    FAILURE = 4


EXIT_OF_STATUS = {"infeasible": Exit.NO, "stopped": Exit.STOPPED}


def info(options: Namespace) -> int:
    """Show what was read, and what preprocessing did."""
    summary = hvrp.describe(_read(options))
    print(_as_json(asdict(summary)) if options.json else text.summary(summary))
    return Exit.DONE


def bound(options: Namespace) -> int:
    """Compute a proved lower bound."""
    instance = _read(options)
    with ticker() as progress:
        result = hvrp.bound(
            instance,
            options.formulation,
            options.stage,
            families=options.family,
            solver=options.solver,
            literal=options.literal,
            time_limit=options.time_limit,
            method=options.method,
            cuts=options.cut,
            progress=progress,
        )
    # Printed first, so that a file that cannot be written does not lose the result.
    print(result.to_json().rstrip() if options.json else text.bound(result))
    if options.output:
        write_text(options.output, result.to_json())
    if result.method == "routes" and result.lower_bound is not None:
        return Exit.DONE  # The time limit is this method's usual end.
    return EXIT_OF_STATUS.get(result.status, Exit.DONE)


def compare(options: Namespace) -> int:
    """Tabulate one instance's bounds by formulation and stage."""
    instance = _read(options)
    formulations = options.formulations or usable_formulations(instance)
    solving = hvrp.compare(
        instance, formulations, options.stages, solver=options.solver, time_limit=options.time_limit
    )
    results = list(counted(solving, len(formulations) * len(options.stages)))
    print(json.dumps(list(map(asdict, results)), indent=2) if options.json else text.grid(results))
    return max(EXIT_OF_STATUS.get(result.status, Exit.DONE) for result in results)


def export(options: Namespace) -> int:
    """Write the whole model as an LP or MPS file."""
    file_format = model_file_format(options.output, options.format)
    instance = _read(options)
    problem = hvrp.build_problem(
        instance,
        options.formulation,
        options.stage,
        families=options.family,
        integer=options.integer,
    )
    hvrp.write_model(problem, options.output, file_format)
    text.remark(f"wrote {options.output}: {instance.name}, {text.conventions(instance)}")
    return Exit.DONE


def check(options: Namespace) -> int:
    """Check a solution's feasibility, and compute its cost."""
    instance = _read(options)
    stored = hvrp.read_solution(options.solution, instance)
    verdict = hvrp.check(instance, stored.routes)
    facts = {
        "instance": instance.name,
        "feasible": verdict.feasible,
        **asdict(verdict),
        "stated_cost": stored.stated_cost,
        "types_from": stored.types_from,
        **{name: getattr(instance, name) for name in ("variant", "rounding", "distance_scale")},
    }
    print(_as_json(facts) if options.json else text.verdict(instance, stored, verdict))
    return Exit.DONE if verdict.feasible else Exit.NO


def solve(options: Namespace) -> int:
    """Find routes, with a lower bound or a proof."""
    instance = _read(options)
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
    print(result.to_json().rstrip() if options.json else text.solution(instance, result))
    if options.result:
        write_text(options.result, result.to_json())
    if result.routes and options.output:
        hvrp.write_solution(options.output, instance, result.routes)
    if result.routes and options.plot:
        plot_routes(instance, result.routes, options.plot)
    return EXIT_OF_STATUS.get(result.status, Exit.DONE)


def reproduce(options: Namespace) -> int:
    """Run the paper's whole pipeline in a folder."""
    from hvrp.pipeline.launch import launch

    launch(options.folder, options.snakemake)


def _read(options: Namespace) -> hvrp.Instance:
    return hvrp.read_instance(
        options.instance,
        fleet=options.fleet,
        variant=options.variant,
        rounding=options.rounding,
        distance_scale=options.distance_scale,
        decimal=options.decimal,
        upper_bound=options.upper_bound,
        name=options.name,
        fixed_cost_weight=options.fixed_cost_weight,
        distance_weight=options.distance_weight,
    )


def _as_json(facts: dict[str, object]) -> str:
    return json.dumps({"format_version": FORMAT_VERSION, **facts}, indent=2)

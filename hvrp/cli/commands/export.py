"""Write the whole model as an LP or MPS file, or the instance as VRPLIB."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import hvrp
from hvrp.api.export import FILE_FORMATS
from hvrp.cli import options as shared
from hvrp.cli import reading, text
from hvrp.formats.vrplib_writer import cost_scale, write_instance
from hvrp.runtime.program import Exit

EXAMPLE = "golden03 --integer -o golden03.lp"
FORMATS = (*FILE_FORMATS, "vrp")


def add_arguments(parser: ArgumentParser) -> None:
    reading.add_arguments(parser)
    shared.add_model(parser)
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="FILE", help="a .lp, .mps or .vrp file")
    add("--format", choices=FORMATS, help="(default: by the extension)")
    add("--integer", action="store_true", help="the integer program, not its relaxation")


def run(options: Namespace) -> int:
    file_format = options.format or options.output.suffix.lower().lstrip(".")
    if file_format not in FORMATS:
        cause = (
            "end the name in .lp or .mps for the model or .vrp for the instance, or give --format"
        )
        raise hvrp.InputError(f"{options.output}: {cause}")
    instance = reading.read(options)
    notes = list(instance.notes)
    if file_format == "vrp":
        if options.integer or options.family or options.families_from:
            raise hvrp.InputError(
                "a .vrp file holds no model, so it takes no --integer or --family"
            )
        write_instance(options.output, instance)
        if (scale := cost_scale(instance)) > 1:
            notes.append(f"costs are written times {scale}, as PyVRP takes only whole unit costs")
    else:
        formulation, families = shared.chosen_model(options)
        with shared.prints_to_stderr():
            problem = hvrp.build_problem(
                instance, formulation, options.stage, families=families, integer=options.integer
            )
        if formulation.build and not options.stage:
            notes.append("the default stage's rows are added if it has y; --stage base adds none")
        hvrp.write_model(problem, options.output, file_format)
    text.remark(f"wrote {options.output}: {instance.name}, {text.conventions(instance)}")
    for note in notes:
        text.remark(f"note: {note}")
    return Exit.DONE

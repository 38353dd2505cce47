"""Write the whole model as an LP or MPS file."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import hvrp
from hvrp.api.export import FILE_FORMATS, model_file_format
from hvrp.cli import options as shared
from hvrp.cli import reading, text
from hvrp.runtime.program import Exit

EXAMPLE = "golden03 --integer -o golden03.lp"


def add_arguments(parser: ArgumentParser) -> None:
    reading.add_arguments(parser)
    shared.add_model(parser)
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="FILE", help="a .lp or .mps file")
    add("--format", choices=FILE_FORMATS, help="(default: by the extension)")
    add("--integer", action="store_true", help="the integer program, not its relaxation")


def run(options: Namespace) -> int:
    file_format = model_file_format(options.output, options.format)
    instance = reading.read(options)
    problem = hvrp.build_problem(
        instance,
        options.formulation,
        options.stage,
        families=shared.chosen_families(options),
        integer=options.integer,
    )
    hvrp.write_model(problem, options.output, file_format)
    text.remark(f"wrote {options.output}: {instance.name}, {text.conventions(instance)}")
    return Exit.DONE

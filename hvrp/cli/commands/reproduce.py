"""Run the paper's whole pipeline in a folder."""

from argparse import REMAINDER, ArgumentParser, Namespace
from pathlib import Path

EXAMPLE = "study --cores 8 small"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="gets config.yaml, results/ and reports/")
    add(
        "snakemake",
        nargs=REMAINDER,
        metavar="...",
        help="targets and options for Snakemake",
    )


def run(options: Namespace) -> int:
    from hvrp.pipeline.running.launch import launch

    launch(options.folder, options.snakemake)

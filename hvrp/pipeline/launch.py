"""Starts the bundled workflow in a folder of the user's choice."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from hvrp.problem.bundled import ROOT
from hvrp.runtime.files import write_text


def launch(folder: Path, arguments: Sequence[str]) -> NoReturn:
    """Become Snakemake. A config.yaml that is already in the folder is kept."""
    config = folder / "config.yaml"
    if not config.exists():
        write_text(config, (ROOT / "config.yaml").read_text(encoding="utf-8"))
    os.chdir(folder)
    snakefile = str(ROOT / "workflow" / "Snakefile")
    # Of an option given twice the last counts, and an option must end each list of values.
    defaults = ["--cores", "all", "--snakefile", snakefile]
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *defaults, *arguments])

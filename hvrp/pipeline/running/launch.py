"""Starts the bundled workflow in a folder of the user's choice."""

import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NoReturn

from hvrp.formats.yaml_files import load_yaml
from hvrp.problem.bundled import ROOT
from hvrp.runtime.errors import file_error
from hvrp.runtime.files import check_writable, write_text

CONFIG_OPTIONS = ("--configfile", "--configfiles")


def launch(folder: Path, arguments: Sequence[str]) -> NoReturn:
    """Replace this process with Snakemake in `folder`, keeping a config.yaml that is there."""
    arguments = list(_with_located_configs(folder, arguments))
    check_writable(folder)
    config = folder / "config.yaml"
    if not config.exists():
        write_text(config, (ROOT / "config.yaml").read_text(encoding="utf-8"))
    _check_config(config)
    os.chdir(folder)
    snakefile = str(ROOT / "workflow" / "Snakefile")
    # Of an option given twice the last counts, and an option must end each list of values.
    defaults = ["--cores", "all", "--snakefile", snakefile]
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *defaults, *arguments])


def _with_located_configs(folder: Path, arguments: Sequence[str]) -> Iterator[str]:
    is_config = False
    for argument in arguments:
        option, has_value, value = argument.partition("=")
        if option in CONFIG_OPTIONS and has_value:
            is_config, argument = False, f"{option}={_located(folder, value)}"
        elif argument.startswith("-"):
            is_config = argument in CONFIG_OPTIONS
        elif is_config:
            argument = _located(folder, argument)
        yield argument


def _located(folder: Path, name: str) -> str:
    """Return the full path of a config file in `folder`, or else in the working folder."""
    found = [path for path in (folder / name, Path(name)) if path.exists()]
    if not found:
        raise file_error(name, None, f"no such config file, here or in {folder}")
    if not found[0].samefile(found[-1]):
        print(f"hvrp: using {found[0]}; for the other {name}, give its full path", file=sys.stderr)
    _check_config(found[0])
    return str(found[0].absolute())


def _check_config(path: Path) -> None:
    """Refuse a malformed config file, which Snakemake would answer with a traceback."""
    if (path.is_file() or path.is_dir()) and not isinstance(load_yaml(path), dict | None):
        raise file_error(path, None, "a config must consist of lines such as `solver: cbc`")

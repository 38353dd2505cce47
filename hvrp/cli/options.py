"""The options that several commands share."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import AbstractContextManager, redirect_stdout
from dataclasses import replace
from typing import TypeVar

from hvrp.cli.text import remark
from hvrp.lp.solvers import SOLVERS
from hvrp.lp.user_model import probed
from hvrp.model import catalogue
from hvrp.model.catalogue import DEFAULT_FORMULATION, DEFAULT_STAGE, STAGES
from hvrp.model.family import Family
from hvrp.model.formulation import Formulation, find_formulation, titles
from hvrp.model.user_file import Definitions, load_files
from hvrp.problem.results import Record
from hvrp.runtime import user_code
from hvrp.runtime.errors import InputError

Result = TypeVar("Result", bound=Record)
FORMULATION = "1 to 6, a name from --families-from, or FILE.py:NAME"


def add_model(parser: ArgumentParser, formulations: str = f"{FORMULATION} (default: 6)") -> None:
    add = parser.add_argument
    add("--formulation", metavar="NAME", help=formulations)
    add("--stage", metavar="NAME", help=f"{', '.join(STAGES)} (default: {DEFAULT_STAGE})")
    add_families(parser)


def add_families(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--family",
        action="append",
        default=[],
        metavar="NAME",
        help="add a family, as in 23, 28:2,3,4 or 28:any; repeatable",
    )
    add(
        "--families-from",
        action="append",
        default=[],
        metavar="FILE.py",
        help="run this file, for its formulations and its families: those that --family names, "
        "or else all that fit; repeatable",
    )


def chosen_model(
    options: Namespace, others: Sequence[Formulation] = ()
) -> tuple[Formulation, list[Family]]:
    """The formulation and the added families that `add_model`'s options ask for."""
    own = load_files(options.families_from)
    if options.formulation is None and own.formulations and not own.families:
        names = ", ".join(each.name for each in own.formulations)
        raise InputError(f"{', '.join(options.families_from)}: choose a --formulation: {names}")
    name = options.formulation or str(DEFAULT_FORMULATION)
    formulation = named_formulation(name, [*others, *own.formulations])
    return formulation, chosen_families(options, own, [formulation])


def named_formulation(name: str, others: Sequence[Formulation]) -> Formulation:
    """Find a formulation among the paper's and `others`, or in a file for FILE.py:NAME."""
    path, _, name = name.rpartition(":")
    return find_formulation(name, load_files([path]).formulations if path else others)


def chosen_families(
    options: Namespace, own: Definitions, formulations: Sequence[Formulation]
) -> list[Family]:
    """Return the families of --family, and the files' that fit unless one of those is named."""
    named = [catalogue.family(name, own.families) for name in options.family]
    cuts = [catalogue.family(name, own.families) for name in vars(options).get("cut") or ()]
    named += [each.for_any_size() for each in cuts if each.source]
    if not own.families or any(each.source for each in named):
        return named
    with prints_to_stderr():
        formulations = [probed(each, vars(options).get("time_limit")) for each in formulations]
        lacking = [[f.key for f in formulations if not each.fits(f)] for each in own.families]
    fitting = [
        each
        for each, keys in zip(own.families, lacking, strict=True)
        if len(keys) < len(formulations)
    ]
    if not fitting and not any(each.source for each in formulations):
        asked = titles(each.key for each in formulations)
        able = "; ".join(f"{each.name} is for {titles(each.formulations)}" for each in own.families)
        raise InputError(f"{', '.join(options.families_from)}: no family fits {asked}; {able}")
    for each, keys in zip(own.families, lacking, strict=True):
        if keys:
            able = titles(each.formulations)
            remark(f"skipped family {each.name} in {titles(keys)}: it is for {able}")
    return [*named, *fitting]


def with_files_read(result: Result) -> Result:
    """The result, with the checksums of the files that the user's Python has read."""
    files = dict(user_code.files_read)
    return replace(result, computed_from={"files": files}) if files else result


def prints_to_stderr() -> AbstractContextManager[object]:
    """Keeps what a user's code prints out of the result."""
    return redirect_stdout(sys.stderr)


def add_solver(parser: ArgumentParser) -> None:
    parser.add_argument("--solver", choices=SOLVERS, help="(default: cbc for an LP relaxation)")
    parser.add_argument(
        "--time-limit", type=float, metavar="S", help="a hard limit for each bound, in seconds"
    )


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def add_workers(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--workers",
        type=int,
        metavar="N",
        help="cores for the search over routes (default: those available, up to 4)",
    )

"""The options that several commands share."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import AbstractContextManager, redirect_stdout

from hvrp.cli.text import remark
from hvrp.lp.solvers import SOLVERS
from hvrp.model import catalogue
from hvrp.model.catalogue import DEFAULT_FORMULATION, DEFAULT_STAGE, STAGES
from hvrp.model.family import FORMULATIONS, Family
from hvrp.runtime.errors import InputError


def add_model(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--formulation",
        type=int,
        choices=FORMULATIONS,
        default=DEFAULT_FORMULATION,
        help="(default: %(default)s)",
    )
    add(
        "--stage",
        default=DEFAULT_STAGE,
        metavar="NAME",
        help=f"{', '.join(STAGES)} (default: %(default)s)",
    )
    add_families(parser)


def add_families(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--family",
        action="append",
        default=[],
        metavar="NAME",
        help="add a family, as in 23 or 28:2,3,4; repeatable",
    )
    add(
        "--families-from",
        action="append",
        default=[],
        metavar="FILE.py",
        help="run this file and add its families: those that --family names, or else all that "
        "fit; repeatable",
    )


def chosen_families(options: Namespace, formulations: Sequence[int] = ()) -> list[Family]:
    """What `add_families`'s options add to the stage, by default for `--formulation`."""
    formulations = formulations or [options.formulation]
    named, others = named_and_others(options.family, options.families_from)
    fitting = [each for each in others if set(formulations) & set(each.formulations)]
    if others and not fitting:
        asked = _listed(formulations)
        able = "; ".join(f"{each.name} is for {_listed(each.formulations)}" for each in others)
        raise InputError(f"{', '.join(options.families_from)}: no family fits {asked}; {able}")
    for each in others:
        if lacking := [number for number in formulations if number not in each.formulations]:
            remark(
                f"skipped family {each.name} in {_listed(lacking)}: "
                f"it is for {_listed(each.formulations)}"
            )
    return [*named, *fitting]


def named_and_others(
    names: Sequence[str], files: Sequence[str]
) -> tuple[list[Family], list[Family]]:
    """The named families; and those of the files, unless one of them is among the named."""
    own = []
    if files:
        from hvrp.model.family_file import load_files

        own = load_files(files)
    named = [catalogue.family(name, own) for name in names]
    return named, [] if any(each.source for each in named) else own


def prints_to_stderr() -> AbstractContextManager[object]:
    """Keeps what a user's family prints out of the result."""
    return redirect_stdout(sys.stderr)


def _listed(formulations: Sequence[int]) -> str:
    return ", ".join(f"HVRP{number}" for number in formulations)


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

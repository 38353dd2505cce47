"""The options that name an instance and say how to read it, and the questions that come back."""

import re
import shlex
import textwrap
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import hvrp
from hvrp.formats import saved
from hvrp.formats.options import EVERYWHERE, FLEET_ROWS, METRICS, files_among, flag_of, merged
from hvrp.formats.questions import OpenQuestions
from hvrp.problem.distances import ROUNDINGS
from hvrp.problem.instance import VARIANTS

MOST_SHOWN = 60
OUTPUTS = ("output", "point", "plot", "result", "certificate")


def _pair(argument: str) -> tuple[str, str]:
    key, sign, value = argument.partition("=")
    if not sign or not value.strip():
        raise ArgumentTypeError(f"expected two names with = between them, not {argument!r}")
    return key.strip().lower().replace("-", "_"), value


def _scoped(argument: str) -> tuple[str, str]:
    return _pair(argument) if "=" in argument else (EVERYWHERE, argument)


_LIST: dict[str, Any] = {"action": "append"}
_PAIRS = _LIST | {"type": _pair}
# Each option of `read_instance`: what stands for its value, its help, and how it is parsed.
FOR_ALL: dict[str, tuple[str | None, str, dict[str, Any]]] = {
    "variant": (None, "use this part of the fleet's figures (default: all)", {"choices": VARIANTS}),
    "rounding": (None, "of distances (default: the layout's convention)", {"choices": ROUNDINGS}),
    "distance_scale": ("FACTOR", "multiplies distances before rounding", {"type": float}),
    "upper_bound": ("COST", "a known cost, to report a gap against", {"type": float}),
    "name": ("NAME", "the instance's name in the output", {}),
    "fixed_cost_weight": ("W", "multiplies fixed costs (default: 1)", {"type": float}),
    "distance_weight": ("W", "multiplies costs of distance (default: 1)", {"type": float}),
    "encoding": ("[TABLE=]NAME", "such as gbk or cp1251", _LIST | {"type": _scoped}),
}
FOR_TABLES: dict[str, tuple[str | None, str, dict[str, Any]]] = {
    "fleet": ("FILE", "the vehicles for a table of customers", {}),
    "vehicles": (
        "FIGURES",
        "or a type, as in capacity=12,fixed_cost=30,unit_cost=1.2,count=2",
        _LIST,
    ),
    "distances": ("FILE", "a matrix, or rows of from, to and distance", {}),
    "metric": (None, "or how to measure between coordinates", {"choices": METRICS}),
    "depot": ("ID|FILE", "the depot's id, or a table that holds it", {}),
    "depot_at": ("X,Y", "or its coordinates", {}),
    "sheets": ("TABLE=NAME", "as in customers=Monday", _PAIRS),
    "columns": ("ROLE=NAME", "as in demand=Pallets", _PAIRS),
    "ignore_columns": ("[TABLE:]NAME", "go without a column", _LIST),
    "units": ("ROLE=UNIT", "as in demand=t or fixed_cost=1000; a word may stand for ROLE", _PAIRS),
    "decimal": ("[ROLE=]MARK", "point or comma", _LIST | {"type": _scoped}),
    "skip_rows": ("TABLE:ROWS", "leave out a line, or rows as in fleet:State=sold", _LIST),
    "keep_rows": ("TABLE:ROWS", "these are no totals", _LIST),
    "cells": ("TABLE:CELL=TEXT", "as in fleet:D3=2", _PAIRS),
    "fleet_rows": (None, "what a row of the fleet stands for", {"choices": FLEET_ROWS}),
    "headers": ("TABLE=NAMES", "for a table that has none", _PAIRS),
    "transpose": ("TABLE", "its headers run down the first column", _LIST),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("instance", metavar="INSTANCE", help="a file, or golden03 ... golden20")
    # Python takes a value such as -77.1,-12 for a flag, until version 3.13.
    parser._negative_number_matcher = re.compile(r"-\.?[0-9]")
    for title, options in (
        ("reading the instance", FOR_ALL),
        ("reading your own tables (most may be repeated)", FOR_TABLES),
    ):
        group = parser.add_argument_group(title)
        for option, (value, text, how) in options.items():
            group.add_argument(flag_of(option), dest=option, metavar=value, help=text, **how)


def given(options: Namespace) -> dict[str, Any]:
    """The arguments for `read_instance`."""
    found = {}
    for option, (_, _, how) in (FOR_TABLES | FOR_ALL).items():
        if (value := getattr(options, option)) is not None:
            found[option] = dict(value) if how.get("type") in (_pair, _scoped) else value
    return found


def entry(options: Namespace) -> dict[str, Any]:
    """The instance as a configuration would state it."""
    source = options.instance
    stored = saved.load(Path(source)) if saved.is_saved(source) else {"file": source}
    return merged(stored, given(options))


def files(options: Namespace) -> list[Path]:
    """All that the instance is read from."""
    stated = entry(options)
    return [Path(options.instance), *(Path(stated[key]) for key in ("file", *files_among(stated)))]


def read(options: Namespace, rounding: str | None = None) -> hvrp.Instance:
    """The instance that the options name, or the same with another `rounding`.

    It is refused if the command would write over one of its files.
    """
    chosen: dict[str, Any] = given(options) | ({"rounding": rounding} if rounding else {})
    instance = hvrp.read_instance(options.instance, **chosen)
    inputs = [file for file in files(options) if file.exists()]
    for output in filter(None, map(vars(options).get, OUTPUTS)):
        if Path(output).exists() and any(map(Path(output).samefile, inputs)):
            cause = "the output would overwrite this input; choose another name"
            raise hvrp.InputError(f"{output}: {cause}")
    return instance


def questionnaire(error: OpenQuestions, arguments: Sequence[str]) -> str:
    """All the questions, and the command that gives each its first answer."""
    questions, lines = error.questions, []
    for number, question in enumerate(questions[:MOST_SHOWN], start=1):
        lines += ["", f"{number}. {question.heading}"]
        width = max((len(each.flags) for each in question.answers), default=0)
        lines += [
            f"     {each.flags:<{min(width, 44)}}  {each.meaning}" for each in question.answers
        ]
    if len(questions) > MOST_SHOWN:
        lines += ["", f"And {len(questions) - MOST_SHOWN} more."]
    lines += [line for note in error.notes for line in ("", textwrap.fill(f"Note: {note}", 100))]
    flags = dict.fromkeys(each.answers[0].flags for each in questions if each.answers)
    end = arguments.index("--") if "--" in arguments else len(arguments)
    command = ["hvrp", shlex.join(arguments[:end]), *flags, shlex.join(arguments[end:])]
    count = f"{len(questions)} questions" if len(questions) > 1 else "a question"
    return "\n".join(
        [
            f"hvrp: the tables leave {count}. Each flag below is one way to read them.",
            *lines,
            "",
            "With the first answer to each; change what is wrong, and fill in any CAPITALS:",
            "",
            " ".join(filter(None, command)),
        ]
    )

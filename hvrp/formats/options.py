"""The options of `read_instance`, as the command line spells them, and as they add up."""

import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

METRICS = ("euclidean", "great-circle")
FLEET_ROWS = ("vehicles", "types")
EVERYWHERE = "all"  # The key of a decimal mark or an encoding that holds wherever no other does.
# Options that hold many values, each of which is a flag of its own.
SINGULAR = {
    "columns": "column",
    "ignore_columns": "ignore_column",
    "sheets": "sheet",
    "units": "unit",
    "cells": "cell",
    "headers": "header",
    "vehicles": "vehicle",
}
_NAMES = ("columns", "ignore_columns", "sheets", "depot")


def flag_of(option: str) -> str:
    return "--" + SINGULAR.get(option, option).replace("_", "-")


def arguments(options: Mapping[str, Any]) -> list[str]:
    """One argument for each flag, for a program."""
    return [f"{flag_of(option)}={key}{value}" for option, key, value in _values(options)]


def typed(options: Mapping[str, Any]) -> str:
    """The flags as one types them into a shell. Names from a table are always in quotes."""
    flags = []
    for option, key, value in _values(options):
        quoted = shlex.quote(value)
        quoted = f"'{value}'" if option in _NAMES and quoted == value else quoted
        space = "=" if (key + value).startswith("-") else " "
        flags.append(f"{flag_of(option)}{space}{key and shlex.quote(key)}{quoted}")
    return " ".join(flags)


def merged(first: Mapping[str, Any], second: Mapping[str, Any]) -> dict[str, Any]:
    """Lists and mappings add up. Of two single values, the second counts."""
    both = dict(first)
    for option, value in second.items():
        earlier = both.get(option)
        if option in ("decimal", "encoding") and earlier:
            value = by_key(earlier) | by_key(value)
        elif isinstance(earlier, Mapping):
            value = {**earlier, **value}
        elif isinstance(earlier, list) and option not in ("vehicles", "depot_at"):
            value = [*earlier, *value]
        both[option] = value
    for option, rival in (("fleet", "vehicles"), ("depot", "depot_at")):
        if (option in second) != (rival in second):
            both.pop(rival if option in second else option, None)
    return both


def by_key(value: str | Mapping[str, str] | None) -> dict[str, str]:
    return {EVERYWHERE: value} if isinstance(value, str) else dict(value or {})


def names_file(depot: object) -> bool:
    """Whether the option `depot` is a file of its own, and no id."""
    if isinstance(depot, str) and Path(depot).suffix:
        return Path(depot).suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
    return isinstance(depot, Path)


def files_among(options: Mapping[str, Any]) -> list[str]:
    """The options that name further files."""
    found = [option for option in ("fleet", "distances") if option in options]
    return found + ["depot"] * names_file(options.get("depot"))


def _values(options: Mapping[str, Any]) -> Iterator[tuple[str, str, str]]:
    for option, value in options.items():
        if isinstance(value, Mapping):
            yield from ((option, f"{key}=", _text(each)) for key, each in value.items())
        elif isinstance(value, list) and option != "depot_at":
            yield from ((option, "", _text(each)) for each in value)
        else:
            yield option, "", _text(value)


def _text(value: object) -> str:
    if isinstance(value, Mapping):
        return ",".join(f"{key}={each}" for key, each in value.items() if each is not None)
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)

"""The errors that hvrp raises on purpose."""

from collections.abc import Iterable
from typing import Any


class HvrpError(Exception):
    """Base of all our errors. Its text is one line, fit to show to a user."""


class InputError(HvrpError, ValueError):
    """A file, an array or an option is wrong, or asks for something that we do not model.

    Where tables can be read in more than one way, `questions` has a `Question` for each doubt.
    """

    questions: tuple[Any, ...] = ()


class SolverError(HvrpError, RuntimeError):
    """A solver is missing or crashed, or its answer failed our check."""


def file_error(path: object, line: int | None, cause: str) -> InputError:
    return InputError(f"{path}: {cause}" if line is None else f"{path}:{line}: {cause}")


def unknown_name(kind: str, name: object, valid: Iterable[object]) -> InputError:
    return InputError(f"unknown {kind} {name!r}; choose from {', '.join(map(str, valid))}")

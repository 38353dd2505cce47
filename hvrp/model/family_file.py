"""Reads families from a user's Python file, and turns any mistake in it into one line."""

import ast
import re
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from functools import wraps
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from hvrp.model.algebra import Rows
from hvrp.model.catalogue import CONSTRAINTS, FAMILIES
from hvrp.model.family import FORMULATIONS, Family, Source
from hvrp.model.variables import Model
from hvrp.runtime import user_code
from hvrp.runtime.arrays import Ints, distinct_rows
from hvrp.runtime.errors import InputError, file_error


def load_families(path: str | Path) -> list[Family]:
    """Run a Python file, and return every `Family` at its top level.

    Raises
    ------
    InputError
        For any mistake in the file. The families' functions raise it too, when they are called.
    """
    return load_files([path])


def load_files(paths: Iterable[str | Path]) -> list[Family]:
    """The families of several files, whose names must all differ."""
    found: dict[str, Family] = {}
    for path in {Path(path).resolve(): str(path) for path in paths}.values():
        for family, source in _top_level_families(path):
            _check_name(family.name, source, found)
            found[_spelling(family.name)] = guarded(family, source)
    return list(found.values())


def guarded(family: Family, source: Source | None = None) -> Family:
    """The family with its fields checked, and with functions that check what they return."""
    source = source or _place(family.rows) or Source("hvrp.Family", None)
    with _blaming(source, f"family {family.name}: "):
        family = _with_checked_fields(family)

    def guard(function: Callable[..., Any], check: Callable[..., Any]) -> Callable[..., Any]:
        written = _place(function)
        place = written if written and written.path == source.path else source

        @wraps(function)
        def call(m: Model, *arguments: Any) -> Any:
            # A NaN is harmless in the branch that np.where drops, and is caught if it stays.
            with (
                _blaming(place, f"family {family.name} on HVRP{m.formulation}: "),
                np.errstate(all="ignore"),
            ):
                return check(function(m, *arguments), m, *arguments)

        return call

    return replace(
        family,
        rows=guard(family.rows, _checked_rows if family.sizes is None else _checked_set_rows),
        each=family.each and guard(family.each, lambda values, m: list(values)),
        members=family.members and guard(family.members, _checked_members),
        source=source,
    )


def _place(function: object) -> Source | None:
    code = getattr(function, "__code__", None)
    return code and Source(code.co_filename, code.co_firstlineno)


def _top_level_families(path: str) -> list[tuple[Family, Source]]:
    try:
        code = Path(path).read_bytes()
    except OSError as error:
        raise file_error(path, None, f"cannot read: {error.strerror}") from error
    user_code.forget_modules()
    module = ModuleType("hvrp_families_" + _spelling(str(Path(path).resolve())))
    module.__file__ = path
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    # What the file prints must not get into a command's JSON.
    with _blaming(Source(path, None), ""), redirect_stdout(sys.stderr):
        tree = ast.parse(code, path)
        exec(compile(tree, path, "exec", dont_inherit=True), vars(module))
    lines = dict(_assignments(tree))
    found = {
        id(value): (value, Source(path, lines.get(name)))
        for name, value in vars(module).items()
        if isinstance(value, Family)
    }
    if not found:
        cause = 'no hvrp.Family at the top level; add one, as in mine = hvrp.Family("mine", rows)'
        raise file_error(path, None, cause)
    return list(found.values())


def _assignments(node: ast.AST) -> Iterator[tuple[str, int]]:
    """The names that are bound outside functions and classes, with their lines."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Name) and isinstance(child.ctx, ast.Store):
            yield child.id, child.lineno
        elif isinstance(child, ast.alias):
            yield child.asname or child.name, child.lineno
        elif not isinstance(child, ast.FunctionDef | ast.ClassDef):
            yield from _assignments(child)


@contextmanager
def _blaming(source: Source, prefix: str) -> Iterator[None]:
    """Report a failure at the last line of the file that ran, or else at `source`."""
    try:
        with user_code.running(source.path):
            yield
    except MemoryError:
        raise
    except (Exception, SystemExit) as error:
        line = source.line
        for frame, number in traceback.walk_tb(error.__traceback__):
            if frame.f_code.co_filename == source.path:
                line = number
        if isinstance(error, SyntaxError) and error.filename == source.path:
            line = error.lineno or None
        raise file_error(source.path, line, prefix + " ".join(_cause(error).split())) from error


def _cause(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, SystemExit):
        return 'it calls exit; keep that under `if __name__ == "__main__":`'
    if (
        isinstance(error, AttributeError)
        and isinstance(error.obj, Model)
        and error.name in Model.__annotations__
    ):
        return (
            f"this formulation has no variable {error.name}; "
            "list those that have it, as in hvrp.Family(..., formulations=[3, 4])"
        )
    text = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{type(error).__name__}: {text}".removesuffix(": ")


def _spelling(name: str) -> str:
    """Names that are alike in this form clash on the command line or in an exported model."""
    return re.sub(r"[^a-z0-9]", "_", name.lower())


def _check_name(name: object, source: Source, earlier: dict[str, Family]) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_.+-]{0,79}", name):
        fault = "must be a letter and then up to 79 letters, digits or the signs - _ . +"
    elif _spelling(name) in (_spelling(each.name) for each in FAMILIES):
        fault = "is taken by a family of the paper"
    elif first := earlier.get(_spelling(name)):
        fault = f"is taken by {first.name!r} at {first.source}"
    else:
        return
    raise file_error(*source, f"the family name {name!r} {fault}")


def _with_checked_fields(family: Family) -> Family:
    for field in ("rows", "each", "members"):
        function = getattr(family, field)
        if not callable(function) and (function is not None or field == "rows"):
            raise InputError(f"{field} must be a function, not {type(function).__name__}")
    formulations = _whole_numbers(family.formulations)
    if not formulations or not set(formulations) <= set(FORMULATIONS):
        raise InputError(f"formulations must list some of 1 to 6, not {family.formulations!r}")
    sizes = None if family.sizes is None else _whole_numbers(family.sizes)
    if sizes is not None and (not sizes or sizes[0] < 1):
        raise InputError(f"sizes must list whole numbers of at least 1, not {family.sizes!r}")
    if sizes is None and (family.members or family.splits):
        raise InputError("members and splits are for a family over sets, which needs sizes")
    replaceable = {
        each.number for each in CONSTRAINTS if set(each.formulations) & set(formulations)
    }
    if family.replaces is not None and family.replaces not in replaceable:
        raise InputError(f"replaces={family.replaces!r} is no constraint of its formulations")
    return replace(family, formulations=formulations, sizes=sizes)


def _whole_numbers(values: object) -> tuple[int, ...]:
    """Sorted and distinct; none if `values` is not a list of whole numbers."""
    listed = list(values) if isinstance(values, Iterable) else []
    are_whole = all(isinstance(each, int | np.integer) for each in listed)
    return tuple(sorted(set(map(int, listed)))) if are_whole else ()


def _checked_comparison(rows: object) -> Rows:
    if not isinstance(rows, Rows):
        raise InputError(
            f"the function must return one comparison of expressions, not {type(rows).__name__}"
        )
    if not rows.body.is_finite:
        raise InputError("a coefficient or a right side is NaN or infinite")
    return rows


def _checked_rows(returned: object, *_: object) -> Rows:
    rows = _checked_comparison(returned)
    if not rows.subscripts:
        return rows
    if any(np.shape(key) != (len(rows),) for key in rows.subscripts):
        raise InputError(f"each subscript in .over() needs a value for each of {len(rows)} rows")
    keys = tuple(map(np.asarray, rows.subscripts))
    if len(distinct_rows(np.column_stack(keys))) < len(rows):
        keys = (*keys, np.arange(len(rows)))  # An exported model needs distinct names.
    return rows.over(*keys)


def _checked_set_rows(returned: object, _: Model, sets: Any, *__: object) -> Rows:
    rows = _checked_comparison(returned)
    if len(rows) != len(sets):
        raise InputError(
            f"the function must return one row for each set, not {len(rows)} for {len(sets)}"
        )
    return rows


def _checked_members(returned: Any, m: Model, *_: object) -> Ints:
    listed = list(returned)
    customers = _whole_numbers(listed)
    if listed and not (customers and customers[0] >= 1 and customers[-1] <= m.n):
        raise InputError(f"members must return customers' numbers, from 1 to {m.n}")
    return np.array(customers, dtype=np.int64)

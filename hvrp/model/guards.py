"""Checks a user's families and formulations, and turns any mistake in them into one line."""

import re
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import wraps
from typing import Any

import numpy as np

from hvrp.model.algebra import Rows
from hvrp.model.catalogue import CONSTRAINTS
from hvrp.model.family import Family
from hvrp.model.formulation import (
    FORMULATIONS,
    PAPERS,
    WITHOUT_LOADS,
    Formulation,
    Key,
    Source,
)
from hvrp.model.variables import Model, missing_variable
from hvrp.problem.preprocess import FEATURES
from hvrp.runtime import user_code
from hvrp.runtime.arrays import Ints, distinct_rows
from hvrp.runtime.errors import InputError, file_error, unknown_name


def checked_formulation(
    formulation: Formulation, source: Source | None = None, others: Sequence[Formulation] = ()
) -> Formulation:
    """Check the fields of a user's formulation, and return it with its `source` set."""
    if formulation.source or any(
        formulation is each for each in (*PAPERS.values(), *WITHOUT_LOADS)
    ):
        return formulation
    source = source or place_of(formulation.build, None)
    check_name("formulation", formulation.name, source, [*PAPERS.values(), *WITHOUT_LOADS, *others])
    with blaming(source, f"formulation {formulation.name}: "):
        if not callable(formulation.build):
            raise InputError(f"build must be a function, not {type(formulation.build).__name__}")
        stated = formulation.cannot_take
        features = (stated,) if isinstance(stated, str) else tuple(stated)
        for unknown in (each for each in features if each not in FEATURES):
            raise unknown_name("value of cannot_take", unknown, FEATURES)
    return replace(formulation, cannot_take=features, source=source)


def guarded(family: Family, source: Source | None = None) -> Family:
    """Check the family's fields, and wrap its functions so that their results are checked too."""
    source = source or place_of(family.rows or family.separate, None)
    with blaming(source, f"family {family.name}: "):
        family = _with_checked_fields(family)

    def guard(function: Callable[..., Any], check: Callable[..., Any]) -> Callable[..., Any]:
        place = place_of(function, source)

        @wraps(function)
        def call(first: Any, *arguments: Any) -> Any:
            m = first if isinstance(first, Model) else first.model
            # A NaN is harmless in the branch that np.where drops, and is caught if it stays.
            with (
                blaming(place, f"family {family.name} on {m.definition.title}: "),
                np.errstate(all="ignore"),
            ):
                return check(function(first, *arguments), m, *arguments)

        return call

    return replace(
        family,
        separate=family.separate and guard(family.separate, checked_offer),
        rows=family.rows
        and guard(family.rows, _checked_rows if family.sizes is None else _checked_set_rows),
        each=family.each and guard(family.each, lambda values, m: list(values)),
        members=family.members and guard(family.members, _checked_members),
        source=source,
    )


def place_of(function: object, source: Source | None) -> Source:
    """Return where a function is written, or `source` if that is unknown or in another file."""
    code = getattr(function, "__code__", None)
    if code and (source is None or code.co_filename == source.path):
        return Source(code.co_filename, code.co_firstlineno)
    return source or Source("hvrp", None)


@contextmanager
def blaming(source: Source, prefix: str) -> Iterator[None]:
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
    if letter := missing_variable(error):
        having = [number for number, each in PAPERS.items() if letter in each.variables]
        return (
            f"this formulation has no variable {letter}; "
            f"list those that have it, as in hvrp.Family(..., formulations={having})"
        )
    text = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{type(error).__name__}: {text}".removesuffix(": ")


def spelling(name: str) -> str:
    """Return the form in which two names clash, on the command line or in an exported model."""
    return re.sub(r"[^a-z0-9]", "_", name.lower())


def check_name(
    kind: str, name: object, source: Source, taken: Sequence[Family | Formulation]
) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_.+-]{0,79}", name):
        fault = "must be a letter and then up to 79 letters, digits or the signs - _ . +"
        raise file_error(*source, f"the {kind} name {name!r} {fault}")
    for other in taken:
        if spelling(name) in (spelling(other.name), spelling(other.title)):
            by = f"{other.name!r} at {other.source}" if other.source else f"a {kind} of the paper"
            raise file_error(*source, f"the {kind} name {name!r} is taken by {by}")


def _with_checked_fields(family: Family) -> Family:
    for field in ("rows", "each", "members", "separate"):
        function = getattr(family, field)
        if not callable(function) and (
            function is not None or (field == "rows" and not family.separate)
        ):
            raise InputError(f"{field} must be a function, not {type(function).__name__}")
    formulations = _formulations(family.formulations)
    sizes = None if family.sizes is None else _whole_numbers(family.sizes)
    if sizes is not None and (sizes[0] < 1 if sizes else not family.any_size):
        raise InputError(f"sizes must list whole numbers of at least 1, not {family.sizes!r}")
    if sizes is None and (family.members or family.splits):
        raise InputError("members and splits are for a family over sets, which needs sizes")
    replaceable = {
        each.number for each in CONSTRAINTS if set(each.formulations) & set(formulations)
    }
    if family.replaces is not None and family.replaces not in replaceable:
        raise InputError(f"replaces={family.replaces!r} is no constraint of its formulations")
    return replace(family, formulations=formulations, sizes=sizes)


def _formulations(stated: object) -> tuple[Key, ...]:
    listed = list(stated) if isinstance(stated, Iterable) and not isinstance(stated, str) else []
    keys = [each.key if isinstance(each, Formulation) else each for each in listed]
    names = [each for each in keys if isinstance(each, str) and not each.isdigit()]
    numbers = _whole_numbers(each for each in keys if each not in names)
    if not keys or {*numbers, *names} != set(keys) or not set(numbers) <= set(FORMULATIONS):
        raise InputError(f"formulations must list some of 1 to 6, or names, not {stated!r}")
    return (*numbers, *dict.fromkeys(names))


def _whole_numbers(values: object) -> tuple[int, ...]:
    """Return the values sorted and distinct, or () unless they are a list of whole numbers."""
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


def checked_offer(returned: Any, m: Model, *_: object) -> list[Rows | tuple[int, ...]]:
    """Check what `separate` returned, and return it as a list of rows and of sorted sets."""
    offers: list[Rows | tuple[int, ...]] = []
    for each in () if returned is None else [returned] if isinstance(returned, Rows) else returned:
        if isinstance(each, Rows):
            offers.append(_checked_comparison(each))
        elif isinstance(each, Iterable):
            if isinstance(each, np.ndarray) and each.dtype == bool:
                each = np.flatnonzero(each)
            offers.append(tuple(_checked_members(each, m)))
        else:
            raise InputError(f"separate must return a list of sets or of rows, not of {each!r}")
    return offers


def _checked_members(returned: Any, m: Model, *_: object) -> Ints:
    listed = list(returned)
    customers = _whole_numbers(listed)
    if listed and not (customers and customers[0] >= 1 and customers[-1] <= m.n):
        raise InputError(f"a set must hold customers' numbers, from 1 to {m.n}")
    return np.array(customers, dtype=np.int64)

"""Reads families and formulations from a user's Python files."""

import ast
import sys
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from hvrp.model.catalogue import FAMILIES
from hvrp.model.family import Family
from hvrp.model.formulation import Formulation, Source
from hvrp.model.guards import blaming, check_name, checked_formulation, guarded, spelling
from hvrp.runtime import user_code
from hvrp.runtime.errors import file_error


class Definitions(NamedTuple):
    families: list[Family]
    formulations: list[Formulation]


def load_files(paths: Iterable[str | Path]) -> Definitions:
    """Run Python files, and return every `Family` and `Formulation` at their top level.

    Raises
    ------
    InputError
        For any mistake in a file. Their functions raise it too, when they are called.
    """
    found = Definitions([], [])
    for path in {Path(path).resolve(): str(path) for path in paths}.values():
        for value, source in _top_level(path):
            if isinstance(value, Family):
                check_name("family", value.name, source, [*FAMILIES, *found.families])
                found.families.append(guarded(value, source))
            else:
                found.formulations.append(checked_formulation(value, source, found.formulations))
    return found


def _top_level(path: str) -> list[tuple[Family | Formulation, Source]]:
    try:
        code = Path(path).read_bytes()
    except OSError as error:
        raise file_error(path, None, f"cannot read: {error.strerror}") from error
    user_code.forget_modules()
    module = ModuleType("hvrp_families_" + spelling(str(Path(path).resolve())))
    module.__file__ = path
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    # What the file prints must not get into a command's JSON.
    with blaming(Source(path, None), ""), redirect_stdout(sys.stderr):
        tree = ast.parse(code, path)
        exec(compile(tree, path, "exec", dont_inherit=True), vars(module))
    lines = dict(_assignments(tree))
    found = {
        id(value): (value, Source(path, lines.get(name)))
        for name, value in vars(module).items()
        if isinstance(value, Family | Formulation)
    }
    if not found:
        cause = (
            "no hvrp.Family or hvrp.Formulation at the top level; "
            'add one, as in mine = hvrp.Family("mine", rows)'
        )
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

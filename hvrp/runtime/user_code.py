"""Runs a user's Python: it may import the modules beside it, and we note each file that it reads.

A stored result counts only while those files keep their contents.
"""

import os
import site
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from hvrp.runtime.files import checksum

PACKAGE = Path(__file__).resolve().parents[1]
SYSTEM = ("/dev", "/proc", "/sys", "/etc", "/usr/share")

files_read: dict[str, str] = {}  # Each with its checksum.
_running = threading.local()


@contextmanager
def running(script: str) -> Iterator[None]:
    """Within the block, this thread runs code from the file `script`."""
    _install_hooks()
    before, _running.folder = _folder(), Path(script).parent
    try:
        yield
    finally:
        _running.folder = before


def forget_modules() -> None:
    """Have the user's modules imported anew: they may have changed, or be another folder's."""
    for name, module in list(sys.modules.items()):
        if isinstance(getattr(module, "__dict__", {}).get("__loader__"), _SourceLoader):
            del sys.modules[name]


def _folder() -> Path | None:
    return getattr(_running, "folder", None)


@cache
def _install_hooks() -> None:
    sys.meta_path.insert(sys.meta_path.index(PathFinder), _Finder())
    sys.addaudithook(_note_reading)


@cache
def _installed() -> tuple[Path, ...]:
    libraries = (str(Path(os.__file__).parent), *site.getsitepackages(), site.getusersitepackages())
    return tuple(Path(each).resolve() for each in (*libraries, str(PACKAGE), *SYSTEM))


def _is_users(path: str) -> bool:
    return not any(map(Path(path).resolve().is_relative_to, _installed()))


class _SourceLoader(SourceFileLoader):
    """Python trusts a compiled copy whose date and size fit, so this reads the source each time."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


class _Finder:
    """Looks beside the running file first, as Python does for a script."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if (folder := _folder()) is None or name in sys.stdlib_module_names:
            return None
        spec = PathFinder.find_spec(name, path or [str(folder.absolute()), *sys.path])
        if (
            spec
            and spec.origin
            and type(spec.loader) is SourceFileLoader
            and _is_users(spec.origin)
        ):
            spec.loader = _SourceLoader(name, spec.origin)
        return spec


def _note_reading(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or (folder := _folder()) is None:
        return
    file, _, flags = arguments
    if isinstance(file, int) or flags & (os.O_WRONLY | os.O_RDWR):
        return
    _running.folder = None  # Taking the checksum opens the file too.
    try:
        path = Path(os.fsdecode(file)).absolute()
        if _is_users(str(path)) and (content := checksum(path)):
            # A relative name stays right when the whole study is moved.
            roots = [Path.cwd(), *([] if folder.is_absolute() else [folder.absolute()])]
            is_near = any(map(path.is_relative_to, roots))
            files_read.setdefault(os.path.relpath(path) if is_near else str(path), content)
    finally:
        _running.folder = folder

"""Writes files whole or not at all, and tells them apart by content."""

import hashlib
import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` if the block ends without an error."""
    # A device or a pipe, such as /dev/stdout, is written to and never replaced.
    in_place = path.exists() and not path.is_file()
    target = path if in_place else path.resolve()
    scratch = path if in_place else target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if not in_place:
            with scratch.open("r+b") as written:
                os.fsync(written.fileno())
            scratch.replace(target)
    except OSError as error:
        raise OSError(error.errno, f"cannot write: {error.strerror}", str(path)) from error
    finally:
        if not in_place:
            with suppress(OSError):
                scratch.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def checksum(path: str | Path) -> str | None:
    """The SHA-256 of a file; None if it cannot be read, or is a pipe that reading would empty."""
    try:
        facts = os.stat(path)  # noqa: PTH116
        version = (facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns)
        return _checksum(str(path), version) if stat.S_ISREG(facts.st_mode) else None
    except (OSError, ValueError):
        return None


@cache
def _checksum(path: str, version: object) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def check_writable(folder: Path) -> None:
    """Raise an OSError that names the folder, if it is read-only or its disk is full."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(bytes(8192))
    except OSError as error:
        cause = f"cannot write: {error.strerror}"
        raise OSError(error.errno, cause, str(folder.absolute())) from error

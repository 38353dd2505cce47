"""Writes files whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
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

"""The one place where bytes become numbered lines, and words become numbers."""

import codecs
import math
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

from hvrp.problem.instance import MAX_FIGURE, check_size
from hvrp.runtime.errors import InputError, file_error

MAX_BYTES = 64_000_000
# The literature's files write "no limit on a route's length" as 0 or as this.
NO_LIMIT = 999_999
DECIMAL_MARKS = {"point": ".", "comma": ","}
ENCODINGS = "cp1250, cp1251, cp1254, cp932, cp949, gbk, big5 or the like"
INFINITE = ("inf", "+inf", "infinity", "∞")

NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_COMMENT = re.compile(r"//|#")


class Line(NamedTuple):
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        """The words before any comment."""
        return _COMMENT.split(self.text, maxsplit=1)[0].split()


@dataclass(frozen=True)
class Source:
    """A text with a name for messages."""

    path: str
    text: str
    is_guessed: bool = False  # Whether its encoding is.

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.of(path, read_bytes(path))

    @classmethod
    def of(cls, path: Path, data: bytes, encoding: str | None = None) -> Self:
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
            raise file_error(path, 1, "this is a workbook or an archive; save it as text")
        # Windows' superset of Latin-1 is the last resort.
        known = encoding or evident_encoding(data)
        data = data if known else data.removeprefix(codecs.BOM_UTF8)
        try:
            text = data.decode(known or "cp1252", "strict" if encoding else "replace")
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}; try {ENCODINGS}") from None
        except UnicodeError as error:
            line = 1 + data.count(b"\n", 0, getattr(error, "start", 0))
            raise file_error(path, line, f"this is not {encoding}") from None
        text = text.replace("\ufeff", "").replace("\u2212", "-").rstrip("\x1a")
        source = cls(str(path), text, is_guessed=not known)
        if not source.lines:
            raise file_error(path, 1, "the file is empty")
        return source

    @property
    def notes(self) -> list[str]:
        if not self.is_guessed:
            return []
        word = next((word for word in re.split(r"[\s,;]", self.text) if not word.isascii()), "")
        return [
            f"{Path(self.path).name}: the encoding is not UTF-8, and is guessed to be Western; if "
            f"{word[:20]!r} looks wrong, say --encoding with {ENCODINGS}"
        ]

    @cached_property
    def all_lines(self) -> list[Line]:
        return [Line(*each) for each in enumerate(re.split(r"\r*\n|\r", self.text), start=1)]

    @cached_property
    def lines(self) -> list[Line]:
        """The lines that are not blank."""
        return [line for line in self.all_lines if line.text.strip()]

    @cached_property
    def figures(self) -> list[Line]:
        """The lines with words, from the first that holds only numbers. Above is a title."""
        lines = [line for line in self.lines if line.words]
        for start, line in enumerate(lines[:20]):
            if all(NUMBER.fullmatch(word) for word in line.words):
                return lines[start:]
        return []

    def error(self, line: Line | None, cause: str) -> InputError:
        return file_error(self.path, None if line is None else line.number, cause)

    def cut_off(self, missing: str) -> InputError:
        return self.error(self.lines[-1], f"the file ends before {missing}; is it cut off?")

    def unsupported(self, line: Line, what: str, evidence: str) -> InputError:
        return self.error(line, f"{what} are not modelled ({evidence})")

    def number(self, line: Line, word: str, what: str) -> float:
        if not NUMBER.fullmatch(word):
            raise self.error(line, f"{what} is not a number: {word[:40]!r}")
        if abs(value := float(word)) > MAX_FIGURE:
            raise self.error(line, f"{what} is too large: {word[:40]}")
        return value

    def whole(self, line: Line, word: str, what: str) -> int:
        value = self.number(line, word, what)
        if value < 0 or value != int(value):
            raise self.error(line, f"{what} must be a whole number of at least 0, not {word[:40]}")
        return int(value)

    def numbers(self, line: Line, *names: str) -> list[float]:
        """A line that holds exactly the named figures."""
        words = line.words
        if len(words) != len(names):
            raise self.error(line, f"expected `{' '.join(names)}`, found {len(words)} values")
        return [self.number(line, word, name) for word, name in zip(words, names, strict=True)]

    def values(self, lines: list[Line], what: str) -> tuple[list[float], list[Line]]:
        """All numbers on some lines, however they wrap, and the line of each."""
        found = [(self.number(line, word, what), line) for line in lines for word in line.words]
        return [value for value, _ in found], [line for _, line in found]

    def distances(self, lines: list[Line]) -> tuple[list[float], list[Line]]:
        """As `values`, where `inf` forbids an arc."""
        found = [
            (math.inf if word.lower() in INFINITE else self.number(line, word, "a distance"), line)
            for line in lines
            for word in line.words
        ]
        return [value for value, _ in found], [line for _, line in found]

    def check_size(self, line: Line, customers: int) -> None:
        try:
            check_size(customers)
        except InputError as error:
            raise self.error(line, str(error)) from None

    def check_unique(self, ids: list[str], lines: list[Line]) -> None:
        first: dict[str, Line] = {}
        for node, line in zip(ids, lines, strict=True):
            if node in first:
                raise self.error(line, f"id {node!r} is repeated from line {first[node].number}")
            first[node] = line


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise file_error(path, None, f"cannot read: {error.strerror}") from error
    if len(data) > MAX_BYTES:
        raise file_error(path, None, f"the file is larger than the limit of {MAX_BYTES:,} bytes")
    return data


def evident_encoding(data: bytes) -> str | None:
    head = data[:200]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"

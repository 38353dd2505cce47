"""What a reader could not settle by itself, and the options that settle it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from hvrp.formats.options import typed
from hvrp.runtime.errors import InputError


@dataclass(frozen=True)
class Answer:
    """One reading. `options` are for `read_instance`; a word in capitals is yours to fill in."""

    meaning: str
    options: dict[str, Any] = field(hash=False)

    @property
    def flags(self) -> str:
        return typed(self.options)


@dataclass(frozen=True)
class Question:
    """A doubt about a table. `cell` is as a spreadsheet names it. The likeliest answer is first."""

    file: str
    line: int | None
    cell: str | None
    doubt: str
    answers: tuple[Answer, ...]

    @property
    def heading(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.doubt}" + (f" (cell {self.cell})" if self.cell else "")

    def __str__(self) -> str:
        ways = ", or ".join(f"{each.flags} ({each.meaning})" for each in self.answers)
        return f"{self.heading}; say {ways}" if ways else self.heading


class OpenQuestions(InputError):
    """The tables can be read in more than one way. The text has a line for each question."""

    def __init__(self, questions: Sequence[Question], notes: Sequence[str] = ()) -> None:
        super().__init__(questions, notes)
        self.questions, self.notes = tuple(questions), tuple(notes)

    def __str__(self) -> str:
        return "\n".join(map(str, (*self.questions, *self.notes)))

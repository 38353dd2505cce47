"""What the user has said about the tables, and what we have to say and to ask in return."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hvrp.formats.questions import Answer, Question
from hvrp.formats.tables import words
from hvrp.formats.tables.grid import HEAD_ROWS, Grid, address
from hvrp.formats.text import NUMBER, Line
from hvrp.problem.instance import Column
from hvrp.runtime.errors import InputError

CHOSEN = -1  # The rank of a column that the user has named.


class Unanswered(Exception):
    """A table cannot be read on until a question is answered."""


@dataclass
class Reading:
    """The first fields are the options of `read_instance`."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheets: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    decimal: Mapping[str, str] = field(default_factory=dict)
    cells: Mapping[str, str] = field(default_factory=dict)
    headers: Mapping[str, str] = field(default_factory=dict)
    ignore_columns: Sequence[str] = ()
    skip_rows: Sequence[str] = ()
    keep_rows: Sequence[str] = ()
    transpose: Sequence[str] = ()
    depot: str | None = None
    depot_at: str | None = None
    fleet_rows: str | None = None
    metric: str | None = None
    distance_scale: float | None = None

    grids: dict[str, Grid] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    record: list[Column] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    # After a question we read on with its first answer, to find the others.
    guessed: set[str] = field(default_factory=set)
    errors: list[InputError] = field(default_factory=list)

    def note(self, grid: Grid, text: str, line: Line | None = None) -> None:
        self.notes.append(f"{title(grid)}{f':{line.number}' if line else ''}: {text}")

    def ask(
        self, grid: Grid, line: Line | None, doubt: str, *answers: Answer, column: int | None = None
    ) -> None:
        cell = address(line, column) if line and line.number and column is not None else None
        number = line.number if line and line.number else None
        self.questions.append(Question(grid.source.path, number, cell, doubt, answers))

    @contextmanager
    def going_on(self, *parts: str) -> Iterator[None]:
        """A fault in some tables does not hide the questions about the others."""
        try:
            yield
        except Unanswered:
            pass
        except InputError as error:
            if not self.guessed & set(parts):  # Or the guess may be at fault.
                self.errors.append(error)

    def chosen(self, part: str) -> dict[str, str]:
        """The headers that the user has named for the roles of a table."""
        named = {role: header for role, header in self.columns.items() if ":" not in role}
        named |= {scope(role)[1]: h for role, h in self.columns.items() if scope(role)[0] == part}
        return {role: header for role, header in named.items() if role in words.ROLES[part]}

    def ignores(self, part: str, *names: str) -> bool:
        said = (text for own, text in map(scope, self.ignore_columns) if own in (part, None))
        return any(is_called(name, text) for text in said for name in names)

    def ranks(self, part: str, header: str, place: int) -> dict[str, int]:
        """The roles that a column fits, where the user's choice comes first."""
        names = header, f"column {place + 1}"
        own = [r for r, h in self.chosen(part).items() if any(is_called(n, h) for n in names)]
        if own or self.ignores(part, *names):
            return dict.fromkeys(own, CHOSEN)
        return {role: fit.rank for role, fit in words.fits(header, part).items()}

    def header_of(self, grid: Grid, part: str) -> tuple[int, dict[str, int]]:
        """The row that names the most roles, and the best rank of each."""
        best: tuple[int, dict[str, int]] = 0, {}
        most = (0, 0)
        for number, row in enumerate(grid.rows[:HEAD_ROWS]):
            cells = enumerate(row.cells[:200])
            texts = {n: c for n, c in cells if c and not NUMBER.match(c.lstrip("€$£ "))}
            if len(texts) < len(row.filled) / 2 or row.line.text.lstrip().startswith("//"):
                continue
            ranks = (pair for n, c in texts.items() for pair in self.ranks(part, c, n).items())
            roles = dict(sorted(ranks, key=lambda pair: -pair[1]))
            # A title may name a role too, and so may a cell such as "depot" among figures.
            merit = len(roles) - (len(row.filled) - len(texts)) + (len(texts) > 1), len(texts)
            if merit > most and (roles or len(texts) > 1):
                best, most = (number, roles), merit
        return best


def answer(meaning: str, **options: Any) -> Answer:
    return Answer(meaning, options)


def scope(text: str) -> tuple[str | None, str]:
    """The table that an option is limited to, as in "fleet:State", and the rest."""
    part, _, rest = text.partition(":")
    return (part, rest) if part in words.ROLES and rest else (None, text)


def title(grid: Grid) -> str:
    return f"sheet {grid.sheet}" if grid.sheet else Path(grid.source.path).name


def is_called(header: str, name: str) -> bool:
    return header == name.strip() or "" != words.squashed(header) == words.squashed(name)

"""A table, before it has a file format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tabulate import tabulate

DASH = "–"
# A number; a word such as "stopped" in place of one; or None where there is no job.
Cell = float | str | None


class Label(str):
    """A user's name, with the form that it takes in print."""

    in_print: str

    def __new__(cls, name: str, in_print: str) -> "Label":
        label = super().__new__(cls, name)
        label.in_print = in_print
        return label

    def marked(self, mark: str) -> "Label":
        return Label(f"{self} {mark}", f"{self.in_print} {mark}")


class Bold(str):
    """A figure that stands out."""


@dataclass(frozen=True)
class Table:
    """A table whose rows come in ruled blocks. The first `text_columns` are flush left."""

    caption: str
    header: Sequence[str]
    blocks: Sequence[Sequence[Sequence[Cell]]]
    text_columns: int = 1

    @property
    def rows(self) -> list[list[str]]:
        return [list(map(as_text, row)) for block in self.blocks for row in block]

    def styled(self, plain: Callable[[Cell], str], bold: str) -> list[list[str]]:
        """Return the rows as text, by `plain`. A `Bold` cell replaces the {} of `bold`."""
        return [
            [bold.replace("{}", plain(c)) if isinstance(c, Bold) else plain(c) for c in row]
            for block in self.blocks
            for row in block
        ]

    @property
    def alignment(self) -> list[str]:
        return ["left" if n < self.text_columns else "right" for n in range(len(self.header))]


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        # The first rounding drops solver noise, which could tip a tie. Adding 0 turns -0 into 0.
        return f"{round(round(cell, 7), 2) + 0:.2f}"
    return DASH if cell is None else " ".join(str(cell).split())


def laid_out(
    rows: Sequence[Sequence[str]], header: Sequence[str], alignment: Sequence[str], style: str
) -> str:
    return tabulate(
        rows, header, style, disable_numparse=True, colalign=alignment if rows else None
    )

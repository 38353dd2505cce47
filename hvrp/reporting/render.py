"""A table as LaTeX, Markdown, HTML and CSV. Any name stays text in each."""

import html
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from tabulate import tabulate

from hvrp.reporting.study import Cell
from hvrp.runtime.files import write_text

DASH = "–"
# pdfLaTeX stops at a character that it has no font for.
LATEX_PRINTABLE = re.compile("[ -~¡-ÿĄąĆćČčĎďĘęĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž]")
LATEX_ESCAPES = {
    **{character: "\\" + character for character in "&%$#_{}"},
    # After a row's end, LaTeX would take these for an argument.
    **{character: "{" + character + "}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    DASH: "--",
}


@dataclass(frozen=True)
class Table:
    """Rows come in blocks, with a rule between them. The first `text_columns` are flush left."""

    caption: str
    header: Sequence[str]
    blocks: Sequence[Sequence[Sequence[Cell]]]
    text_columns: int = 1

    @property
    def rows(self) -> list[list[str]]:
        return [list(map(as_text, row)) for block in self.blocks for row in block]

    @property
    def alignment(self) -> list[str]:
        return ["left" if n < self.text_columns else "right" for n in range(len(self.header))]


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        # The first rounding drops solver noise, which could tip a tie. Adding 0 turns -0 into 0.
        return f"{round(round(cell, 7), 2) + 0:.2f}"
    return DASH if cell is None else " ".join(str(cell).split())


def write_table(table: Table, path: Path) -> None:
    """Write the .tex file at `path`, and its Markdown and HTML twins beside it."""
    folder = path.parent.parent.name
    label = path.stem if folder == "reports" else f"{folder}-{path.stem}"
    title = re.sub(r"^table0?(\d+)$", r"Table \1", path.stem).capitalize()
    body = markdown_table(table.header, table.rows, table.alignment)
    write_text(path, as_latex(table, label))
    write_text(path.with_suffix(".md"), f"**{title}.** {table.caption}\n\n{body}\n")
    write_text(path.with_suffix(".html"), _as_html(table, title))


def as_latex(table: Table, label: str) -> str:
    rows = [list(map(latex_text, row)) for row in table.rows]
    header = [re.sub(r"^HVRP(\d)$", r"HVRP$_\1$", latex_text(name)) for name in table.header]
    lines = _tabulate(rows, header, table.alignment, "latex_raw").splitlines()
    head, *body = (line for line in lines[1:-1] if line != r"\hline")
    ruled, rest = [], iter(body)
    for block in filter(None, table.blocks):
        ruled += [r"\midrule", *(next(rest) for _ in block)]
    columns = "".join(side[0] for side in table.alignment)
    parts = (
        r"\begin{table}[htbp]",
        r"\centering",
        rf"\caption{{{latex_text(table.caption)}}}",
        rf"\label{{tab:{label}}}",
        rf"\begin{{tabular}}{{{columns}}}",
        r"\toprule",
        head,
        *ruled,
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    )
    return "\n".join(parts) + "\n"


def latex_text(text: str) -> str:
    def escaped(character: str) -> str:
        is_printable = LATEX_PRINTABLE.fullmatch(character)
        return LATEX_ESCAPES.get(
            character, character if is_printable else f"(U+{ord(character):04X})"
        )

    return "".join(map(escaped, text))


def markdown_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], alignment: Sequence[str] | None = None
) -> str:
    escaped = [[re.sub(r"([\\|*_`$<>\[\]&~])", r"\\\1", cell) for cell in row] for row in rows]
    return _tabulate(escaped, header, alignment or ["left"] * len(header), "pipe")


def as_csv(frame: pd.DataFrame) -> str:
    """A spreadsheet would run text that starts like a formula, so an apostrophe goes first."""

    def inert(value: object) -> object:
        is_formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
        return f"'{value}" if is_formula else value

    cells = [list(map(inert, row)) for row in frame.itertuples(index=False)]
    return pd.DataFrame(cells, columns=frame.columns, dtype=object).to_csv(
        index=False, lineterminator="\n"
    )


def _as_html(table: Table, title: str) -> str:
    style = "body{font-family:sans-serif}td,th{padding:.2em .8em}th{border-bottom:1px solid}"
    return (
        f'<!doctype html>\n<meta charset="utf-8">\n<title>{title}</title>\n<style>{style}</style>\n'
        f"<p><b>{title}.</b> {html.escape(table.caption)}</p>\n"
        f"{_tabulate(table.rows, table.header, table.alignment, 'html')}\n"
    )


def _tabulate(
    rows: Sequence[Sequence[str]], header: Sequence[str], alignment: Sequence[str], style: str
) -> str:
    return tabulate(
        rows, header, style, disable_numparse=True, colalign=alignment if rows else None
    )

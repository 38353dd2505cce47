"""Writes a table as LaTeX, Markdown, HTML and CSV. Any name stays text in each."""

import html
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from hvrp.reporting.latex import as_latex
from hvrp.reporting.table import Table, as_text, laid_out
from hvrp.runtime.files import write_text


def write_table(table: Table, path: Path) -> None:
    """Write the .tex file at `path`, and its Markdown and HTML twins beside it."""
    folder = path.parent.parent.name
    label = path.stem if folder == "reports" else f"{folder}-{path.stem}"
    title = re.sub(r"^(table)0?(?=\d+$)|^(stage|runs)_", r"\1\2 ", path.stem)
    title = title[0].upper() + title[1:]
    rows = table.styled(lambda cell: _escaped(as_text(cell)), "**{}**")
    body = laid_out(rows, table.header, table.alignment, "pipe")
    caption = table.caption.replace("*", r"\*")
    write_text(path, as_latex(table, label))
    write_text(path.with_suffix(".md"), f"**{title}.** {caption}\n\n{body}\n")
    write_text(path.with_suffix(".html"), _as_html(table, title))


def markdown_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], alignment: Sequence[str] | None = None
) -> str:
    escaped = [list(map(_escaped, row)) for row in rows]
    return laid_out(escaped, header, alignment or ["left"] * len(header), "pipe")


def _escaped(text: str) -> str:
    return re.sub(r"([\\|*_`$<>\[\]&~])", r"\\\1", text)


def as_csv(frame: pd.DataFrame) -> str:
    """Return CSV, with an apostrophe before text that a spreadsheet would run as a formula."""

    def inert(value: object) -> object:
        is_formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
        return f"'{value}" if is_formula else value

    cells = [list(map(inert, row)) for row in frame.itertuples(index=False)]
    return pd.DataFrame(cells, columns=frame.columns, dtype=object).to_csv(
        index=False, lineterminator="\n"
    )


def _as_html(table: Table, title: str) -> str:
    rows = table.styled(lambda cell: html.escape(as_text(cell)), "<b>{}</b>")
    style = "body{font-family:sans-serif}td,th{padding:.2em .8em}th{border-bottom:1px solid}"
    return (
        f'<!doctype html>\n<meta charset="utf-8">\n<title>{title}</title>\n<style>{style}</style>\n'
        f"<p><b>{title}.</b> {html.escape(table.caption)}</p>\n"
        f"{laid_out(rows, list(map(html.escape, table.header)), table.alignment, 'unsafehtml')}\n"
    )

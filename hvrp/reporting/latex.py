"""A table as LaTeX that fits the page: a long one breaks, and a wide one gets smaller type."""

import re
from collections.abc import Sequence

from hvrp.reporting import names
from hvrp.reporting.table import DASH, Cell, Label, Table, as_text, laid_out

# A float cannot break across pages. This many rows fit on any.
MOST_ROWS_OF_A_FLOAT = 32
# In points: a line on A4 paper with margins of 2 cm, and a digit in each size of Latin Modern.
LINE, COLUMN_GAP = 482, 12
DIGITS = {10: 5.0, 9: 4.63, 8: 4.25, 7: 3.99, 6: 3.67, 5: 3.41, 4: 2.73, 3: 2.05}
ESCAPES = {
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
# Between these, TeX would make a dash, a quotation mark or a Spanish one.
LIGATURE = re.compile(r"(?<=-)(?=-)|(?<=[`!?])(?=`)|(?<=')(?=')|(?<=,)(?=,)")


def as_latex(table: Table, label: str) -> str:
    rows = [list(map(_in_print, row)) for block in table.blocks for row in block]
    header = [re.sub(r"^HVRP(\d)$", r"HVRP$_\1$", escaped(name)) for name in table.header]
    cells = table.styled(lambda cell: escaped(_in_print(cell)), r"\textbf{{}}")
    lines = laid_out(cells, header, table.alignment, "latex_raw").splitlines()
    head, *body = (line for line in lines[1:-1] if line != r"\hline")
    ruled, rest = [], iter(body)
    for block in filter(None, table.blocks):
        ruled += [r"\midrule", *(next(rest) for _ in block)]
    columns = "".join(side[0] for side in table.alignment)
    caption, label = rf"\caption{{{escaped(table.caption)}}}", rf"\label{{tab:{label}}}"
    size = _smaller_type([list(table.header), *rows])
    if len(rows) <= MOST_ROWS_OF_A_FLOAT:
        parts = [
            *(r"\begin{table}[htbp]", r"\centering", caption, label, *size),
            *(rf"\begin{{tabular}}{{{columns}}}", r"\toprule", head, *ruled, r"\bottomrule"),
            *(r"\end{tabular}", r"\end{table}"),
        ]
    else:
        # In a longtable, a rule would take a bracket behind it for an argument.
        ruled = [re.sub(r"^ \(", "{}(", line) for line in ruled]
        parts = [
            *(r"\begingroup", *size, r"\setlength{\LTcapwidth}{\textwidth}"),
            *(rf"\begin{{longtable}}{{{columns}}}", rf"{caption}{label}\\"),
            *(r"\toprule", head, r"\midrule", r"\endfirsthead"),
            *(r"\toprule", head, r"\midrule", r"\endhead", r"\bottomrule", r"\endfoot"),
            *(*ruled[1:], r"\end{longtable}", r"\endgroup"),
        ]
    return "\n".join(parts) + "\n"


def as_section(title: str, paragraphs: Sequence[str], table: Table, shares: Sequence[int]) -> str:
    """Return a section with a table of text. `shares` are the columns' widths in percent."""
    room = LINE - COLUMN_GAP / 2 * len(shares)
    columns = "".join(f"p{{{room * share / 100:.0f}pt}}" for share in shares)
    head, *rows = (
        " & ".join(rf"\raggedright {escaped(cell)}" for cell in row) + r"\tabularnewline"
        for row in (table.header, *table.rows)
    )
    parts = [
        rf"\section*{{{escaped(title)}}}",
        *(rf"\noindent {escaped(each)}\par\medskip" for each in (*paragraphs, table.caption)),
        *(r"\begingroup\footnotesize", rf"\setlength{{\tabcolsep}}{{{COLUMN_GAP // 4}pt}}"),
        *(rf"\begin{{longtable}}{{{columns}}}", r"\toprule", head, r"\midrule", r"\endhead"),
        *(r"\bottomrule", r"\endfoot", *(rf"{row}\addlinespace" for row in rows)),
        *(r"\end{longtable}", r"\endgroup"),
    ]
    return "\n".join(parts) + "\n"


def escaped(text: str) -> str:
    pieces = LIGATURE.split(text)
    return "{}".join("".join(map(_escaped_character, piece)) for piece in pieces)


def _escaped_character(character: str) -> str:
    if character in ESCAPES or names.IN_LATEX.fullmatch(character):
        return ESCAPES.get(character, character)
    return escaped(names.printable(character, names.IN_LATEX))


def _in_print(cell: Cell) -> str:
    return cell.in_print if isinstance(cell, Label) else as_text(cell)


def _tight_width(text: str) -> float:
    return names.width(text) - 0.35 * sum(map(text.count, " .,ilft"))


def _smaller_type(rows: list[list[str]]) -> list[str]:
    """Return the commands that shrink the type until the rows fit the line, if any must."""
    widths = [max(map(names.width, column)) for column in zip(*rows, strict=True)]
    if DIGITS[10] * sum(widths) + COLUMN_GAP * len(widths) <= LINE:
        return []
    widths = [max(map(_tight_width, column)) for column in zip(*rows, strict=True)]
    room = LINE - COLUMN_GAP / 2 * len(widths)
    size = next(
        (size for size, digit in DIGITS.items() if digit * sum(widths) <= room), min(DIGITS)
    )
    return [
        rf"\fontsize{{{size}}}{{{size + 2}}}\selectfont",
        rf"\setlength{{\tabcolsep}}{{{COLUMN_GAP // 4}pt}}",
    ]

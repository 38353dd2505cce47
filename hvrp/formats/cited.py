"""Reads a CSV file of the lower bounds and best known costs that other papers give."""

import csv
import re
from pathlib import Path
from typing import NamedTuple

from hvrp.formats.text import Source

LOWER_BOUND, BEST_KNOWN = "lower bound", "best known"
HEADER = re.compile(r"(lower[ _-]?bound|best[ _-]?known)[^:]*:\s*(\S.*)", re.I | re.S)
EXAMPLE = f"`{LOWER_BOUND}: Golden et al. (1984)` or `{BEST_KNOWN}: Taillard (1999)`"
NO_FIGURE = ("", "-", "–", "—")


class Citation(NamedTuple):
    """One column: its kind, its source, and its figure for each instance that has one."""

    kind: str
    source: str
    figures: dict[str, float]


def read_cited(path: str | Path) -> list[Citation]:
    """The first column names the instances. Each other header is `KIND: SOURCE`."""
    source = Source.read(Path(path))
    first, *lines = source.lines
    separator = next((each for each in first.text if each in ",;\t"), ",")

    def cells(text: str) -> list[str]:
        return [each.strip() for each in next(csv.reader([text], delimiter=separator))]

    _, *headers = cells(first.text)
    citations = []
    for header in headers or [first.text]:
        if not headers or not (parts := HEADER.fullmatch(header)):
            cause = f"after the instances' column, write each header as in {EXAMPLE}"
            raise source.error(first, f"the header {header[:60]!r} is not understood; {cause}")
        kind = LOWER_BOUND if parts[1].lower().startswith("lower") else BEST_KNOWN
        citations.append(Citation(kind, " ".join(parts[2].split()), {}))
    rows = [(line, row) for line in lines if any(row := cells(line.text))]
    source.check_unique([row[0] for _, row in rows], [line for line, _ in rows])
    for line, (name, *figures) in rows:
        if len(figures) != len(citations) or not name:
            cause = f"expected an instance and {len(citations)} figures, which may be empty"
            raise source.error(line, cause)
        for citation, cell in zip(citations, figures, strict=True):
            if cell not in NO_FIGURE:
                citation.figures[name] = source.number(line, cell, f"the {citation.kind} of {name}")
                if citation.figures[name] <= 0:
                    raise source.error(line, f"the {citation.kind} of {name} must be positive")
    return citations

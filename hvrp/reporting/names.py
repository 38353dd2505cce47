"""Names in any script and of any length, made fit for a printed table or a plot."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from anyascii import anyascii

# What pdfLaTeX has glyphs for with the T1 encoding, and what Matplotlib's own font has.
IN_LATEX = re.compile("[ -~¡-¬®-ÿĄąĆćČčĎďĘęĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž]")
IN_PLOTS = re.compile("[ -~¡-¬®-\u017f\u0388-\u038a\u038e-\u03a1\u03a3-\u03ce\u0400-\u045f]")
# The widest label in general, and that of an instance in a study's tables, in widths of a digit.
WIDEST, WIDEST_IN_TABLES = 26.0, 42.0
ELLIPSIS = "..."


def printable(text: str, glyphs: re.Pattern[str]) -> str:
    """The text on one line, with Latin letters for the characters that have no glyph."""
    text = " ".join(unicodedata.normalize("NFC", text).split())
    return "".join(each if glyphs.fullmatch(each) else anyascii(each) for each in text)


def width(text: str) -> float:
    """Estimate the width of a text generously, in widths of a digit."""
    return sum(
        2 if c in "MWmw@%ÆŒæœЖШЩЮ©®¼½¾" else 1.6 if c.isupper() or c in "&#+=<>" else 1
        for c in text
    )


def short_labels(
    names: Sequence[str], glyphs: re.Pattern[str], widest: float = WIDEST
) -> list[str]:
    """A printable label for each name. Labels that would be alike get their name's position."""
    labels = [_shortened(printable(name, glyphs), widest) for name in names]
    uses = Counter(labels)
    return [
        label if label and uses[label] == 1 else f"{label} [{position}]".strip()
        for position, label in enumerate(labels, start=1)
    ]


def _shortened(text: str, widest: float) -> str:
    """Cut the middle out of a long text, since related names differ at either end."""
    label, kept = text, int(widest)
    while width(label) > widest:
        kept -= 1
        label = text[: kept - kept // 2] + ELLIPSIS + text[len(text) - kept // 2 :]
    return label

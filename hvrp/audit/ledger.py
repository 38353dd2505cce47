"""All claims and proofs together: the ledger, and whether it is as it was pinned."""

import csv
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction

from hvrp.audit.certificates import TOLERANCE, Proof
from hvrp.audit.claims import (
    DIFFERS,
    ERROR,
    FAULTS,
    HOLDS,
    MISREAD,
    RULE,
    SLIP,
    UNCHECKED,
    WRONG,
    Entry,
)
from hvrp.problem.bundled import GOLDEN
from hvrp.reporting.latex import as_section
from hvrp.reporting.render import markdown_table
from hvrp.reporting.table import Table

PINS = GOLDEN / "known_verdicts.csv"
COLUMNS = {"Section": 7, "Claim": 14, "Statement": 25, "Verdict": 9, "Evidence": 45}  # % in print.
TITLE = "Audit of the paper"
SOURCE = (
    "We read a text extracted from the online version of the paper, and not the print. So a slip "
    "may be the extraction's, and not the author's."
)
METHOD = (
    "The paper's claims, in our words, and what this run found. A counterexample is a proof. A "
    "pass on small instances, by enumeration or by LPs, is evidence and not proof. Validity is "
    "tried on the routes of small random instances, in one formulation that has the row's "
    "variables. A point lists its variables that are not 0, without loads unless the row has "
    "some. Types count from 0, the largest."
)
# How the summary counts each verdict, for one claim and for several.
COUNTED = {
    ERROR: ("mathematical error", "mathematical errors"),
    MISREAD: ("misread table", "misread tables"),
    SLIP: ("slip", "slips"),
    WRONG: (WRONG, WRONG),
    DIFFERS: ("differs", "differ"),
}


def _agree(found: str, pinned: str) -> bool:
    return found == pinned or {found, pinned} in [{WRONG, fault} for fault in FAULTS]


class Ledger:
    def __init__(self, entries: Iterable[Entry], proofs: Sequence[Proof], cell_count: int) -> None:
        """`cell_count` includes the LPs that were stopped, and so have no proof."""
        self.entries = sorted(entries, key=lambda entry: entry.section)
        self.proofs, self.cell_count = proofs, cell_count

    @property
    def table(self) -> Table:
        rows = [[e.section, e.name, e.statement, e.verdict, e.evidence] for e in self.entries]
        return Table(METHOD, list(COLUMNS), [rows], text_columns=len(COLUMNS))

    @property
    def paragraphs(self) -> list[str]:
        failures = (f"Failed: {fault}" for fault in self.faults)
        return [self.verdict, *failures, SOURCE, RULE, self.on_bounds]

    def as_markdown(self) -> str:
        rows = markdown_table(self.table.header, self.table.rows)
        return "\n\n".join([f"# {TITLE}", *self.paragraphs, METHOD, rows]) + "\n"

    def as_latex(self) -> str:
        return as_section(TITLE, self.paragraphs, self.table, list(COLUMNS.values()))

    @property
    def on_bounds(self) -> str:
        proved = [(Fraction(p.proved), p.cell.reported) for p in self.proofs if p.proved]
        apart = max((abs(exact / Fraction(reported) - 1) for exact, reported in proved), default=0)
        return (
            f"{len(proved)} of {self.cell_count} reported bounds have a certificate that verify.py "
            "accepts in exact arithmetic, on the bundled instance and with rows of the cell's own "
            f"formulation and stage. What it proves is within {float(apart):.1e} of the reported "
            f"bound, relative; {TOLERANCE:g} is allowed. So each gap is at most the reported one."
        )

    @property
    def faults(self) -> list[str]:
        """Each verdict that is not the pinned one, and each certificate that fails."""
        with PINS.open(encoding="utf-8", newline="") as file:
            pins = {row["claim"]: row["verdict"] for row in csv.DictReader(file)}
        names = {entry.name for entry in self.entries}
        return [
            *(
                f"{e.name}: {e.verdict}, but pinned as {pins.get(e.name, HOLDS)}. {e.evidence}"
                for e in self.entries
                if e.was_run and not _agree(e.verdict, pins.get(e.name, HOLDS))
            ),
            *(f"{name}: pinned in {PINS.name}, but no claim" for name in pins if name not in names),
            *(
                f"the certificate of {cell.instance}, {cell.stage}, HVRP{cell.formulation}: {fault}"
                for cell, _, fault in self.proofs
                if fault
            ),
        ]

    @property
    def verdict(self) -> str:
        """One line that counts the claims of each verdict and the verified bounds."""
        counts = Counter(e.verdict if e.was_run else "not run" for e in self.entries)
        parts = [f"{counts[HOLDS]} of {len(self.entries)} claims hold"]
        for verdict, (one, several) in COUNTED.items():
            if names := [e.name for e in self.entries if e.verdict == verdict]:
                parts.append(f"{len(names)} {several if names[1:] else one} [{', '.join(names)}]")
        parts += [f"{counts[each]} {each}" for each in (UNCHECKED, "not run") if counts[each]]
        verified = sum(proof.fault is None for proof in self.proofs)
        parts.append(f"{verified} of {self.cell_count} bounds verified exactly")
        return f"{'Audit FAILED' if self.faults else 'Audited'}: {'; '.join(parts)}."

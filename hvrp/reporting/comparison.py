"""Each published figure of Tables 1 to 9 beside ours."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from hvrp.api.bounds import bound
from hvrp.formats.reader import read_instance
from hvrp.problem import bundled
from hvrp.reporting import published
from hvrp.reporting.paper_tables import earlier_gap
from hvrp.reporting.published import AVERAGE, RADIAL_COLUMN, Place
from hvrp.reporting.render import markdown_table
from hvrp.reporting.stages import TABLE_OF_STAGE
from hvrp.reporting.study import Study, average, paper_number
from hvrp.reporting.table import Cell

# Half of the last printed digit, and a little for the solver.
GAP_TOLERANCE = 0.0051
DERIVED_TOLERANCE = 0.01

EQUAL, KNOWN, OFF, NOT_RUN, CITED = "equal", "known difference", "off", "not run", "cited"
CITED_COLUMNS = ("upper_bound", RADIAL_COLUMN)
RECONSTRUCTION = "Ours is the radial bound, our reconstruction of Golden et al.'s method."
STAGE_OF_TABLE = {number: stage for stage, number in TABLE_OF_STAGE.items()}
COLUMNS = [
    "table",
    "family",
    "instance",
    "column",
    "published",
    "ours",
    "difference",
    "tolerance",
    "verdict",
    "note",
]


def compare(study: Study) -> pd.DataFrame:
    known = published.known_differences()
    rows: list[tuple[object, ...]] = []
    for place, printed in published.figures().items():
        table, _, instance, column = place
        if table == 10:
            continue
        if column == RADIAL_COLUMN and instance in study.facts:
            rows.append((*place, printed, *_beside_cited_bound(instance, printed)))
            continue
        tolerance = DERIVED_TOLERANCE if table == 7 or instance == AVERAGE else GAP_TOLERANCE
        expected, note = known.get(place, (printed, ""))
        ours = None if column in CITED_COLUMNS else _ours(study, place)
        if ours is None:
            outcome = CITED if column in CITED_COLUMNS else NOT_RUN
            rows.append((*place, printed, None, None, None, outcome, ""))
        elif isinstance(ours, str):
            rows.append((*place, printed, None, None, tolerance, OFF, ours))
        else:
            outcome = (
                (KNOWN if place in known else EQUAL) if abs(ours - expected) <= tolerance else OFF
            )
            note = note and f"Pinned at {expected}. {note}"
            rows.append(
                (
                    *place,
                    printed,
                    round(ours, 5) + 0,
                    round(ours - printed, 5) + 0,
                    tolerance,
                    outcome,
                    note,
                )
            )
    return pd.DataFrame(rows, columns=COLUMNS)


def has_failed(compared: pd.DataFrame) -> bool:
    return bool((compared["verdict"] == OFF).any())


def verdict(compared: pd.DataFrame) -> str:
    is_gap = compared["table"].isin(STAGE_OF_TABLE) & (compared["instance"] != AVERAGE)
    gaps, derived = (
        compared[chosen & ~compared["column"].isin(CITED_COLUMNS)]["verdict"].tolist()
        for chosen in (is_gap, ~is_gap)
    )
    outcome = (
        "FAILED"
        if has_failed(compared)
        else "Reproduced in part"
        if NOT_RUN in gaps
        else "Reproduced"
    )
    if set(gaps) == {NOT_RUN}:
        outcome = "Nothing to compare"
    lines = [
        f"{outcome}: {gaps.count(EQUAL)} of {len(gaps)} gaps equal to the printed digit"
        f"{_other_counts(gaps)}.",
        f"Table 7, Table 8 and the averages: {derived.count(EQUAL)} of {len(derived)} figures "
        f"within tolerance{_other_counts(derived)}.",
        *(f"  off: {_describe(row)}" for row in _with_verdict(compared, OFF)),
    ]
    return "\n".join(lines)


def summary(compared: pd.DataFrame) -> str:
    outcomes = (EQUAL, KNOWN, OFF, NOT_RUN, CITED)
    counts = [
        [str(table), *(str((rows["verdict"] == outcome).sum()) for outcome in outcomes)]
        for table, rows in compared.groupby("table")
    ]
    sections = [
        "# Comparison with the paper",
        "\n\n".join(verdict(compared).splitlines()[:2]),
        markdown_table(("table", *outcomes), counts, ["right"] * 6),
        f"A gap may differ by {GAP_TOLERANCE}; Table 7 and the averages by {DERIVED_TOLERANCE}. "
        "Cited figures are inputs. Times are not compared. `comparison.csv` has every cell.",
    ]
    radial = compared[(compared["column"] == RADIAL_COLUMN) & compared["ours"].notna()]
    if figures := [
        [
            paper_number(row["instance"]),
            f"{row['published']:g}",
            *(f"{row[key]:.2f}" for key in ("ours", "difference")),
        ]
        for row in radial.to_dict("records")
    ]:
        sections += [
            "## Table 8's lower bounds",
            f"Table 8 keeps the cited values. {RECONSTRUCTION} It was made without their text. "
            "Each of ours is pinned, and a change fails the check.",
            markdown_table(("No.", "cited", "ours", "difference"), figures, ["right"] * 4),
        ]
    for title, outcome in (("Cells that are off", OFF), ("Known differences", KNOWN)):
        if rows := _with_verdict(compared, outcome):
            sections += [f"## {title}", "\n".join(f"- {_describe(row)}" for row in rows)]
    return "\n\n".join(sections) + "\n"


def _beside_cited_bound(instance: str, printed: float) -> tuple[object, ...]:
    """Return the rest of the row of a cited bound. Ours is held to its own pinned value."""
    ours = bound(read_instance(instance), method="radial").lower_bound or 0.0
    pinned = published.radial_bounds()[instance]
    outcome = CITED if abs(ours - pinned) <= GAP_TOLERANCE else OFF
    note = f"Pinned at {pinned}. {RECONSTRUCTION}"
    return round(ours, 5), round(ours - printed, 5), GAP_TOLERANCE, outcome, note


def _ours(study: Study, place: Place) -> Cell:
    table, family, instance, column = place
    if instance == AVERAGE:
        names = bundled.SMALL if table == 7 else bundled.LARGE
        cells = [_ours(study, (table, family, name, column)) for name in names]
        return None if None in cells else average(cells)
    if instance not in study.facts:
        return None
    if table == 8:
        return earlier_gap(instance) if column == "gap" else getattr(study.facts[instance], column)
    formulation = int(column.removeprefix("HVRP"))
    if table == 7:
        return study.improvement(family, instance, formulation)
    return study.cell("gap", instance, STAGE_OF_TABLE[table], formulation)


def _other_counts(outcomes: list[str]) -> str:
    parts = [
        f"{count} {outcome}{'s' if outcome == KNOWN and count > 1 else ''}"
        for outcome in (KNOWN, OFF, NOT_RUN)
        if (count := outcomes.count(outcome))
    ]
    return "".join(f", {part}" for part in parts)


def _with_verdict(compared: pd.DataFrame, outcome: str) -> list[dict[Hashable, Any]]:
    return compared[compared["verdict"] == outcome].to_dict("records")


def _describe(row: dict[Hashable, Any]) -> str:
    note = "" if pd.isna(row["ours"]) else row["note"]
    return f"{both_figures(row)} {note}".strip()


def both_figures(row: dict[Hashable, Any]) -> str:
    """Name a cell of the paper, with the published figure and ours."""
    place = ", ".join(
        filter(None, (f"Table {row['table']}", row["family"], row["instance"], row["column"]))
    )
    ours = row["note"] if pd.isna(row["ours"]) else f"{row['ours']:.4f}"
    return f"{place}: published {row['published']:.2f}, ours {ours}."

"""Rows that sum up others. Two signs of it leave a row out, and one is a question."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from hvrp.formats.tables import words
from hvrp.formats.tables.figures import skipping
from hvrp.formats.tables.grid import Row
from hvrp.formats.tables.reading import answer
from hvrp.formats.tables.table import LABELS, Table, is_called_total
from hvrp.runtime.arrays import Flags, Floats

_A_VEHICLE = f"x*[sml]|[a-z]|(small|medium|large|big|heavy|light|trailer|{words.VEHICLE})+"


def leave_out_totals(
    table: Table, loads: Sequence[str], others: Sequence[str], is_known: Callable[[Row], bool]
) -> None:
    """A total adds up one of `loads`. Any of these and the `others` is a sum, a mean or nothing.

    `is_known` says that a row is a stop or a vehicle, whatever its figures.
    """
    loads, others = ([role for role in each if role in table.places] for each in (loads, others))
    rows, roles, is_fleet = list(table.rows), [*loads, *others], table.part == "fleet"
    cells = ((table.figures(role), table.cell(row, role)) for row in rows for role in roles)
    values = np.array([(figures.number(cell) or [0.0])[0] for figures, cell in cells])
    values = values.reshape(len(rows), -1).clip(-1e15, 1e15)
    labels = [" ".join(filter(None, (table.cell(row, role) for role in LABELS))) for row in rows]
    stems = [re.sub(r"[0-9]+", "#", label) for label in labels]
    for place, (row, stem) in enumerate(zip(rows, stems, strict=True)):
        is_called = is_called_total(row) or words.mentions(stem, r"^(sub ?)?total")
        is_empty = bool(others) and not any(table.cell(row, role) for role in others)
        is_usual = is_known(row) or ("#" in stem and stems.count(stem) > 1) or not any(stems)
        is_usual |= not (place or is_fleet)  # A depot's stock may be the sum of the demands.
        is_usual |= is_fleet and bool(re.fullmatch(_A_VEHICLE, words.squashed(stem)))
        if row in table.kept or len(table.rows) < 2 or (is_usual and not (is_called or is_empty)):
            continue
        counts = values[:, roles.index("count"), None] if "count" in roles else None
        sums, means = _matches(values, place, counts, least=1 if is_called else 2)
        is_sum = np.asarray(sums[:, : len(loads)].any(axis=1))
        is_summary = (is_sum & (sums | means | (values[place] == 0)).all(axis=1)).any()
        is_anywhere = is_fleet or not values[place, len(loads) :].any()
        is_plain = is_empty or not table.cell(row, loads[0]) or (is_fleet and is_called_total(row))
        if (is_called and (is_sum.any() or is_plain)) or (
            is_sum[0] and (not stem or (is_empty and not is_fleet)) and (is_summary or is_empty)
        ):
            table.leave_out(row, "a total")
        elif (is_summary and not is_known(row)) or (
            is_called and is_anywhere and not is_known(row)
        ):
            keeping = answer("it is no total", keep_rows=[f"{table.part}:{row.line.number}"])
            doubt = f"the row {words.listed(row.filled, 5)} may be a total"
            ways = [skipping(table.grid, row.line), keeping]
            is_type = is_fleet and not is_called and "vehicle" not in table.places
            table.reading.ask(table.grid, row.line, doubt, *ways[:: -1 if is_type else 1])
            table.rows.remove(row)
        elif is_called:
            text = "this looks like a total, but is not the sum; it is read as a customer"
            table.reading.note(table.grid, text, row.line)
        if row not in table.rows:
            values[place] = 0


def _matches(values: Floats, place: int, counts: Floats | None, least: int) -> tuple[Flags, Flags]:
    """Whether each figure of a row is the sum, and the mean: of all others, then of runs above.

    A sum is of at `least` so many rows that have a load.
    """

    def totals(terms: Floats) -> Floats:
        return np.vstack([terms.sum(axis=0) - terms[place], terms[:place][::-1].cumsum(axis=0)])

    sizes, own = totals((values[:, :1] != 0) * 1.0), values[place]
    sums = np.isclose(totals(values), own, 1e-4, 0) & (sizes >= least)
    if counts is not None:
        sums |= np.isclose(totals(values * counts), own, 1e-4, 0) & (totals(counts) > 1)
    return sums & (own != 0), np.isclose(totals(values) / sizes.clip(min=1), own, 1e-3, 0)

"""The table of vehicles: a row for each type, or for each single vehicle."""

import re
from collections import Counter
from typing import Any

from hvrp.formats.draft import Draft
from hvrp.formats.questions import Answer
from hvrp.formats.tables import words
from hvrp.formats.tables.columns import account, guess_roles
from hvrp.formats.tables.figures import parts
from hvrp.formats.tables.grid import Merged, Row
from hvrp.formats.tables.reading import CHOSEN, answer
from hvrp.formats.tables.table import Table
from hvrp.formats.tables.totals import leave_out_totals
from hvrp.formats.tables.units import Measure
from hvrp.formats.text import INFINITE
from hvrp.problem.instance import VehicleType

COSTS = ("fixed_cost", "unit_cost")
UNLIMITED = ("", "unlimited", "no limit", "any", *INFINITE)
_NUMBERING = f"{words.VEHICLE}?(no|nr|nb|n|num|number|nummer)|(no|nr|num|number){words.VEHICLE}"
_NUMBERING += f"|{words.VEHICLE}|nombre"
_VEHICLES = answer("each row is one vehicle", fleet_rows="vehicles")
_TYPES = answer("each row is a type, without limit", fleet_rows="types")
LEAST_ID = 100  # From here on, a number is unlikely to count vehicles.


def read_fleet(draft: Draft, table: Table) -> dict[str, Measure]:
    """Add the vehicles as the table has them, and return what it says of their figures."""
    try:
        guess_roles(table, ["capacity"])
        vague = _numbering_column(table)
        leave_out_totals(table, ["capacity", "count"], COSTS, lambda _: False)
        if vague is not None:
            _count_or_number(table, vague)
    finally:
        account(table, table.rows)
    draft.fleet_source = table.source
    stated: dict[str, list[Any]] = {}
    measures: dict[str, Measure] = {}
    for role in ("capacity", *COSTS):
        if role in table.places:
            stated[role], measures[role] = table.column(role, table.rows)
    if "fixed_cost" not in stated:
        table.reading.note(table.grid, "no column states fixed costs, so they are 0")
    if "count" in table.places:
        stated["count"], measures["count"] = _counts(table)

    rows = [dict(zip(stated, values, strict=True)) for values in zip(*stated.values(), strict=True)]
    if _lists_single_vehicles(table, rows):
        _add_vehicles(draft, table, rows)
        return measures
    for row, each in zip(table.rows, rows, strict=True):
        draft.add_type(row.line, **each)
    names = [_label(table, row, "vehicle_type", "name", "vehicle") for row in table.rows]
    if len(set(names)) < len(names):
        names = [_label(table, row, "name", "vehicle", "vehicle_type") for row in table.rows]
    draft.type_names = names if any(names) else None
    return measures


def _label(table: Table, row: Row, *roles: str) -> str:
    return next(filter(None, (table.cell(row, role) for role in roles)), "")


def _numbering_column(table: Table) -> int | None:
    """One with a header such as "No.", which may count vehicles or number them."""
    for place, header in enumerate(table.headers):
        is_open = min(table.ranks[place].values(), default=-1) >= 0
        is_alone = table.places.get("count", place) == place
        cells = [row.at(place) for row in table.rows if row.at(place)]
        is_whole = bool(cells) and all(cell.isdigit() and cell.isascii() for cell in cells)
        if is_open and is_alone and is_whole and re.fullmatch(_NUMBERING, words.squashed(header)):
            return place
    return None


def _count_or_number(table: Table, place: int) -> None:
    numbers = [int(row.at(place)[:18] or 0) for row in table.rows]
    is_first, are_distinct = not any(table.headers[:place]), len(set(numbers)) == len(numbers)
    is_sequence = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    may_be_ids = are_distinct and (is_first or is_sequence or min(numbers) >= LEAST_ID)
    is_plain = is_first and are_distinct
    if table.places.get("count") == place:
        is_plain = not may_be_ids or len(numbers) == 1
    if not is_plain and table.reading.fleet_rows != "vehicles":
        doubt = f"the column {table.headers[place]!r} may count the vehicles or number them"
        table.ask(place, doubt, table.using("count", place), table.using("vehicle", place))
        table.ranks[place] = {"count": CHOSEN}
        table.places = {role: n for role, n in table.places.items() if n != place} | {
            "count": place
        }


def _counts(table: Table) -> tuple[list[int | None], Measure]:
    cells = [table.cell(row, "count") for row in table.rows]
    answers = {cell.lower() for cell in cells}
    is_ticked = answers <= {*words.YES, *words.NO} and not answers <= {"", "0", "1"}
    if is_ticked and ("vehicle" in table.places or table.reading.fleet_rows == "vehicles"):
        return [int(cell.lower() in words.YES) for cell in cells], Measure()
    if is_ticked:
        place, noes = (
            table.places["count"],
            sorted(set(cells) - {c for c in cells if c.lower() in words.YES}),
        )
        skipped = {"skip_rows": [f"fleet:{table.name(place)}={no}" for no in noes]}
        types = Answer("each row with a yes is a type", table.ignoring(place).options | skipped)
        table.ask(
            place, f"{table.header('count')!r} says yes or no, and not how many", _VEHICLES, types
        )
        return [1] * len(cells), Measure()
    is_stated = (isinstance(cell, Merged) or cell.lower() not in UNLIMITED for cell in cells)
    rows = [row for row, is_kept in zip(table.rows, is_stated, strict=True) if is_kept]
    values, measure = table.column("count", rows)
    counts = {
        row.line: table.source.whole(row.line, f"{value:.15g}", "count")
        for row, value in zip(rows, values, strict=True)
        if not table.reading.questions or value.is_integer()
    }
    return [counts.get(row.line) for row in table.rows], measure


def _lists_single_vehicles(table: Table, rows: list[dict[str, Any]]) -> bool:
    reading, said = table.reading, table.reading.fleet_rows
    if "count" in table.places:
        is_single = {row["count"] for row in rows} <= {0, 1}
        return is_single and said != "types" and ("vehicle" in table.places or bool(said))
    label = next((r for r in ("vehicle", "vehicle_type", "name") if r in table.places), "")
    if said or (label.startswith("vehicle") and table.is_named(label)):
        return said == "vehicles" if said else label == "vehicle"
    kinds = {
        (table.cell(r, "vehicle_type"), *e.values()) for r, e in zip(table.rows, rows, strict=True)
    }
    if label == "vehicle" or len(kinds) < len(rows):
        reading.note(table.grid, f"each row is read as one vehicle; if not, say {_TYPES.flags}")
        return True
    own = "name" if "name" in table.places else label
    names = [table.cell(row, own).lower() for row in table.rows]
    # Plates and numbered vehicles have digits. So may types, if they say so or differ in more.
    are_numbered = all(re.search("[0-9]", n) and not parts(n) and "typ" not in n for n in names)
    stems = {re.sub("[0-9]+", "", name) for name in names}
    if are_numbered and (own == "name" or (len(stems) == 1 < len(names) and len(*stems) > 2)):
        shown = words.listed([table.cell(row, own) for row in table.rows], 3)
        table.ask(table.places[own], f"{shown} may be single vehicles or types", _VEHICLES, _TYPES)
    elif own == "name":
        way = f"if it is one vehicle, say {_VEHICLES.flags}"
        reading.note(table.grid, f"each row is read as a type without limit; {way}")
    return False


def _add_vehicles(draft: Draft, table: Table, rows: list[dict[str, Any]]) -> None:
    """Vehicles of one figure and type name make a type."""
    present = [
        (row, each) for row, each in zip(table.rows, rows, strict=True) if each.pop("count", 1)
    ]
    if not present:
        raise table.source.error(table.line, "the fleet has no vehicle: every count is 0")
    if "vehicle" in table.places:
        named = [row for row, _ in present if table.cell(row, "vehicle")]
        ids = [table.cell(row, "vehicle") for row in named]
        table.source.check_unique(ids, [row.line for row in named])
    kinds = [(table.cell(row, "vehicle_type"), VehicleType(**each)) for row, each in present]
    counts = Counter(kinds)
    for kind, count in counts.items():
        row, each = present[kinds.index(kind)]
        draft.add_type(row.line, count=count, **each)
    draft.vehicles = [list(counts).index(kind) for kind in kinds]
    names = [_label(table, row, "vehicle", "name", "vehicle_type") for row, _ in present]
    draft.vehicle_names = names if all(names) else None
    members = (
        [n for n, of in zip(names, kinds, strict=True) if n and of == kind] for kind in counts
    )
    draft.type_names = [
        name or ", ".join(own[:3]) + (", ..." if own[3:] else "")
        for (name, _), own in zip(counts, members, strict=True)
    ]

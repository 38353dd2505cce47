"""The table of vehicles: a row for each type, or for each single vehicle."""

from collections import Counter
from typing import Any

from hvrp.formats.draft import Draft
from hvrp.formats.tables import units, words
from hvrp.formats.tables.figures import Figures
from hvrp.formats.tables.grid import Row
from hvrp.formats.tables.table import Table
from hvrp.formats.tables.units import Unit
from hvrp.formats.text import INFINITE
from hvrp.problem.instance import VehicleType
from hvrp.runtime.errors import InputError

FIGURES = ("capacity", "fixed_cost", "unit_cost")
UNLIMITED = ("", "unlimited", "no limit", "any", *INFINITE)


def read_fleet(draft: Draft, table: Table, load: Unit | None) -> Unit | None:
    """Capacities become `load`, the demands' unit. Returns the length that unit costs are per."""
    if "capacity" not in table.places:
        raise table.missing("capacity")
    table.settle(figures_matter=True)
    figures = table.figures((*FIGURES, "count"))
    _leave_out_totals(table, figures)
    draft.fleet_source = table.source
    stated: dict[str, list[Any]] = {}
    unit: dict[str, Unit | None] = {}
    for role in FIGURES:
        if role in table.places:
            stated[role], unit[role] = table.column(figures, role, table.rows)
    factor = _load_factor(table, unit["capacity"], load)
    stated["capacity"] = [capacity * factor for capacity in stated["capacity"]]
    _check_one_currency(table)
    if "fixed_cost" not in stated:
        table.reading.note(table.grid, "no column states fixed costs, so they are 0")
    if "count" in table.places:
        stated["count"] = [_count(table, figures, row) for row in table.rows]

    rows = [dict(zip(stated, values, strict=True)) for values in zip(*stated.values(), strict=True)]
    if _lists_single_vehicles(table, rows):
        _add_vehicles(draft, table, rows)
    else:
        for row, each in zip(table.rows, rows, strict=True):
            draft.add_type(row.line, **each)
        names = [_label(table, row, "vehicle_type", "name", "vehicle") for row in table.rows]
        if len(set(names)) < len(names):
            names = [_label(table, row, "name", "vehicle", "vehicle_type") for row in table.rows]
        draft.type_names = names if any(names) else None
    return unit.get("unit_cost")


def _label(table: Table, row: Row, *roles: str) -> str:
    return next(filter(None, (table.cell(row, role) for role in roles)), "")


def _leave_out_totals(table: Table, figures: Figures) -> None:
    for row in [row for row in table.rows[1:] if table.is_called_total(row)]:
        table.leave_out(row, "a total")
    *others, last = (_label(table, row, "vehicle", "vehicle_type", "name") for row in table.rows)
    sums = (
        table.adds_up(figures, role, table.rows[-1])
        for role in ("capacity", "count")
        if role in table.places
    )
    if len(others) > 1 and all(others) and not last and any(sums):
        table.leave_out(table.rows[-1], "a total")


def _load_factor(table: Table, own: Unit | None, load: Unit | None) -> float:
    if not own or not load or own == load:
        return 1.0
    said = f"capacities are in {own.name}, and demands in {load.name}"
    if factor := units.ratio(own, load):
        table.reading.note(table.grid, f"{said}; 1 {own.name} counts as {factor:g} {load.name}")
        return factor
    if own.is_load and load.is_load and "capacity" not in table.reading.chosen:
        flag = f"--column capacity={table.header('capacity')!r}"
        raise table.source.error(table.line, f"{said}; if they are the same, say {flag}")
    table.reading.note(table.grid, f"{said}; they are taken to be the same")
    return 1.0


def _check_one_currency(table: Table) -> None:
    roles = [role for role in FIGURES[1:] if role in table.places]
    texts = [*map(table.header, roles), *(table.cell(row, r) for r in roles for row in table.rows)]
    found = (unit for text in texts for unit in units.units_among(words.spaced(text)))
    currencies = {unit.name for unit in found if unit.kind == "money"}
    if {"CAD", "AUD", "MXN", "COP", "BRL"} & currencies:
        currencies.discard("USD")  # They share its sign.
    if len(currencies) > 1:
        raise table.source.error(table.line, f"the costs mix {' and '.join(sorted(currencies))}")


def _count(table: Table, figures: Figures, row: Row) -> int | None:
    cell = table.cell(row, "count").lower()
    answers = {table.cell(each, "count").lower() for each in table.rows}
    is_ticked = answers <= {*words.YES, *words.NO} and not answers <= {"", "0", "1"}
    if "vehicle" in table.places and is_ticked:
        return int(cell in words.YES)
    if cell in UNLIMITED:
        return None
    try:
        (count,), _ = table.column(figures, "count", [row])
    except InputError as error:
        name = table.header("count")
        raise InputError(
            f"{error}; correct the column {name!r}, or say --ignore-column {name!r}"
        ) from None
    return table.source.whole(row.line, f"{count:.15g}", "count")


def _lists_single_vehicles(table: Table, rows: list[dict[str, Any]]) -> bool:
    note, grid = table.reading.note, table.grid
    if "count" in table.places:
        counts, header = [row["count"] for row in rows], table.header("count")
        is_vague = table.reading.ranks(header, words.FLEET)["count"] > 0
        if is_vague and len(rows) > 1 and counts == list(range(1, len(rows) + 1)):
            cause = (
                f"the column {header!r} may count the vehicles or number them; "
                f"say --column count={header!r} or --column vehicle={header!r}"
            )
            raise table.source.error(table.line, cause)
        return "vehicle" in table.places and set(counts) <= {0, 1}
    if "vehicle" in table.reading.chosen or "vehicle_type" in table.reading.chosen:
        return "vehicle" in table.places
    label = next(
        (role for role in ("vehicle", "vehicle_type", "name") if role in table.places), None
    )
    kinds = {
        (table.cell(row, "vehicle_type"), *each.values())
        for row, each in zip(table.rows, rows, strict=True)
    }
    if label == "vehicle" or len(kinds) < len(rows):
        way = (
            f"; for types without limit, say --column vehicle_type={table.header(label)!r}"
            if label
            else ""
        )
        note(grid, f"each row is read as one vehicle{way}")
        return True
    if label == "name" or (label and "name" in table.places):
        way = f"--column vehicle={table.header('name')!r}"
        note(grid, f"each row is read as a type without limit; if it is one vehicle, say {way}")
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

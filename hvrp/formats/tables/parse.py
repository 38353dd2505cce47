"""Reads all the tables, and gives an instance or every question about them."""

from collections.abc import Mapping

from hvrp.formats.draft import Draft
from hvrp.formats.options import EVERYWHERE
from hvrp.formats.questions import OpenQuestions, Question
from hvrp.formats.tables import scales, units, words
from hvrp.formats.tables.customers import Customers
from hvrp.formats.tables.figures import parts
from hvrp.formats.tables.files import File, gather, upright, with_header
from hvrp.formats.tables.fleet import read_fleet
from hvrp.formats.tables.reading import Reading, answer, is_called, scope, title
from hvrp.formats.tables.table import Table
from hvrp.formats.tables.units import Measure
from hvrp.formats.text import Source
from hvrp.problem.instance import Units
from hvrp.runtime.errors import file_error, unknown_name


def recognises(source: Source, columns: Mapping[str, str], *, has_distances: bool) -> bool:
    return with_header(source, "customers", Reading(columns))[1] >= (1 if has_distances else 2)


def parse(files: Mapping[str, File], reading: Reading) -> Draft:
    _check_names(reading)
    gather(files, reading)
    grids, customers, fleet = reading.grids, None, None
    draft = Draft(grids["customers"].source, notes=reading.notes, columns=reading.record)
    measures: dict[str, Measure] = {}
    if "fleet" not in grids:
        ways = [
            answer("they have a table", fleet="FILE"),
            answer("once for each type", vehicles=["capacity=N,fixed_cost=N,unit_cost=N,count=N"]),
        ]
        reading.ask(grids["customers"], None, "the customers need their vehicles", *ways)
    else:
        with reading.going_on("fleet"):
            measures = read_fleet(draft, fleet := Table(upright(grids["fleet"], reading), reading))
    with reading.going_on("customers", "places", "depot", "distances"):
        names = [*(draft.type_names or ()), *(draft.vehicle_names or ())]
        customers = Customers(Table(upright(grids["customers"], reading), reading))
        customers.read(draft, {units.spaced(n) for n in names if len(n) > 2 and not parts(n)})
    load, length = (customers.load, customers.length) if customers else (None, None)
    cost = measures.get("unit_cost", Measure())
    if fleet and measures:
        if customers and load:
            scales.match_loads(draft, customers.table, load, fleet, measures["capacity"])
        scales.match_costs(fleet, measures, length or Measure())
    if length:
        scales.match_lengths(
            draft, reading, grids.get("distances", grids["customers"]), length, cost
        )
    _end_unless_plain(reading)

    assert load
    assert length
    scales.point_out(draft, reading, length, cost)
    scaled = None if reading.distance_scale else cost.unit or length.unit
    money = measures.get("fixed_cost", cost).money or cost.money
    found = (load.unit or measures["capacity"].unit, scaled, money)
    draft.units = Units(*(unit.name if unit else "" for unit in found))
    reading.record.sort(key=lambda column: column.table == title(grids["fleet"]))
    return draft


def _check_names(reading: Reading) -> None:
    roles = {role: None for each in words.ROLES.values() for role in each}
    for kind, given, known in (
        ("role of a column", [scope(role)[1] for role in reading.columns], roles),
        ("kind of sheet", reading.sheets, words.ROLES),
        ("table", [*reading.headers, *reading.transpose], words.ROLES),
        ("figure", reading.decimal, (*units.FIGURES, EVERYWHERE)),
    ):
        for name in given:
            if name not in known:
                raise unknown_name(kind, name, known)


def _end_unless_plain(reading: Reading) -> None:
    grids, path = reading.grids, reading.grids["customers"].source.path
    headers = [
        cell for grid in grids.values() for row in grid.rows[:50] for cell in row.filled[:200]
    ]
    for role, name in reading.columns.items():
        used = (each.header for each in reading.record if each.role == scope(role)[1])
        is_used = any(name.startswith("column ") or is_called(each, name) for each in used)
        if not name.startswith("column ") and not any(is_called(each, name) for each in headers):
            start, _ = reading.header_of(grids["customers"], "customers")
            found = words.listed(grids["customers"].rows[start].filled)
            raise file_error(
                path, None, f"no table has a column {name!r}; the customers have {found}"
            )
        if not (reading.questions or reading.errors or is_used):
            raise file_error(
                path, None, f"--column {role}={name}: its table has no such column to use"
            )
    if reading.errors and not reading.questions and len(reading.errors) == 1:
        raise reading.errors[0]
    if reading.questions or reading.errors:
        order = [grid.source.path for grid in grids.values()]
        asked = sorted(
            dict.fromkeys(reading.questions),
            key=lambda each: (order.index(each.file) if each.file in order else -1, each.line or 0),
        )
        faults = (str(error).partition(": ") for error in reading.errors)
        asked += [Question(place, None, None, cause, ()) for place, _, cause in faults]
        raise OpenQuestions(asked, [note for note in reading.notes if "--encoding" in note])
    for name in reading.ignore_columns:
        text = scope(name)[1]
        if not text.startswith("column ") and not any(
            is_called(c.header, text) for c in reading.record
        ):
            reading.notes.append(f"there is no column {name!r} to ignore")

"""Puts the tables together, in one set of units."""

from pathlib import Path

import numpy as np

from hvrp.formats.draft import Draft
from hvrp.formats.tables import units, words
from hvrp.formats.tables.customers import read_customers
from hvrp.formats.tables.files import gather, with_header
from hvrp.formats.tables.fleet import read_fleet
from hvrp.formats.tables.grid import Book, load
from hvrp.formats.tables.options import TableOptions
from hvrp.formats.tables.table import Reading, Table, is_called
from hvrp.formats.tables.units import Unit
from hvrp.formats.text import Source
from hvrp.problem.distances import great_circle
from hvrp.runtime.errors import file_error, unknown_name

ROLES = tuple({**words.CUSTOMERS.roles, **words.FLEET.roles, **words.PAIRS.roles})
# No round of deliveries has typical legs of this many kilometres or miles.
TOO_FAR = 2000


def recognises(source: Source, options: TableOptions) -> bool:
    _, roles = with_header(source, words.CUSTOMERS, Reading(options.columns))
    return roles >= (1 if options.distances else 2)


def parse(main: Source | Book, options: TableOptions) -> Draft:
    reading = Reading(options.columns, options.ignore_columns, options.decimal)
    for role in reading.chosen:
        if role not in ROLES:
            raise unknown_name("role of a column", role, ROLES)
    others = {"fleet": options.fleet, "distances": options.distances}
    files = {part: load(Path(file)) for part, file in others.items() if file}
    grids, path = gather({"customers": main, **files}, options.sheets, reading), main.path
    if "fleet" not in grids:
        how = "name their sheet with --sheet fleet=NAME, or " if grids["customers"].sheet else ""
        raise file_error(path, None, f"the customers need their vehicles: {how}add --fleet FILE")
    headers = [
        cell for grid in grids.values() for row in grid.rows[:50] for cell in row.filled[:200]
    ]
    for name in reading.chosen.values():
        if not any(is_called(header, name) for header in headers):
            start, _ = reading.header_of(grids["customers"], words.CUSTOMERS)
            found = words.listed(
                [cell for row in grids["customers"].rows[start : start + 1] for cell in row.filled]
            )
            raise file_error(
                path, None, f"no table has a column {name!r}; the customers have {found}"
            )

    draft = Draft(grids["customers"].source, notes=reading.notes, columns=reading.columns)
    customers = Table(grids["customers"], words.CUSTOMERS, reading)
    weight, length = read_customers(draft, customers, grids, options.depot)
    per = read_fleet(draft, Table(grids["fleet"], words.FLEET, reading), weight)
    customers.check_names_no_vehicles([*(draft.type_names or ()), *(draft.vehicle_names or ())])
    for role, name in reading.chosen.items():
        if not any(c.role == role and is_called(c.header, name) for c in reading.columns):
            raise file_error(
                path, None, f"--column {role}={name}: its table has no such column to use"
            )
    for name in reading.ignored:
        if not any(is_called(column.header, name) for column in reading.columns):
            reading.notes.append(f"there is no column {name!r} to ignore")
    if not options.is_scaled:
        _match_lengths(draft, length, per)
    return draft


def _match_lengths(draft: Draft, length: Unit | None, per: Unit | None) -> None:
    """Bring the distances into the unit that costs are per, or say why they may not be in it."""
    if per == units.HUNDRED_KILOMETRES:
        length = length or units.KILOMETRE
    if length and per and length != per:
        draft.distance_scale = units.ratio(length, per) or 1.0
        draft.notes.append(
            f"distances are in {length.name} and costs per {per.name}, so distances are "
            f"multiplied by {draft.distance_scale:g}"
        )
    elif (length == units.METRE and not per) or (not length and _look_like_metres(draft, per)):
        draft.notes.append(
            f"distances {'are' if length else 'seem to be'} in metres, and are used as they are; "
            "if unit costs are per kilometre, say --distance-scale 0.001"
        )


def _look_like_metres(draft: Draft, per: Unit | None) -> bool:
    points = np.array(draft.coordinates)
    legs = np.hypot(*(points - points[0]).T) if draft.matrix is None else draft.matrix[0]
    is_stated = (legs > 0) & (legs < np.inf)
    if per == units.METRE or not is_stated.any():
        return False
    typical = np.median(legs[is_stated])
    if draft.is_geographic:
        return bool(typical > 100 * np.median(great_circle(points)[0, is_stated]) > 0)
    return bool(typical > TOO_FAR and (per or draft.matrix is not None))

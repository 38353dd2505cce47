"""Brings the tables into one set of units, and points out sizes that look wrong."""

import re
from dataclasses import replace

import numpy as np

from hvrp.formats.draft import Draft
from hvrp.formats.tables import units
from hvrp.formats.tables.grid import Grid
from hvrp.formats.tables.reading import Reading, answer
from hvrp.formats.tables.table import Table
from hvrp.formats.tables.units import Measure, Unit
from hvrp.problem.distances import euclidean, great_circle, typical_leg
from hvrp.runtime.arrays import Floats

FACTORS = ("1", "1000", "0.001", "FACTOR")
TOO_FAR = 500  # No round of deliveries has typical legs of this many kilometres or miles.
TOO_LARGE = 100  # No fleet's smallest vehicle carries this many times all that is ordered.


def match_loads(draft: Draft, customers: Table, load: Measure, fleet: Table, size: Measure) -> None:
    """The capacities go into the demands' unit."""
    reading, factor = fleet.reading, units.ratio(size.unit, load.unit)
    sides = [(customers, "demand", load, size), (fleet, "capacity", size, load)]
    if any(own.is_stated and not own.unit for own in (load, size)):
        return  # A bare factor is in the other's unit.
    for table, role, own, other in sides:
        theirs, hint = other.unit or other.hint, None if own.unit else own.hint
        is_unclear = own.unknown and own.unknown != other.unknown
        is_unlike = not factor and role == "capacity" and not fleet.is_named("capacity")
        is_doubtful = (own.is_foreign and other.unit) or _differ(hint, theirs)
        if not own.is_stated and (is_unclear or is_unlike or is_doubtful):
            unit = f" {other.unit.name}" if other.unit and not other.unknown else ""
            others = "demands" if role == "capacity" else "capacities"
            doubt = f"{role} is in {_name(own)}, and {others} in {_name(other)}"
            likely = [word.lstrip("x") for word in own.unknown if re.fullmatch("x?10+", word)]
            likely += [
                f"{size:g}" for size in [units.ratio(hint, theirs)] if size and hint and theirs
            ]
            whose = unit or f" of the {others}' unit"
            factors = dict.fromkeys([*likely, *FACTORS])
            ways = [answer(f"one is {n}{whose}", units={role: f"{n}{unit}"}) for n in factors]
            table.ask(table.places[role], doubt, *ways)
            return
    if size.unit and load.unit and size.unit != load.unit:
        how = f"1 {size.unit.name} counts as {factor or 1:g} {load.unit.name}"
        said = f"capacities are in {size.unit.name}, and demands in {load.unit.name}"
        reading.note(fleet.grid, f"{said}; {how if factor else 'they are taken to be the same'}")
        draft.fleet = [
            replace(each, capacity=each.capacity * (factor or 1)) for each in draft.fleet
        ]


def _differ(first: Unit | None, second: Unit | None) -> bool:
    """A unit without a name, as of a column "weight", goes with any of its kind."""
    if not (first and second):
        return False
    if first.name and second.name:
        return first != second
    return bool(first.kind and second.kind) and first.kind != second.kind


def _name(measure: Measure) -> str:
    said = [*sorted(measure.unknown), *([measure.unit.name] if measure.unit else ())]
    hinted = measure.hint and f"what seems to be {measure.hint.name or measure.hint.kind}"
    plain = "a unit that we do not know" if measure.is_foreign else "no unit"
    return " ".join(said) or hinted or plain


def match_costs(fleet: Table, measures: dict[str, Measure], length: Measure) -> None:
    """Words that both costs share, such as a currency, change no route."""
    fixed, running = (measures.get(role, Measure()) for role in ("fixed_cost", "unit_cost"))
    is_alone = running.unit and "fixed_cost" not in measures
    shared = running.unknown if is_alone else fixed.unknown & running.unknown
    harmless = {word for word in shared if not word.startswith("per ") and word.isalpha()}
    harmless |= {f"per {word}" for word in length.unknown}
    is_mixed = not units.ratio(fixed.money, running.money) and not running.is_stated
    for role in ("fixed_cost", "unit_cost", "count"):
        own = measures.get(role, Measure())
        rest = sorted(own.unknown - harmless)
        if not own.is_stated and (rest or (is_mixed and role == "fixed_cost")):
            place, per = fleet.places[role], f"/{own.unit.name}" if own.unit else ""
            what = {"fixed_cost": "for a trip", "unit_cost": "for a unit of distance"}.get(role)
            doubt = f"{fleet.header(role)!r} has {' '.join(rest)!r}, which we do not understand"
            if fixed.money and running.money and not rest:
                doubt = f"the costs mix {fixed.money.name} and {running.money.name}"
            ways = [
                answer(f"it is {what or 'the count'}, times {n}", units={role: f"{n}{per}"})
                for n in ("1", "1000", "0.01", "FACTOR")
            ]
            fleet.ask(place, doubt, *ways, fleet.ignoring(place))


def match_lengths(
    draft: Draft, reading: Reading, grid: Grid, length: Measure, cost: Measure
) -> None:
    """The distances go into the unit that costs are per."""
    per, unit, hint = cost.unit, length.unit, None if length.unit else length.hint
    rest = sorted(word for word in length.unknown if f"per {word}" not in cost.unknown)
    if reading.distance_scale is not None:
        return
    if not length.is_stated and (rest or (length.is_foreign and per) or _differ(hint, per)):
        likely = hint if hint and hint.kind else per
        names = [likely.name if likely else "1", "m", "km", "mi", "FACTOR km"]
        ways = [answer("that is one of them", units={"distance": n}) for n in dict.fromkeys(names)]
        reading.ask(grid, grid.rows[0].line, f"the distances are in {_name(length)}", *ways)
    unit = unit or (units.KILOMETRE if per == units.HUNDRED_KILOMETRES else None)
    if unit and per and unit != per:
        draft.distance_scale = units.ratio(unit, per) or 1.0
        draft.notes.append(
            f"distances are in {unit.name} and costs per {per.name}, so distances are "
            f"multiplied by {draft.distance_scale:g}"
        )


def point_out(draft: Draft, reading: Reading, length: Measure, cost: Measure) -> None:
    points, has_matrix = np.array(draft.coordinates), draft.matrix is not None
    measured = great_circle if draft.is_geographic else euclidean
    leg = typical_leg(measured(points) if draft.matrix is None else draft.matrix)
    is_open = not (has_matrix or reading.metric)
    if draft.is_geographic and is_open and leg > TOO_FAR:
        draft.notes.append(
            f"a typical leg is {leg:,.0f} km, which looks wrong; if the coordinates are no "
            "degrees but lie in a plane, say --metric euclidean"
        )
    elif is_open and not (draft.is_geographic or length.unit) and _may_be_degrees(points):
        draft.notes.append(
            f"a typical leg is {leg:.2g}, which looks wrong; if x and y are degrees of longitude "
            "and latitude, say --metric great-circle"
        )
    is_far = leg > TOO_FAR and (cost.unit or has_matrix)
    if draft.is_geographic and has_matrix:
        is_far = leg > 100 * typical_leg(great_circle(points)) > 0
    is_unstated = not length.unit and cost.unit != units.METRE
    is_in_metres = (length.unit == units.METRE and not cost.unit) or (is_unstated and is_far)
    if is_in_metres and reading.distance_scale is None:
        draft.notes.append(
            f"distances {'are' if length.unit else 'seem to be'} in metres, and are used as they "
            "are; if unit costs are per kilometre, say --distance-scale 0.001"
        )
    if (
        draft.is_geographic
        and not has_matrix
        and (ways := great_circle(points)[0]).max() > TOO_FAR > 10 * np.median(ways)
    ):
        far = draft.ids[int(ways.argmax())]
        draft.notes.append(f"{far!r} is {ways.max():,.0f} km from the depot, which looks wrong")
    smallest, total = min(each.capacity for each in draft.fleet), sum(draft.demands)
    if smallest > TOO_LARGE * total > 0:
        draft.notes.append(
            f"the smallest vehicle carries {smallest / total:,.0f} times all the demand, which "
            "looks wrong; if the units differ, say --unit demand=FACTOR"
        )


def _may_be_degrees(points: Floats) -> bool:
    """A small patch, far from the origin and within the globe's range."""
    spread = np.ptp(points, axis=0).max()
    return bool(abs(points).max() <= 180 and 0 < spread < min(5, abs(points).max() / 5))

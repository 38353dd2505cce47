"""Taillard's and VRPSolverEasy's layouts: n, then `id x y demand` for each node, then the fleet."""

import re

from hvrp.formats.draft import Draft
from hvrp.formats.text import NUMBER, Line, Source

_FIRST_VEHICLE = re.compile(rf"v\s+1(\s+{NUMBER.pattern}){{2,4}}\s*$", re.IGNORECASE)
_LAST_FIGURES = r"(?<![0-9.])[0-9][0-9.]*(\s+[0-9][0-9.]*){%d}\s*$"


def recognises(source: Source) -> bool:
    return bool(source.figures) and len(source.figures[0].words) == 1


def parse(source: Source) -> Draft:
    first, *lines = source.figures
    customers = source.whole(first, first.words[0], "the number of customers")
    source.check_size(first, customers)
    stated = f"line {first.number} states {customers} customers"
    draft = Draft(source)
    for found, line in enumerate(lines[: customers + 1]):
        if _is_vehicle(line) or (len(line.words) == 1 and line is not lines[-1]):
            raise source.error(
                line, f"{stated}, but only {max(found - 1, 0)} come before this line"
            )
        _, x, y, demand = source.numbers(line, "id", "x", "y", "demand")
        draft.add_node(line, str(source.whole(line, line.words[0], "id")), demand, [x, y])
    lines = lines[customers + 1 :]
    if not lines:
        raise source.cut_off("the fleet")

    count_line = lines.pop(0) if len(lines[0].words) == 1 else None
    if not lines:
        raise source.cut_off("the vehicle types")
    if _is_vehicle(lines[0]):
        _taillard_fleet(draft, lines)
    elif count_line:
        _vrpsolvereasy_fleet(draft, lines)
    else:
        raise source.error(lines[0], f"{stated}, so the fleet should start here")
    if count_line:
        types = source.whole(count_line, count_line.words[0], "the number of vehicle types")
        if types != len(draft.fleet):
            raise source.error(
                count_line, f"{types} vehicle types stated, {len(draft.fleet)} found"
            )
    return draft


def _is_vehicle(line: Line) -> bool:
    return line.words[0].lower() == "v"


def _taillard_fleet(draft: Draft, lines: list[Line]) -> None:
    """The other lines after the nodes are solutions, and are passed over."""
    source = draft.source
    vehicles = [line for line in lines if _is_vehicle(line)]
    if vehicles[0].words[1:2] == ["2"]:
        # In one public copy the first vehicle is glued to the end of a comment.
        above = source.lines[source.lines.index(vehicles[0]) - 1]
        if glued := _FIRST_VEHICLE.search(above.text):
            vehicles.insert(0, Line(above.number, glued[0]))
            draft.notes.append(f"line {above.number}: the comment's end is read as vehicle type 1")
    parts = ["capacity", "fixed_cost", "unit_cost", "count"][
        : 2 if len(vehicles[0].words) <= 4 else 4
    ]
    for expected, line in enumerate(vehicles, start=1):
        number, *figures = source.numbers(Line(line.number, " ".join(line.words[1:])), "k", *parts)
        if number != expected:
            raise source.error(line, f"expected vehicle type {expected}, found {number:g}")
        stated: dict[str, float] = dict(zip(parts, figures, strict=True))
        if "count" in stated:
            stated["count"] = source.whole(line, line.words[-1], "count")
        draft.add_type(line, **stated)
    _note_hidden_vehicles(draft, vehicles, len(parts))


def _note_hidden_vehicles(draft: Draft, vehicles: list[Line], figures: int) -> None:
    """Comments in or just above the fleet that end as a vehicle's line does."""
    read = {line.number for line in vehicles}
    for line in draft.source.all_lines[draft.lines["demand"][-1].number : vehicles[-1].number]:
        found = re.search(_LAST_FIGURES % (figures - 1), line.text[-200:])
        if found and not line.words and line.number not in read:
            draft.notes.append(
                f"line {line.number}: the comment seems to hold a vehicle, {found[0].strip()!r}, "
                "which is not read; give it a line `v k ...` of its own"
            )


def _vrpsolvereasy_fleet(draft: Draft, lines: list[Line]) -> None:
    source = draft.source
    for line in lines:
        capacity, fixed, unit, least, _ = source.numbers(
            line, "capacity", "fixed", "unit", "min", "max"
        )
        if least:
            raise source.unsupported(line, "minimum vehicle counts", f"min is {least:g}")
        count = source.whole(line, line.words[-1], "max")
        draft.add_type(line, capacity=capacity, fixed_cost=fixed, unit_cost=unit, count=count)

"""Accounts for the columns that have no role: each is harmless in plain sight, or a question."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from hvrp.formats.options import merged
from hvrp.formats.questions import Answer
from hvrp.formats.tables import units, words
from hvrp.formats.tables.figures import AXES, decimal_answers, decimal_mark, parts
from hvrp.formats.tables.grid import Row
from hvrp.formats.tables.reading import Unanswered, answer, title
from hvrp.formats.tables.table import LABELS, Table
from hvrp.problem.instance import Column

FEW_ROWS = 3  # With so few, texts that all differ may still be states, and not names.
MOST_VALUES = 8  # Of a column, that are offered for leaving rows out.
WITHOUT_LIMIT = "go without it: the lower bound still holds, but the routes may break the limit"
_INDEX = "|index|idx|unnamed0|sno|srno|slno|row"


def unknown_columns(table: Table, *, of_figures: bool) -> list[int]:
    """Those that are neither used nor known, and mostly hold figures, or else text."""
    return [
        place
        for place, header in enumerate(table.headers)
        if not _is_passed_over(table, place)
        and (cells := [row.at(place) for row in table.rows if row.at(place)])
        and (2 * sum(bool(parts(cell)) for cell in cells) >= len(cells)) == of_figures
        and not re.fullmatch(words.REMARK, words.squashed(header))
    ]


def guess_roles(table: Table, roles: Sequence[str], hint: Sequence[Answer] = ()) -> None:
    """Give the lacking roles to unknown columns from the left, for `account` to ask about."""
    for role in roles:
        if role not in table.places:
            if not (free := unknown_columns(table, of_figures=role not in ("from", "to"))):
                names = words.listed([header for header in table.headers if header])
                naming = answer("the column's header", columns={role: "NAME"})
                doubt = f"no column for {role} among {names}"
                table.reading.ask(table.grid, table.line, doubt, naming, *hint)
                raise Unanswered
            table.guess(role, free[0])


def account(table: Table, rows: Sequence[Row], vehicles: Collection[str] = ()) -> None:
    """`rows` are those that could differ in what they mean. `vehicles` are the fleet's names."""
    roles, reading = {place: role for role, place in table.places.items()}, table.reading
    for place, header in enumerate(table.headers):
        cells, role = [row.at(place) for row in rows], roles.get(place)
        name = header or f"column {place + 1}"
        named = {units.spaced(each) for cell in cells for each in re.split("[,;|/]", cell)}
        is_free = role in (None, "type") and not reading.ignores(
            table.part, name, table.name(place)
        )
        ticks = {cell.lower() for cell in cells} - {"0", "1"}
        is_ticked = (
            place not in table.settled and len(ticks) > 1 and ticks <= {*words.YES, *words.NO}
        )
        if role in table.guessed:
            doubt = f"no column for {role}; it may be {name!r}, which we do not know"
            others = _readings(table, place, cells, table.ignoring(place))
            table.ask(place, doubt, table.using(role, place), *others)
        elif is_free and named & set(vehicles):
            doubt = f"the column {name!r} names vehicles, and we do not model who may serve whom"
            table.ask(place, doubt, table.ignoring(place, WITHOUT_LIMIT))
        elif role == "type" and place not in table.settled and not table.is_named(role):
            kinds = {words.squashed(cell) for cell in cells}
            if len(kinds) > 1 and not all(re.fullmatch(f"{words.SITE}*", kind) for kind in kinds):
                alike = Answer("all are deliveries", table.using(role, place).options)
                doubt = (
                    f"the column {name!r} has several kinds of stop, and pickups are not modelled"
                )
                table.ask(place, doubt, alike, *_skipping(table, place, cells))
        elif any(cells) and (not _is_passed_over(table, place) or (is_free and is_ticked)):
            _pass_over(table, place, name, cells)
        elif place in table.settled and not role:
            reading.note(table.grid, f"the column {name!r} is ignored")
        if header or (any(cells) and not role):
            reading.record.append(Column(title(table.grid), name, role))


def _is_passed_over(table: Table, place: int) -> bool:
    header = table.headers[place]
    is_index = not any(table.headers[:place]) and re.fullmatch(_INDEX, words.squashed(header))
    return bool(
        is_index
        or place in (*table.places.values(), *table.settled)
        or set(table.ranks[place]) & {*LABELS, *AXES, "lat_lon", "lon_lat"} - {"type"}
        or table.reading.ignores(table.part, header, f"column {place + 1}")
    )


def _pass_over(table: Table, place: int, name: str, cells: list[str]) -> None:
    said, kinds = words.squashed(name), {cell.casefold() for cell in cells}
    has_address = any(words.mentions(other, r"\b(city|zip|post|addr)") for other in table.headers)
    is_of_fleet = table.part == "fleet"
    has_figures = any(map(parts, cells))
    limits = [what for what, signs in words.LIMITS.items() if words.mentions(name, signs)]
    if any(re.match(r"[0-9]{1,2}(:[0-9]{2}| ?[ap]m\b)", kind) for kind in kinds):
        limits.append("time windows")
    loads = (units.measure(units.spaced(text).split(), "demand", {}) for text in (name, *kinds))
    if has_figures and (table.ranks[place] or any(each.unit for each in loads)):
        limits.append("a second load or cost")
    is_label = bool(table.ranks[place]) or (said == "driver" and "count" not in table.places)
    if (
        re.fullmatch(words.REMARK, said)
        and not is_label
        and said not in ("vehicle", "truck", "van")
    ):
        if re.search("note|remark|comment|instruct|bemerk", said):
            table.reading.note(table.grid, f"the column {name!r} is ignored")
        return
    if said in ("state", "province") and has_address:
        return
    if table.part == "distances" and words.mentions(name, "time|duration|min|sec|hour"):
        return
    is_name = len(kinds) == len(cells) > FEW_ROWS and not has_figures and "stat" not in said
    is_name &= not is_of_fleet or "count" in table.places
    # One figure for all may still multiply the demand next to it.
    is_factor = (
        has_figures and place == table.places.get("demand", -9) + 1 and not kinds <= {"0", "1"}
    )
    is_needed_label = is_of_fleet and not {*LABELS, "count"} & set(table.places)
    if limits:
        doubt = f"the column {name!r} may state {limits[0]}, which we do not model"
        without = table.ignoring(place, WITHOUT_LIMIT)
        table.ask(place, doubt, *dict.fromkeys([without, *_readings(table, place, cells, without)]))
    elif (
        (len(kinds) > 1 and not is_name)
        or (is_of_fleet and has_figures)
        or is_needed_label
        or is_factor
    ):
        doubt = (
            f"the unknown column {name!r} may hold a figure that we need, or say which rows count"
        )
        table.ask(place, doubt, *_readings(table, place, cells, table.ignoring(place)))
    else:
        table.reading.note(table.grid, f"the column {name!r} is ignored")


def _readings(table: Table, place: int, cells: list[str], without: Answer) -> list[Answer]:
    """What a column may be, the likeliest first: a role, to be gone `without`, or a status."""
    has_figures, are_distinct = any(map(parts, cells)), len(set(cells)) == len(cells)
    is_possible = {
        "id": are_distinct,
        "vehicle": are_distinct,
        "vehicle_type": not has_figures,
        "type": any(words.mentions(row.at(place), words.DEPOT) for row in table.rows),
        "unit": not has_figures and not any(cell[:1].isdigit() for cell in cells),
        **dict.fromkeys(("from", "to"), not has_figures),
        **dict.fromkeys(units.FIGURES, has_figures),
        **dict.fromkeys(AXES, has_figures and bool({*AXES} & table.guessed)),
    }
    is_likely = {
        "unit": all(
            units.measure([units.spaced(c)], "demand", {}).unit for c in filter(None, cells)
        ),
        **dict.fromkeys(("id", "vehicle_type"), not (has_figures or {*LABELS} & {*table.places})),
    }
    first, last = list[Answer](), list[Answer]()
    for role in words.ROLES[table.part]:
        is_open = (
            role not in table.places or role in table.guessed or (role, has_figures) == ("id", True)
        )
        if is_open and is_possible.get(role) and table.places.get(role) != place:
            is_first = is_likely.get(role) and (are_distinct or role == "unit")
            (first if is_first else last).extend(_in_role(table, place, role, cells))
    if table.part == "fleet" and all(re.fullmatch("[0-9]{1,2}", cell) for cell in cells):
        last.sort(key=lambda each: "count" not in each.options["columns"])
    skipping = [] if first or (table.guessed and has_figures) else _skipping(table, place, cells)
    return [*first, without, *skipping, *last]


def _in_role(table: Table, place: int, role: str, cells: list[str]) -> Iterator[Answer]:
    """The answer holds all that would else be asked next."""
    using = table.using(role, place)
    if role == "unit":
        load = "capacity" if table.part == "fleet" else "demand"
        said = (units.measure(units.spaced(cell).split(), load, {}) for cell in cells)
        unknown = sorted({word for each in said for word in each.unknown})
        if len(unknown) <= FEW_ROWS:
            meanings = {"units": dict.fromkeys(unknown, "FACTOR UNIT")} if unknown else {}
            yield Answer("it has each row's unit", using.options | meanings)
        return
    if role in units.FIGURES and (rest := table.measure(role, place, is_named=True).unknown):
        meaning = f"{using.meaning}; give another factor if {' '.join(sorted(rest))!r} needs one"
        using = Answer(meaning, using.options | {"units": {role: "1"}})
    if role in units.FIGURES and not decimal_mark(table.grid, role, cells, (), ()):
        cell = next(c for c in cells if re.search("[0-9][.,][0-9]{3}", c))
        for each in decimal_answers(role, cell):
            yield Answer(f"{using.meaning}; {each.meaning}", merged(using.options, each.options))
    else:
        yield using


def _skipping(table: Table, place: int, cells: list[str]) -> list[Answer]:
    """The rarest values first."""
    counts, column = Counter(cells), f"{table.part}:{table.name(place)}"
    is_code = len(counts) < len(cells) or not any(map(parts, cells))
    return [
        answer(f"leave out the rows with {value!r}", skip_rows=[f"{column}={value}"])
        for value in sorted(counts, key=counts.__getitem__)
        if 1 < len(counts) <= MOST_VALUES and is_code
    ]

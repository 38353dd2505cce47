"""Which place is the depot: a row of the customers, one of another table, or one of the matrix."""

from collections.abc import Sequence

import numpy as np

from hvrp.formats.tables import units, words
from hvrp.formats.tables.columns import account
from hvrp.formats.tables.grid import Grid, Row
from hvrp.formats.tables.matrix import key
from hvrp.formats.tables.reading import answer
from hvrp.formats.tables.stops import GLOBE, Stop, axes_of, locate, stops_of
from hvrp.formats.tables.table import Table
from hvrp.formats.tables.units import Measure
from hvrp.formats.text import NUMBER
from hvrp.runtime.errors import InputError

MOST_OFFERED = 8


def find_depot(table: Table, stops: list[Stop], outside: list[Stop]) -> Stop | None:
    """Among the stops, or those `outside` them that the matrix has. None after a question."""
    reading = table.reading
    if reading.depot is not None:
        if chosen := _called(reading.depot, [*stops, *outside]):
            return chosen
        ids = words.listed([stop.id for stop in stops])
        raise table.source.error(None, f"--depot {reading.depot!r} is none of the ids {ids}")

    def called(pattern: str, among: Sequence[Stop]) -> list[Stop]:
        return [stop for stop in among if stop.is_called(pattern)]

    idle = [stop for stop in stops if stop.is_idle]
    marked = [stop for stop in stops if stop.is_marked]
    named = marked or called(words.DEPOT, idle)
    if len({(stop.id, stop.name) for stop in named}) > 1:
        return _ask(table, named, "several depots are not modelled, so choose one")
    if sure := marked or called(r"^depot$", idle):
        return sure[0]
    alike = f"{words.DEPOT}|{words.DEPOT_LIKE}"
    typed = [stop for stop in stops if words.mentions(stop.kind, words.DEPOT_LIKE)]
    rivals = called(words.DEPOT, stops)  # A depot may show its stock as a demand.
    # Lists start or end with the depot, so another row there without demand is a rival.
    ends = [stop for stop in (stops[0], stops[-1])[: 1 + (len(stops) > 2)] if stop.is_idle]
    is_alone = len({tuple(stop.row.cells) for stop in ends}) == 1 and not rivals
    first = stops[:1] if stops[0].is_idle and is_alone else []
    by_name = called(f"{alike}|^0$" if "id" in table.places else alike, idle)
    if stops[0].is_idle and stops[0] not in by_name and by_name and by_name[0].id != "0":
        first, by_name = [], []
    clues = [
        ([stop for stop in typed if stop.is_idle], "by its type"),
        (by_name, "by its name"),
        (called(r"^depot$", stops), "by its name"),
        (called(words.DEPOT, outside), "by its name in the matrix"),
        (typed if not stops[0].is_idle else [], "by its type"),
        (first, "the first row, which has no demand"),
        (called(f"{alike}|^0$", outside), "by its name in the matrix"),
        (called(f"^({alike})$", stops), "by its name"),
        ([] if idle else outside, "the only place of the matrix that is no customer"),
    ]
    for found, why in clues:
        if len(found) == 1:
            text = f"the depot is {found[0].id!r}, {why}; --depot ID names another"
            reading.note(table.grid, text)
            return found[0]
    likely = [*dict.fromkeys([*rivals, *idle, *outside, *called(alike, stops), stops[0]])]
    if not (rivals or idle or outside):
        return _ask(table, [], "no row has demand 0 or the type depot, which marks the depot")
    return _ask(table, likely, "it is not plain which place is the depot")


def own_depot(grid: Grid, customers: Table, axes: tuple[str, ...], length: Measure) -> Stop:
    """From a file or a sheet of its own. `length` is the unit of the customers' coordinates."""
    reading = customers.reading
    table = Table(grid, reading)
    try:
        own = axes_of(table, are_needed=bool(axes))
    finally:
        account(table, [])
    stops = stops_of(table, unnamed="depot")
    chosen = [stop for stop in stops if stop.row in table.kept] or stops
    if reading.depot is not None:
        chosen = list(filter(None, [_called(reading.depot, stops)]))
    if not chosen:
        return Stop(Row(table.line, []), "")
    if len(chosen) > 1:
        ways = [answer(repr(s.id), keep_rows=[f"depot:{s.row.line.number}"]) for s in chosen]
        reading.ask(grid, chosen[1].row.line, "several depots are not modelled", *ways)
    if axes and own != axes and not reading.guessed:
        cause = f"the depot has {' and '.join(own)}, and the customers {' and '.join(axes)}"
        raise table.source.error(table.line, cause)
    if own:
        factor = units.ratio(locate(table, own, chosen[:1]).unit, length.unit) or 1.0
        chosen[0].point = [factor * each for each in chosen[0].point or ()]
    return chosen[0]


def depot_at(table: Table, axes: tuple[str, ...], stops: Sequence[Stop]) -> Stop:
    """Degrees may come in either order. The one that is nearer to the customers counts."""
    texts = [each.strip() for each in str(table.reading.depot_at).split(",")]
    if len(texts) != 2 or not all(map(NUMBER.fullmatch, texts)):
        raise InputError(f"--depot-at takes two numbers, as in 3.5,8, not {','.join(texts)!r}")
    point, others = list(map(float, texts)), [stop.point for stop in stops if stop.point]
    if axes == GLOBE and others:
        centre = np.median(others, axis=0)
        point = min(point, point[::-1], key=lambda each: float(np.hypot(*(each - centre))))
        table.reading.note(table.grid, f"the depot is at lat {point[1]:g}, lon {point[0]:g}")
    return Stop(Row(table.line, []), "depot", point=point)


def other_depots(stops: Sequence[Stop], depot: Stop) -> list[Stop]:
    """The depots that were not chosen, and copies of the one that was, as at a list's end."""
    is_unnamed = depot in stops and not depot.is_called(words.DEPOT)
    by_name = not (is_unnamed or any(stop.is_marked for stop in stops))

    def is_one(stop: Stop) -> bool:
        is_copy = stop.row.cells == depot.row.cells or (stop.id, stop.point) == (
            depot.id,
            depot.point,
        )
        is_called = by_name and stop.is_called(words.DEPOT)
        return stop.is_marked or (stop.is_idle and (is_copy or is_called))

    return [stop for stop in stops if stop is not depot and is_one(stop)]


def _called(name: str, stops: Sequence[Stop]) -> Stop | None:
    ways = ((same, label) for same in (str, key) for label in ("id", "name"))
    found = (s for same, label in ways for s in stops if same(getattr(s, label)) == same(name))
    return next(found, None)


def _ask(table: Table, likely: Sequence[Stop], doubt: str) -> Stop | None:
    answers = [answer("it is the depot", depot=stop.id) for stop in likely[:MOST_OFFERED]]
    answers += [
        answer("the depot has a table of its own", depot="FILE.csv"),
        answer("it lies there", depot_at="X,Y"),
        answer("it is another row, whose figure is no demand", depot="ID"),
    ]
    line = likely[0].row.line if likely else table.rows[0].line
    table.reading.ask(table.grid, line, doubt, *answers)
    return likely[0] if likely else None

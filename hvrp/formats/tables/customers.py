"""The table of customers, with its depot and its distances."""

from collections.abc import Callable, Collection

from hvrp.formats.draft import Draft
from hvrp.formats.tables import units, words
from hvrp.formats.tables.columns import account, guess_roles, unknown_columns
from hvrp.formats.tables.depot import depot_at, find_depot, other_depots, own_depot
from hvrp.formats.tables.figures import parts
from hvrp.formats.tables.grid import Grid, Row
from hvrp.formats.tables.matrix import Matrix, distances_of, key, read_matrix
from hvrp.formats.tables.reading import Unanswered
from hvrp.formats.tables.stops import GLOBE, Stop, axes_of, is_nothing, locate, stops_of
from hvrp.formats.tables.table import Table
from hvrp.formats.tables.totals import leave_out_totals
from hvrp.formats.tables.units import Measure
from hvrp.problem.instance import MAX_CUSTOMERS


class Customers:
    """`load` and `length` are what the tables say of the demands and the distances."""

    def __init__(self, table: Table) -> None:
        self.table, self._reading = table, table.reading
        self.load: Measure | None = None
        self.length: Measure | None = None
        self._rows: list[Row] | None = None

    def read(self, draft: Draft, vehicles: Collection[str]) -> None:
        table = self.table
        if len(table.rows) > 2 * MAX_CUSTOMERS:
            cause = f"more customers than the limit of {MAX_CUSTOMERS:,}"
            raise table.source.error(table.rows[MAX_CUSTOMERS + 1].line, cause)
        try:
            self._read(draft)
        finally:
            account(table, self._rows or table.rows[1:], vehicles)

    def _read(self, draft: Draft) -> None:
        table, reading, grids = self.table, self._reading, self._reading.grids
        sites = Table(grids["places"], reading) if "places" in grids else table
        distances = grids.get("distances")
        if "demand" not in table.places and (free := unknown_columns(table, of_figures=True)):
            idle = [n for n in free if any(is_nothing(row.at(n)) for row in table.rows[:1])]
            table.guess("demand", (idle or free)[-1])
        axes = axes_of(sites, are_needed=not distances)
        guess_roles(table, ["demand"])
        leave_out_totals(table, ["demand"], axes, _is_in(distances, table))
        stops = stops_of(table)
        spare = self._place(stops, sites, axes, are_needed=not distances)
        stops = [*spare, *stops]
        depot = self._foreign_depot(stops, axes)
        matrix = distances and read_matrix(distances, reading, stops, has_depot=bool(depot))
        order, outside = self._match(stops, depot, matrix) if matrix else ({}, [])
        if depot and matrix and depot not in order:
            depot = None  # The matrix has another name for it.
        depot = depot or find_depot(table, stops, outside)
        for stop in [*other_depots(stops, depot), *spare] if depot else []:
            if stop is not depot and stop in stops:
                why = "a place that has no row of demand" if stop in spare else "another depot"
                reading.note(table.grid, f"left out as {why}: {stop.id!r}")
                stops.remove(stop)
        customers = [stop for stop in stops if stop is not depot]
        self._rows = [stop.row for stop in customers]
        table.source.check_size(table.rows[-1].line, len(customers))
        demands, self.load = table.column("demand", self._rows)
        if not depot:
            raise Unanswered
        if not depot.is_idle:
            text = f"the depot's {table.cell(depot.row, 'demand')!r} is not taken as a demand"
            reading.note(table.grid, text, depot.row.line)
        nodes = [depot, *customers]
        self._add(draft, nodes, demands, axes)
        if matrix:
            places = [order[stop] for stop in nodes]
            draft.matrix, self.length = distances_of(matrix, places, draft.ids, reading)
            if unused := [stop.id for stop in outside if stop is not depot]:
                reading.note(
                    matrix.grid, f"no customer, and not visited: {words.listed(unused, 5)}"
                )

    def _place(
        self, stops: list[Stop], sites: Table, axes: tuple[str, ...], *, are_needed: bool
    ) -> list[Stop]:
        """Give the stops their points. Returns the places of `sites` that have no demand."""
        located = stops
        if sites is not self.table:
            account(sites, [])
            located = stops_of(sites)
            sites.source.check_unique([key(s.id) for s in located], [s.row.line for s in located])
        if axes and (are_needed or all(sites.cell(s.row, a) for s in located for a in axes)):
            unit = locate(sites, axes, located)
            self.length = unit._replace(unit=units.KILOMETRE) if axes == GLOBE else unit
        by_id = {key(site.id): site for site in located}
        for stop in stops if sites is not self.table else ():
            if not (site := by_id.get(key(stop.id))):
                raise self.table.source.error(
                    stop.row.line, f"{stop.id!r} is not in {sites.source.path}"
                )
            stop.point, stop.name, stop.is_marked = site.point, site.name, site.is_marked
        ids = {key(stop.id) for stop in stops}
        return [site for site in located if key(site.id) not in ids]

    def _foreign_depot(self, stops: list[Stop], axes: tuple[str, ...]) -> Stop | None:
        if self._reading.depot_at:
            depot = depot_at(self.table, axes, stops)
        elif grid := self._reading.grids.get("depot"):
            depot = own_depot(grid, self.table, axes, self.length or Measure())
        else:
            return None
        # Depots and customers may both be numbered from 1.
        if any(stop.id == depot.id and not stop.is_idle for stop in stops):
            depot.id = f"depot {depot.id}"
        return depot if depot.id else None

    def _match(
        self, stops: list[Stop], depot: Stop | None, matrix: Matrix
    ) -> tuple[dict[Stop, int], list[Stop]]:
        """Each stop's place in the matrix, and the places that are left over."""
        table, labels = self.table, matrix.labels or []
        columns = [n for n, ranks in enumerate(table.ranks) if {"id", "name"} & set(ranks)]
        has_ids = bool(columns) or not table.headers[0]
        own = table.places.get("id", table.places.get("name", 0))
        found: dict[int, list[int]] = {}
        texts = (n for n in range(len(table.headers)) if not parts(stops[-1].row.at(n)))
        for column in dict.fromkeys([*[own] * has_ids, *columns, *texts]):
            wanted = [s.id if column == own and has_ids else s.row.at(column) for s in stops]
            for same in (key, str):
                place = {same(label): n for n, label in enumerate(labels)}
                if len(place) == len(labels) and all(same(node) in place for node in wanted):
                    found[column] = [place[same(node)] for node in wanted]
        if not found:
            return self._in_order([depot, *stops] if depot else stops, matrix, has_ids), []
        first, *others = found.values()
        table.settled |= set(found) - set(table.places.values()) - set(columns)
        for stop, n in zip(stops, first, strict=True) if not has_ids else ():
            stop.id = labels[n]
        if any(each != first for each in others) and not (
            "id" in table.places and table.is_named("id")
        ):
            names = words.listed([table.headers[column] for column in found])
            doubt = f"the columns {names} all fit the labels of the distances, and differ"
            table.ask(own, doubt, *(table.using("id", column) for column in reversed(found)))
        order, outside = dict(zip(stops, first, strict=True)), []
        for n, label in enumerate(labels):
            if depot and key(label) in (key(depot.id), key(depot.name)):
                order[depot] = n
            elif n not in first:
                outside.append(stop := Stop(Row(table.line, []), label))
                order[stop] = n
        return order, outside

    def _in_order(self, stops: list[Stop], matrix: Matrix, has_ids: bool) -> dict[Stop, int]:
        sites, labels = (
            list(dict.fromkeys(s.id for s in stops)),
            list(map(key, matrix.labels or ())),
        )
        is_numbered = any(
            labels == [str(n + first) for n in range(len(labels))] for first in (0, 1)
        )
        lacking = [node for node in sites if key(node) not in labels]
        if matrix.size == len(sites) and (not has_ids or (is_numbered and lacking == sites)):
            text = "no ids to match, so the places follow the customers' order"
            self._reading.note(matrix.grid, text)
            return {stop: sites.index(stop.id) for stop in stops}
        cause = (
            f"no row and column for {words.listed(lacking or sites, 5)} of "
            f"{self.table.source.path}; the matrix has {words.listed(matrix.labels or [], 5)} "
            "(--column id=NAME matches by another column)"
        )
        if not has_ids or not labels:
            cause = (
                f"no ids to match, and {matrix.size} places for {len(sites)} customers and depot; "
                "if the depot is the first place and has no row, say --depot-at X,Y"
            )
        raise matrix.grid.source.error(None, cause)

    def _add(
        self, draft: Draft, stops: list[Stop], demands: list[float], axes: tuple[str, ...]
    ) -> None:
        table, reading = self.table, self._reading
        has_points, has_matrix = all(stop.point for stop in stops), "distances" in reading.grids
        if axes and not has_points:
            reading.note(table.grid, "some coordinates are missing, so there can be no plot")
        metric = reading.metric or ("great-circle" if axes == GLOBE else "euclidean")
        draft.is_geographic, draft.ids_may_repeat = has_points and metric == "great-circle", True
        if reading.metric and self.length:
            plain = Measure(unit=units.KILOMETRE if draft.is_geographic else None)
            self.length = plain if draft.is_geographic or axes == GLOBE else self.length
        first: dict[str, Stop] = {}
        for stop, demand in zip(stops, [0.0, *demands], strict=True):
            line, earlier = stop.row.line, first.setdefault(stop.id, stop)
            draft.add_node(line, stop.id, demand, stop.point if has_points else None)
            x, y = stop.point or (0, 0)
            if draft.is_geographic and (abs(x) > 180 or abs(y) > 90) and not reading.questions:
                cause = (
                    f"lat {y:g}, lon {x:g} is not on the globe; in a plane, say --metric euclidean"
                )
                raise table.source.error(line, cause)
            # Two orders at one site are two customers. One id for two sites is a mistake.
            if stop.point != earlier.point and (has_matrix or "id" in table.places):
                cause = f"id {stop.id!r} is repeated from line {earlier.row.line.number}"
                raise table.source.error(line, f"{cause}, at another place")
        if repeated := [*dict.fromkeys(s.id for s in stops if first[s.id] is not s)]:
            text = (
                f"each row of a repeated id is a customer of its own: {words.listed(repeated, 5)}"
            )
            reading.note(table.grid, text)


def _is_in(distances: Grid | None, table: Table) -> Callable[[Row], bool]:
    """Whether the distances have a place for a row: by a label, or else by their number."""
    rows = distances.rows if distances else []
    seen = {key(cell) for n, row in enumerate(rows) for cell in row.cells[: 3 if n > 9 else None]}
    roles = ("id", "name")
    labelled = [r for r in table.rows if any(key(table.cell(r, n) or "?") in seen for n in roles)]
    if 2 * len(labelled) < len(table.rows):
        return lambda _: len(table.rows) <= max((len(row.filled) for row in rows), default=0)
    return lambda row: row in labelled

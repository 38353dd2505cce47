"""Routes as a CSV file for a spreadsheet, with a row for each stop."""

import csv
import io
from collections.abc import Iterator, Sequence

from hvrp.formats.tables.grid import heads, split
from hvrp.formats.text import NUMBER, Source
from hvrp.problem.instance import Instance
from hvrp.problem.routes import Route, vehicle_labels

HEADER = (
    "route", "vehicle", "stop", "id", "demand", "load", "distance", "total_distance",
    "type", "node",
)  # fmt: skip


def text_of(instance: Instance, routes: Sequence[Route]) -> str:
    routes = [route for route in routes if route.customers]
    written = io.StringIO()
    writer = csv.writer(written, lineterminator="\n")
    writer.writerow(HEADER)
    for number, (route, vehicle) in enumerate(
        zip(routes, vehicle_labels(instance, routes), strict=True), start=1
    ):
        writer.writerows((number, _safe(vehicle), *stop) for stop in _stops(instance, route))
    text = written.getvalue()
    # Without the mark, Excel takes the file for its local code page.
    return text if text.isascii() else f"\ufeff{text}"


def parse(source: Source, instance: Instance) -> tuple[Route, ...] | None:
    """The routes in the order of their stops, or None if the file is no list of stops."""
    needed = ("route", "stop", "type", "node", "id")
    head = next((g for g in heads(source) if g.rows and set(needed) <= set(g.rows[0].cells)), None)
    if head is None:
        return None
    header, *rows = split(source, head.separator).rows
    stops: dict[int, list[tuple[int, int]]] = {}
    types: dict[int, int] = {}
    for row in rows:
        *cells, name = (row.at(header.cells.index(column)) for column in needed)
        route, stop, k, node = map(source.whole, [row.line] * 4, cells, needed)
        if types.setdefault(route, k) != k:
            raise source.error(row.line, f"route {route} has two vehicle types")
        # A spreadsheet may respell an id, but does not turn it into another one.
        if name in instance.node_ids and instance.node_ids[node : node + 1] != (name,):
            raise source.error(row.line, f"node {node} does not have the id {name!r}")
        stops.setdefault(route, []).append((stop, node))
    return tuple(
        Route(types[route] - 1, tuple(node for _, node in sorted(visits) if node))
        for route, visits in stops.items()
    )


def _stops(instance: Instance, route: Route) -> Iterator[tuple[object, ...]]:
    """From the depot and back. The load is what is on board on leaving."""
    demands, _, scale = instance.whole_loads()
    load, total, last = int(demands[list(route.customers)].sum()), 0.0, 0
    for stop, node in enumerate((0, *route.customers, 0)):
        leg = instance.distances[last, node]
        load, total, last = load - int(demands[node]), total + leg, node
        figures = (
            f"{round(value, 6):.15g}"
            for value in (instance.demands[node], load / scale, leg, total)
        )
        yield stop, _safe(instance.node_ids[node]), *figures, route.vehicle_type + 1, node


def _safe(text: str) -> str:
    """A spreadsheet would run text that starts like a formula, so an apostrophe goes first."""
    text = " ".join(text.splitlines())
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text

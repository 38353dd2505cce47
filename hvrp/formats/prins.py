"""Prins's layout, with coordinates or with the road matrix of Duhamel, Lacomme and Prodhon."""

import numpy as np

from hvrp.formats.draft import Draft
from hvrp.formats.text import NO_LIMIT, Line, Source

# Road matrices are in metres, and their costs are per kilometre.
ROAD_SCALE = 0.001


def recognises(source: Source) -> bool:
    widths = [len(line.words) for line in source.figures[:2]]
    return widths[:1] == [6] or widths == [2, 4]


def parse(source: Source) -> Draft:
    head, *lines = source.figures
    longest = service = 0.0
    if len(head.words) > 2:
        longest, service = source.numbers(head, "N", "T", "range", "service", "LB", "BKS")[2:4]
    customers = source.whole(head, head.words[0], "the number of customers")
    types = source.whole(head, head.words[1], "the number of vehicle types")
    source.check_size(head, customers)
    if not types:
        raise source.error(head, "the fleet has no vehicle type")
    if longest and longest < NO_LIMIT:
        raise source.unsupported(head, "route-length limits", f"the range is {longest:g}")
    if service:
        raise source.unsupported(head, "service times", f"the service time is {service:g}")

    draft = Draft(source)
    for line in lines[:types]:
        _, capacity, fixed, unit = source.numbers(line, "count", "capacity", "fixed", "unit")
        count = source.whole(line, line.words[0], "count")
        draft.add_type(line, capacity=capacity, fixed_cost=fixed, unit_cost=unit, count=count)
    if len(lines) < types + 2:
        raise source.cut_off("the customers")
    depot, *lines = lines[types:]
    if len(depot.words) == 1:
        draft.depot = source.whole(depot, depot.words[0], "the depot")
        _road_nodes(draft, depot, lines, customers)
        return draft
    if len(depot.words) == customers + 1 > 2 and len(lines[-1].words) == 2:
        # Some copies have no line for the depot, which is then node 0.
        _road_nodes(draft, depot, [depot, *lines], customers)
        return draft
    draft.add_node(depot, "0", 0, source.numbers(depot, "depot_x", "depot_y"))
    _check_count(source, lines, customers)
    for number, line in enumerate(lines, start=1):
        x, y, demand = source.numbers(line, "x", "y", "demand")
        draft.add_node(line, str(number), demand, [x, y])
    return draft


def _road_nodes(draft: Draft, depot: Line, lines: list[Line], customers: int) -> None:
    source, nodes = draft.source, customers + 1
    ends = np.cumsum([len(line.words) for line in lines])
    last = int(np.searchsorted(ends, nodes**2))
    if last == len(lines):
        raise source.cut_off(f"the end of the {nodes} x {nodes} matrix")
    if ends[last] != nodes**2:
        raise source.error(lines[last], f"the matrix does not have {nodes} x {nodes} values")
    values, places = source.distances(lines[: last + 1])
    draft.matrix, draft.distance_scale = np.reshape(values, (nodes, nodes)), ROAD_SCALE
    draft.lines["distances"] = places[::nodes]

    _check_count(source, lines[last + 1 :], customers)
    found = [(draft.depot, depot, 0.0)]
    for line in lines[last + 1 :]:
        _, demand = source.numbers(line, "id", "demand")
        found.append((source.whole(line, line.words[0], "id"), line, demand))
    for node, line, demand in sorted(found):
        if node > customers:
            raise source.error(line, f"node {node} is not in the matrix, which ends at {customers}")
        draft.add_node(line, str(node), demand, None)


def _check_count(source: Source, lines: list[Line], customers: int) -> None:
    if len(lines) < customers:
        raise source.cut_off(f"customer {len(lines) + 1} of {customers}")
    if len(lines) > customers:
        raise source.error(lines[customers], f"{customers} customers stated, {len(lines)} found")

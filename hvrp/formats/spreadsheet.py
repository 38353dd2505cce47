"""Two CSV files: the customers with the depot, and the fleet."""

import re
from itertools import islice

from hvrp.formats.csv_table import Header, Numbers, Row, find_header, read_rows
from hvrp.formats.draft import Draft
from hvrp.formats.text import Source
from hvrp.problem.instance import MAX_CUSTOMERS

FLEET_FIGURES = ("capacity", "fixed_cost", "unit_cost", "count")
FLEET_LABELS = ("", "id", "name", "type", "vehicle", "vehicle_type")
UNLIMITED = ("", "inf", "unlimited")
UNSUPPORTED = {
    "service times": "service",
    "route-length limits": "max_(dist|dur|len|km|time)|range",
    "time windows": "time|window|^tw|ready|due|earliest|latest|^open|^clos",
    "pickups": "pick_?up|backhaul",
    "several depots": "depot",
}


def recognises(source: Source) -> bool:
    return find_header(source, "demand") is not None


def parse(customers: Source, fleet: Source, decimal: str | None) -> Draft:
    draft = Draft(customers, fleet_source=fleet)
    _nodes(draft, decimal)
    _fleet(draft, fleet, decimal)
    return draft


def _header(source: Source, column: str, expected: str) -> Header:
    header = find_header(source, column)
    if header is None:
        raise source.error(source.lines[0], f"no header with the columns {expected}")
    for name in header.columns:
        for what, pattern in UNSUPPORTED.items():
            if re.search(pattern, name):
                raise source.unsupported(header.line, what, f"the column {name}")
    return header


def _numbers(
    source: Source, header: Header, rows: list[Row], columns: tuple[str, ...], decimal: str | None
) -> Numbers:
    if not rows:
        raise source.error(header.line, "no row follows the header")
    cells = [(line, row[name]) for line, row in rows for name in columns if name in row]
    return Numbers(source, header, cells, decimal)


def _nodes(draft: Draft, decimal: str | None) -> None:
    source = draft.source
    header = _header(source, "demand", "id,x,y,demand or id,lat,lon,demand")
    places = [pair for pair in (("x", "y"), ("lon", "lat")) if set(pair) <= set(header.columns)]
    if len(places) != 1:
        raise source.error(header.line, "give either the columns x and y, or lat and lon")
    if "id" not in header.columns:
        raise source.error(header.line, "the column id is missing")
    figures = (*places[0], "demand")
    draft.is_geographic = "lat" in figures
    rows = list(islice(read_rows(source, header, ("id", *figures)), MAX_CUSTOMERS + 2))
    numbers = _numbers(source, header, rows, figures, decimal)
    if len(rows) > MAX_CUSTOMERS + 1:
        raise source.error(rows[-1][0], f"more customers than the limit of {MAX_CUSTOMERS:,}")
    source.check_size(rows[-1][0], len(rows) - 1)
    for line, row in rows:
        if not row["id"]:
            raise source.error(line, "the id is empty")
        if not row["demand"] and row["id"].lower() in ("0", "depot"):
            row["demand"] = "0"
        x, y, demand = (numbers.read(line, row[name], name) for name in figures)
        if draft.is_geographic and (abs(x) > 180 or abs(y) > 90):
            raise source.error(line, f"lat {y:g}, lon {x:g} is not on the globe")
        draft.add_node(line, row["id"], demand, [x, y])
    idle = [node for node, demand in enumerate(draft.demands) if demand == 0]
    if not idle:
        raise source.error(rows[0][0], "no row has demand 0, which marks the depot")
    draft.depot = min(idle, key=lambda node: draft.ids[node].lower() not in ("0", "depot"))


def _fleet(draft: Draft, source: Source, decimal: str | None) -> None:
    header = _header(source, "capacity", "capacity,fixed_cost[,unit_cost,count]")
    rows = list(read_rows(source, header, FLEET_FIGURES))
    for name in header.columns:
        # Figures under an unknown name may be a misspelt cost or count. Words are remarks.
        has_figures = any(re.fullmatch(r"[0-9][0-9.,]*", row.get(name, "")) for _, row in rows)
        if has_figures and name not in FLEET_FIGURES + FLEET_LABELS:
            raise source.error(
                header.line, f"unknown column {name!r}; use {', '.join(FLEET_FIGURES)}"
            )
    numbers = _numbers(source, header, rows, FLEET_FIGURES, decimal)
    for line, row in rows:
        figures: dict[str, float | None] = {
            name: numbers.read(line, row[name], name) for name in FLEET_FIGURES[:3] if name in row
        }
        if "count" in row and row["count"].lower() in UNLIMITED:
            figures["count"] = None
        elif "count" in row:
            count = numbers.read(line, row["count"], "count")
            figures["count"] = source.whole(line, f"{count:.15g}", "count")
        draft.add_type(line, **figures)

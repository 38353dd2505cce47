"""Splits a VRPLIB text into its keywords, and refuses those that we do not model."""

import re
from dataclasses import dataclass, field

from hvrp.formats.text import INFINITE, NO_LIMIT, NUMBER, Line, Source

SPECIFICATIONS = {
    "NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "VEHICLE_KINDS",
    "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE",
    "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST", "BEST_KNOWN", "OPTIMAL_VALUE",
    "COST_SCALE", "FORBIDDEN_DISTANCE",
}  # fmt: skip
SECTIONS = {
    "NODE_COORD_SECTION", "DEMAND_SECTION", "DEPOT_SECTION", "EDGE_WEIGHT_SECTION",
    "DISPLAY_DATA_SECTION", "CAPACITIES", "FIXED_COSTS", "VARIABLE_COSTS", "NUMBER_OF_VEHICLES",
    "CAPACITY_SECTION", "VEHICLES_FIXED_COST_SECTION", "VEHICLES_UNIT_DISTANCE_COST_SECTION",
}  # fmt: skip
SPELLINGS = {"COST_COEFFICIENTS": "VARIABLE_COSTS", "VEHICLES_AVAILABLE": "NUMBER_OF_VEHICLES"}
UNSUPPORTED = {
    "time windows": "TIME_WINDOW|RELEASE_TIME|TW$",
    "route-length limits": "^DISTANCE$|MAX_DISTANCE|DURATION|LENGTH|^DCVRP$",
    "pickups": "PICKUP|BACKHAUL|LINEHAUL|PD|^VRPB$",
    "several depots": "VEHICLES_DEPOT|DEPOTS|^MD",
    "service times": "SERVICE_TIME",
}

_KEYWORD = re.compile(r'\s*"?([A-Za-z][A-Za-z0-9_]*)\s*(:?)(.*)', re.DOTALL)


@dataclass
class Entry:
    """A keyword's line, the text after the keyword, and the lines of figures that belong to it."""

    line: Line
    value: str
    data: list[Line] = field(default_factory=list)


def keyword(line: Line) -> tuple[str, str] | None:
    """The keyword and the value of a line that has the form of one."""
    match = _KEYWORD.fullmatch(line.text)
    if not match:
        return None
    key, colon, value = match[1].upper(), match[2], match[3].strip().strip('"').strip()
    key = SPELLINGS.get(key, key)
    is_known = key in SECTIONS | SPECIFICATIONS and (key in SECTIONS or len(value.split()) == 1)
    if colon or is_known or key == "EOF" or key.endswith("_SECTION"):
        return key, value
    return None


def _bare_keyword(line: Line) -> tuple[str, str]:
    """A word in capitals at the start of a line, as a block that we do not know has."""
    word, *rest = line.words
    is_known = word in SPECIFICATIONS or word.lower() in (*INFINITE, "nan")
    is_keyword = re.fullmatch(r"[A-Z][A-Z_]{2,}|[A-Za-z]+(_[A-Za-z]+)+", word) and not is_known
    return (word.upper(), " ".join(rest)) if is_keyword else ("", "")


def unsupported(key: str) -> str | None:
    return next((what for what, pattern in UNSUPPORTED.items() if re.search(pattern, key)), None)


def split(source: Source) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    section = None
    for line in source.lines:
        if not line.words:
            continue
        key, value = keyword(line) or ("", "")
        if not key and entries and "EOF" not in entries:
            key, value = _bare_keyword(line)
        if key in SPECIFICATIONS | SECTIONS | {"EOF"}:
            if "EOF" in entries:
                raise source.error(line, f"{key} comes after EOF")
            if key in entries and key != "COMMENT":
                raise source.error(line, f"{key} is repeated from line {entries[key].line.number}")
            entries[key] = entry = Entry(line, value)
            section = entry if key in SECTIONS else None
            if section and value:
                section.data.append(Line(line.number, value))
            if key == "DIMENSION":
                source.check_size(line, source.whole(line, value, key) - 1)
        elif what := unsupported(key):
            if not (NUMBER.fullmatch(value) and _is_harmless(what, float(value))):
                raise source.unsupported(line, what, key)
        elif not entries or "EOF" in entries:
            continue  # A title, or a remark at the end.
        elif key:
            raise source.error(line, f"unknown keyword {key}; we would not model what it states")
        elif section:
            section.data.append(line)
        else:
            raise source.error(line, f"expected a keyword, found {line.text.strip()[:40]!r}")
    return entries


def _is_harmless(what: str, value: float) -> bool:
    return value == 0 or (what == "route-length limits" and value >= NO_LIMIT)

"""What people call their columns. A word that is not here only costs a question."""

import re
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from hvrp.formats.tables.units import FIGURES, LOADS, UNITS, measure, spaced

SITE = (
    "(customer|cust|client|cliente|kunden?|store|shop|outlet|node|stop|site|location|loc|point"
    "|place|city|town|order|delivery|destination|dest|drop|facility|vertex|standort"
    "|school|hospital|pharmacy|farm|restaurant|branch|dealer|retailer|village|station)"
)
VEHICLE = "(vehicle|veh|truck|van|lorry|car|fleet|fahrzeug|vehiculo|vehicule|veiculo|lkw)"
_KEY = "(id|no|nr|num|number|nummer|code|key|ref|index|idx)"
_NAME = "(name|label|nom|nombre|nome|naam|bezeichnung)"
_AXIS = "(coord|coords|coordinates?|koordinate|coordenada|cord|pos|position|gps|geo|axis|val|value)"
_LAT, _LON = "(lat|latt?itud(e|ine)?|breitengrad)", "(lon|lng|long|longitud(e|ine)?|lae?ngengrad)"
_OF_LOAD = (
    f"({SITE}|total|daily|avg|average|expected|required|ordered|package|parcel|shipment|cargo"
    "|gross|net|of|num|no|number|n){0,2}"
)
_LOAD_UNIT = "|".join(name for name, unit in UNITS.items() if unit.kind in LOADS and len(name) > 1)
_LOAD = (
    "(quantity|quantities|qty|weight|wt|load|volume|vol|amount|delivery|mass|orders|size|units"
    f"|menge|gewicht|volumen|poids|quantite|peso|cantidad|quantidade|carga|{_LOAD_UNIT})"
)
_COST = "(costs?|price|rent|rate|charge|fee|kosten|cout|costo|coste|custo)"
_LENGTH = "(100)?(km|kms|kilomet(er|re)s?|mi|miles?|m|met(er|re)s?|(unit)?(of)?dist(ance)?(unit)?)"
_OF_TRAVEL = "(variable|var|running|operating|travel|transport|transportation|fuel|driving|unit)"
_MONEY = "|".join(name for name, unit in UNITS.items() if unit.kind == "money")
_END = f"({SITE}|{_KEY}|{_NAME}){{0,2}}"


def _axis(names: str) -> tuple[str, ...]:
    return names, f"{SITE}?{_AXIS}?({names}){_AXIS}?"


# For each table, its roles. For each role its patterns, the surest first, without spaces.
_CUSTOMERS = {
    "id": ("id", f"{SITE}{_KEY}|{_KEY}{SITE}", f"{SITE}|{_KEY}"),
    "name": (_NAME, f"{SITE}{_NAME}|{_NAME}{SITE}|company(name)?"),
    "type": ("(is)?depot(flag)?", f"{SITE}?(type|typ|tipo|kind|role)", f"{SITE}?category"),
    "x": _axis("x|easting"),
    "y": _axis("y|northing"),
    "lon": _axis(_LON),
    "lat": _axis(_LAT),
    "lon_lat": (f"{_LON}(per)?{_LAT}",),
    "lat_lon": (f"{_LAT}(per)?{_LON}", f"{SITE}?({_AXIS}{{1,2}}|geolocation)"),
    "demand": (
        f"{_OF_LOAD}(demand[saeo]?|bedarf|nachfrage|domanda){_LOAD}?|{_LOAD}demand(ed)?",
        f"{_OF_LOAD}{_LOAD}(ordered|required|count)?|q",
    ),
    "unit": (),
}
ROLES: dict[str, dict[str, tuple[str, ...]]] = {
    "customers": _CUSTOMERS,
    "fleet": {
        "vehicle": (
            f"{VEHICLE}{_KEY}|{_KEY}(vehicle|truck|van|vehiculo)",
            f"{VEHICLE}?((licen[cs]e|number)?plate|reg|registration|vin|kennzeichen|placa){_KEY}?",
        ),
        "vehicle_type": (
            f"{VEHICLE}?(type|typ|tipo|kind|class|category){_NAME}?|(type|tipo)(of|de)?{VEHICLE}",
            f"{VEHICLE}?(type{_KEY}|model)",
        ),
        "name": (f"{VEHICLE}?{_NAME}", VEHICLE, "id|no|nr|code|index|k"),
        "capacity": (
            f"({VEHICLE}|max|maximum|carrying|loading|{_LOAD}){{0,3}}(capacity|capacities|cap"
            f"|capacite|capacidade?|capacita|kapazitae?t|payload|nutzlast){_LOAD}?",
            f"{VEHICLE}?((max|maximum){_LOAD}|{_LOAD}(max|limit))|q",
            f"{VEHICLE}?(load|weight|volume|pallets|kg|tonnes|tons|tonnage)",
        ),
        "fixed_cost": (
            f"{VEHICLE}?(daily)?(fixed|fix|fixe){VEHICLE}?{_COST}?"
            f"|{_COST}(fixed|fix|fixe|fijo|fixo|fisso)",
            f"{VEHICLE}?(daily|day|dispatch|hire|hiring|rental|setup|startup|activation|usage|base"
            f"|trip){_COST}|{_COST}({_MONEY})?(per)?(day|trip|route|tour|use|vehicle|truck)",
        ),
        "unit_cost": (
            f"{VEHICLE}?(unit|variable|var)(distance)?{_COST}|{_COST}variable"
            f"|{VEHICLE}?{_OF_TRAVEL}?({_COST}({_MONEY})?|{_MONEY}|variable)(per|pro|par|por|je)?"
            f"{_LENGTH}|(per)?({_LENGTH}|mileage){_COST}|per{_LENGTH}|variable|costcoefficient",
        ),
        "count": (
            f"({VEHICLE}s?|max|maximum|available|total)?(count|available|availability|avail"
            f"|quantity|qty|onhand|owned|amount|anzahl|cantidad|quantidade)"
            f"({VEHICLE}s?|units|available)?"
            f"|(max)?(number|num|no|nb|nr|n|max|count)(of)?({VEHICLE}s|units)(available)?"
            f"|(number|num|no|n|units)available|max(number|num)|fleetsize|vehicles|trucks",
            "number|num|n",
        ),
        "unit": (),
    },
    "distances": {
        "from": (
            f"{SITE}?(from|origin|orig|source|src|start|von|origen|origem){_END}|i|{SITE}[1ai]",
        ),
        "to": (f"{SITE}?(to|destination|dest|target|dst|end|nach|destino){_END}|j|{SITE}[2bj]",),
        "distance": (
            "(road|driving|travel|total)?(distance|dist|distancia|distanz|entfernung|length)",
            _LENGTH,
            "cost|value|weight|d",
        ),
    },
    "depot": _CUSTOMERS,
    "places": _CUSTOMERS,
}
LOOSE = 10  # The rank of a header that names a figure, but has other words too.
# These never bear on a route.
REMARK = (
    f"({SITE}|{VEHICLE}|{_KEY}|{_NAME}|description|desc|address|addr|street|line|county|country"
    "|region|district|zip|post|postal|plz|phone|tel|mobile|e?mail|contact|person|url|colou?r|make"
    "|brand|year|created|updated|at|driver|notes?|remarks?|comments?|instructions?|[0-9]"
    "|bemerkung(en)?|(avg|average)?speed.*){1,4}"
)
# A column with these words is asked about even if all its cells are alike.
LIMITS = {
    "other costs": r"cost|penalt|prize|\bfees?\b|\btolls?\b",
    "service times": r"servic|loading|dwell|handling",
    "route-length limits": r"\bmax|limit|\brange|\bshift",
    "time windows": r"time\b|window|\bready|\bdue\b|deadline|earliest|latest|\bopen|\bclos|hour",
    "pickups": r"pick ?up|backhaul|\breturns?\b|collect",
    "limits on who serves whom": r"allow|forbid|restrict|requir|\bskill|vehic|truck|refrig|frozen",
    "several depots": "depot|warehouse",
}
DEPOT = r"\b(depot|deposito|depo)[0-9]*\b"
DEPOT_LIKE = (
    r"\b(hub|warehouse|dc|distribution cent(er|re)|plant|factory|base|origin|start|hq|lager"
    r"|almacen|entrepot)\b"
)
TOTAL = (
    r"((grand|sub) ?)?(totals?|sum|summe|gesamt|totaal|totale|suma|somme|average|mean)( (demand"
    r"|load|weight|all|general))?|\u03c3|итого|всего|合計|合计|总计"
)
YES = ("1", "1.0", "true", "yes", "y", "x", "ja", "wahr", "oui", "si")
NO = ("", "0", "0.0", "false", "no", "n", "-", "nein", "falsch", "non")
NOTHING = ("", "-", "–", "—", "n/a", "na", "nan", "none", "null")
_GLUED_UNIT = r"(?<=[a-z]{4})(?<!car)(kgs?|km|lbs?|tons?|tonnes|m3|miles?|eur|usd|pallets)\b"


class Fit(NamedTuple):
    """How a header fits a role: the place of its pattern, all its words, and those that match."""

    rank: int
    said: tuple[str, ...]
    name: tuple[str, ...]


def squashed(text: str) -> str:
    return spaced(text).replace(" ", "")


def mentions(text: str, pattern: str) -> bool:
    return bool(re.search(pattern, spaced(text)))


def outside_brackets(header: str) -> list[str]:
    return spaced(re.sub(r"[(\[\uff08].*?([)\]\uff09]|$)", " ", header)).split()


@lru_cache(maxsize=4096)
def fits(header: str, part: str) -> dict[str, Fit]:
    """The roles that some words of a header name. Only a figure may have others beside them."""
    said = tuple(re.sub(_GLUED_UNIT, r" \1", spaced(header)).split())
    outside, found = "".join(outside_brackets(header)), {}
    spans = combinations(range(len(said) + 1 if len(said) < 10 else 0), 2)
    for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
        name, text = said[start:end], "".join(said[start:end])
        for role, patterns in ROLES[part].items():
            rank = next((n for n, p in enumerate(patterns) if re.fullmatch(p, text)), None)
            if rank is None or role in found or len(text) > 60:
                continue
            rest = measure(said, role, {}, name).unknown if role in FIGURES else {*said} - {*name}
            if not start and not any(word.removeprefix("per ") in outside for word in rest):
                found[role] = Fit(rank, said, name)
            elif role in FIGURES and (not rest or (not rank and len(role) > 3 and len(text) > 3)):
                found[role] = Fit(LOOSE if rest else rank, said, name)
    sure = {role: fit for role, fit in found.items() if fit.rank < LOOSE}
    return sure or found


def listed(names: list[str], most: int = 12) -> str:
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(repr(name[:40]) for name in names[:most]) + rest

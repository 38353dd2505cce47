"""What people call their columns, rows and sheets.

A header is matched in two spellings: `spaced`, as "fixed cost eur", and `squashed`, as
"fixedcosteur". A role must match the whole of it. A warning sign may stand anywhere.
"""

import re
import unicodedata
from typing import NamedTuple

from hvrp.formats.tables.units import UNITS

_UNIT = "|".join(sorted(filter(str.isalnum, UNITS), key=len, reverse=True))
_IN_UNITS = f"((in|en|em|per)?({_UNIT}|units?|day|daily|week|trip|route|tour|vehicle|truck)){{0,3}}"
_SITE = (
    "(customer|cust|client|cliente|kunden?|store|shop|outlet|node|stop|site|location|loc|point"
    "|place|city|town|order|delivery|destination|dest|drop|facility|vertex|standort"
    "|school|hospital|pharmacy|farm|restaurant|branch|dealer|retailer|village|station)"
)
_VEHICLE = "(vehicle|veh|truck|van|lorry|car|fleet|fahrzeug|vehiculo|vehicule|veiculo|lkw)"
_KEY = "(id|no|nr|num|number|nummer|code|key|ref|index|idx)"
_NAME = "(name|label|nom|nombre|nome|naam|bezeichnung)"
_AXIS = "(coord|coords|coordinates?|koordinate|coordenada|cord|pos|position|gps|geo|axis|val|value)"
_OF_LOAD = (
    f"({_SITE}|total|daily|weekly|avg|average|expected|required|ordered|package|parcel|shipment"
    "|cargo|gross|net|of|num|no|number|n)"
)
_LOAD_UNIT = "|".join(name for name, unit in UNITS.items() if unit.is_load and len(name) > 1)
_LOAD = (
    "(quantity|quantities|qty|weight|wt|load|volume|vol|amount|delivery|mass|orders|size|units|menge|gewicht"
    f"|volumen|poids|quantite|peso|cantidad|quantidade|carga|{_LOAD_UNIT})"
)
_COST = "(costs?|price|rent|rate|charge|fee|kosten|cout|costo|coste|custo)"
_LENGTH = "(100)?(km|kms|kilomet(er|re)s?|mi|miles?|m|met(er|re)s?|(unit)?(of)?dist(ance)?(unit)?)"
_OF_TRAVEL = "(variable|var|running|operating|travel|transport|transportation|fuel|driving|unit)"
_MONEY = "|".join(name for name, unit in UNITS.items() if unit.kind == "money" and name.isalnum())


def _axis(names: str) -> tuple[str, ...]:
    return (names, f"{_SITE}?{_AXIS}?({names}){_AXIS}?(deg|degrees?|dd|wgs84)?{_IN_UNITS}")


class Vocabulary(NamedTuple):
    """For each role its patterns, the surest first."""

    roles: dict[str, tuple[str, ...]]
    refused: dict[str, str]  # What we do not model, and the words that may state it.


_TIME_LIMITS = {
    "service times": (
        r"serv(ice|ing) ?(time|dur|min|sec|h|$)|\b(un)?loading (time|min)|dwell|stop time"
        r"|handling"
    ),
    "route-length limits": (
        r"max\w* ?(route |trip |tour |daily )?(dist|dur|len|km|mile|time|hour|stop|customer"
        r"|trip|shift|work)|\brange|\bshift|autonom|reichweite|(distance|time|km) limit"
    ),
    "time windows": (
        r"\btime(?! ?zone|stamp)|time\b"
        r"|window|\btw|\bready|\bdue|deadline|earliest|latest|\bopen|\bclos(e"
        r"|es|ing)\b|hours?\b"
        r"|duration|\bslot|\beta\b|arriv|\bdepart(ure)?\b|\b(deliver|delivery) (by|before"
        r"|after)|\buntil"
        r"|^(start|end|from|to|[abel])$|zeit|ventana|janela|fenetre|horari|tiempo|tempo\b"
    ),
    "pickups": r"pick ?up|backhaul|\breturns?\b|collect",
    "limits on who serves whom": (
        r"allow|permit|forbid|restrict|compatib|eligib|exclu|\bskill|requires?\b"
        r"|requirement|\baccess"
        r"|\bonly\b|\bmust\b|preced|constraint"
    ),
}
_SECOND_LOAD = (
    r"demand|capacit|weight|volum|\bvol\b|pallet|\bload|quantit|\bqty|\bkgs?\b|\bm3\b"
    r"|\bcbm\b|\bcube"
    r"|\bldm\b|gewicht|peso|poids"
)

CUSTOMERS = Vocabulary(
    {
        "id": ("id", f"{_SITE}{_KEY}|{_KEY}{_SITE}", f"{_SITE}|{_KEY}"),
        "name": (_NAME, f"{_SITE}{_NAME}|{_NAME}{_SITE}|company(name)?"),
        "type": (
            "(is)?depot(flag)?",
            f"{_SITE}?(type|typ|tipo|kind|role)",
            f"{_SITE}?category",
        ),
        "x": _axis("x|easting"),
        "y": _axis("y|northing"),
        "lon": _axis("lon|lng|long|longitude|longitud|longitudine|langengrad|laengengrad"),
        "lat": _axis("lat|latitude|lattitude|latitud|latitudine|breitengrad"),
        "demand": (
            f"{_OF_LOAD}{{0,2}}(demand[saeo]?|bedarf|nachfrage|domanda){_LOAD}?{_IN_UNITS}"
            f"|{_LOAD}demand(ed)?{_IN_UNITS}",
            f"{_OF_LOAD}{{0,2}}{_LOAD}(ordered|required|count)?{_IN_UNITS}|q",
        ),
    },
    _TIME_LIMITS
    | {
        "limits on who serves whom": _TIME_LIMITS["limits on who serves whom"]
        + r"|vehic|truck|\bvans?\b|fahrzeug|refrig|frozen|chilled|hazard|cold|temperat|height"
        r"|tail ?lift|\bmax|\blimit",
        "several depots": "depot|warehouse",
        "second loads": _SECOND_LOAD,
        "costs and prizes at customers": (
            r"\bcost|cost\b|penalt|prize|profit|\bfees?\b|\btolls?\b|optional"
        ),
        "repeated visits": r"frequen|\bvisits",
    },
)
FLEET = Vocabulary(
    {
        "vehicle": (
            f"{_VEHICLE}{_KEY}|{_KEY}(vehicle|truck|van|vehiculo)",
            f"{_VEHICLE}?((licen[cs]e|number)?plate|reg|registration|kennzeichen|placa){_KEY}?",
        ),
        "vehicle_type": (
            f"{_VEHICLE}?(type|typ|tipo|kind|class|category){_NAME}?|(type|tipo)(of|de)?{_VEHICLE}",
            f"{_VEHICLE}?(type{_KEY}|model)",
        ),
        "name": (f"{_VEHICLE}?{_NAME}", _VEHICLE, "id|no|nr|code|index|k"),
        "capacity": (
            f"({_VEHICLE}|max|maximum|carrying|loading|{_LOAD}){{0,3}}"
            f"(capacity|capacities|cap|capacite|capacidade?|capacita|kapazitae?t|payload|nutzlast)"
            f"{_LOAD}?{_IN_UNITS}",
            f"{_VEHICLE}?((max|maximum){_LOAD}|{_LOAD}(max|limit)){_IN_UNITS}|q",
            f"{_VEHICLE}?(load|weight|volume|pallets|kg|tonnes|tons|tonnage){_IN_UNITS}",
        ),
        "fixed_cost": (
            f"{_VEHICLE}?(daily)?(fixed|fix|fixe){_VEHICLE}?{_COST}?{_IN_UNITS}"
            f"|{_COST}(fixed|fix|fixe|fijo|fixo|fisso){_IN_UNITS}",
            f"{_VEHICLE}?(daily|day|dispatch|hire|hiring|rental|setup|startup|activation"
            "|usage|base|trip)"
            f"{_COST}{_IN_UNITS}|{_COST}({_MONEY})?(per)?(day|trip|route|tour|use|vehicle"
            f"|truck){_IN_UNITS}",
        ),
        "unit_cost": (
            f"{_VEHICLE}?(unit|variable|var)(distance)?{_COST}{_IN_UNITS}"
            f"|{_COST}variable{_IN_UNITS}"
            f"|{_VEHICLE}?{_OF_TRAVEL}?({_COST}({_MONEY})?|{_MONEY}|variable)(per|pro|par"
            f"|por|je)?{_LENGTH}{_IN_UNITS}"
            f"|(per)?({_LENGTH}|mileage){_COST}{_IN_UNITS}|per{_LENGTH}|variable|costcoefficient",
        ),
        "count": (
            f"({_VEHICLE}s?|max|maximum|available|total)?"
            f"(count|available|availability|avail|quantity|qty|onhand|owned|amount|anzahl|cantidad|quantidade)"
            f"({_VEHICLE}s?|units|available)?"
            f"|(max)?(number|num|no|nb|nr|n|max|count)(of)?({_VEHICLE}s|units)(available)?"
            f"|(number|num|no|n|units)available|max(number|num)|fleetsize|vehicles|trucks",
            "number|num|n",
        ),
    },
    _TIME_LIMITS
    | {
        "several depots": r"depot|warehouse|\b(start|end|home) ",
        "second capacities": _SECOND_LOAD,
        "other costs": (
            r"cost|price|\brates?\b|\bfees?\b|\btolls?\b|wage|salar|\brent|charge|kosten|cout"
            r"|custo"
        ),
        "other limits on vehicles": (
            r"\bmin(imum)?\b|\bmax|limit|\bcount\b|availab|\bzones?\b|territor"
        ),
    },
)
_END = f"({_SITE}|{_KEY}|{_NAME}){{0,2}}"
PAIRS = Vocabulary(
    {
        "from": (
            f"{_SITE}?(from|origin|orig|source|src|start|von|origen|origem){_END}|i|{_SITE}[1ai]",
        ),
        "to": (f"{_SITE}?(to|destination|dest|target|dst|end|nach|destino){_END}|j|{_SITE}[2bj]",),
        "distance": (
            "(road|driving|travel|total)?(distance|dist|distancia|distanz|entfernung"
            f"|length){_IN_UNITS}"
            f"|{_LENGTH}",
            "cost|value|weight|d",
        ),
    },
    {
        "costs and limits on single arcs": (
            r"cost|\btolls?\b|\bfees?\b|allow|forbid|restrict|closed|blocked|one ?way|vehic"
            r"|\bmax|limit"
        )
    },
)
# These never bear on a route, so they need no note.
REMARKS = (
    r"\b(names?|label|description|desc|address|addr|street|city"
    r"|town|county"
    r"|state|country|region|district|zip|zipcode|postcode|postal|plz|phone|tel|mobile|email|mail"
    r"|contact|url|colou?r|make|brand|year|vin|created|updated)\b"
)
# Free text is never read, and gets a note.
PROSE = r"\b(notes?|remarks?|comments?|instructions?|bemerkung(en)?)\b"
# Rows that differ in one of these may not all belong to one day's plan.
SELECTORS = (
    r"status|\bactive|enabled|cancel|include|^(delivery |ship |service )?(date|day|weekday)$"
    r"|period|scenario"
)
# In brackets, these change what the rest of a header means.
QUALIFIERS = (
    r"\b(h|hr|hours?|min|minutes?|stop|cents?|ct|p|pence|k|keur|thousands?|x? ?10+|month|year"
    r"|per (kg|t|ton|tonne|pallet))\b(?! ?km)"
)
SHEET_LIMITS = "|".join(_TIME_LIMITS[what] for what in ("service times", "route-length limits")) + (
    r"|time ?window|deadline|earliest|latest|\b(due|ready)\b|\b(open|clos)(e|es|s|ing)?\b"
    r"|allowed|forbidden"
)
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


def spaced(text: str) -> str:
    """The words of a header or a label: no case, accents or punctuation."""
    text = text[:200].replace("€", " eur ").replace("$", " usd ").replace("£", " gbp ")
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters).casefold()))


def squashed(text: str) -> str:
    return spaced(text).replace(" ", "")


def mentions(text: str, pattern: str) -> bool:
    return bool(re.search(pattern, spaced(text)))


def ranks(header: str, vocabulary: Vocabulary) -> dict[str, int]:
    """The roles that a header fits, each with the place of its pattern."""
    spellings = [squashed(header)]
    outside, *inside = re.split(r"[(\[]", header, maxsplit=1)
    if inside and not mentions(inside[0], QUALIFIERS):
        spellings.append(squashed(outside))
    for spelling in spellings:
        found = {
            role: rank
            for role, patterns in vocabulary.roles.items()
            for rank, pattern in reversed(list(enumerate(patterns)))
            if len(spelling) < 60 and re.fullmatch(pattern, spelling)
        }
        if found:
            return found
    return {}


def limit_stated_by(header: str, vocabulary: Vocabulary) -> str | None:
    return next(
        (what for what, signs in vocabulary.refused.items() if mentions(header, signs)), None
    )


def listed(names: list[str], most: int = 12) -> str:
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(repr(name[:40]) for name in names[:most]) + rest

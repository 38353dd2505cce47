"""The units that we know, and what the words beside a figure say of its size."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from hvrp.formats.text import NUMBER
from hvrp.runtime.errors import InputError


class Unit(NamedTuple):
    """Two units of one kind convert by their sizes. Without a size, there is no telling how."""

    name: str
    kind: str
    size: float | None = None


KILOMETRE, METRE = Unit("km", "length", 1000), Unit("m", "length", 1)
HUNDRED_KILOMETRES = Unit("100 km", "length", 100_000)
_SPELLINGS = {
    KILOMETRE: "km kms kilometer kilometers kilometre kilometres",
    HUNDRED_KILOMETRES: "100km",
    METRE: "m meter meters metre metres",
    Unit("mi", "length", 1609.344): "mi mile miles",
    Unit("kg", "mass", 1000): "kg kgs kilo kilos kilogram kilograms",
    Unit("g", "mass", 1): "g gram grams",
    Unit("t", "mass", 1e6): "t ton tons tonne tonnes tonnen mt",
    Unit("lb", "mass", 453.59237): "lb lbs pounds",
    Unit("l", "volume", 1): "l ltr liter liters litre litres",
    Unit("m3", "volume", 1000): "m3 cbm",
    Unit("ft3", "volume", 28.316846592): "ft3 cuft cft",
    Unit("gallons", "volume"): "gal gallon gallons",
    Unit("pallets", "pieces"): "pallet pallets paletten palettes plt",
    Unit("crates", "pieces"): "crate crates",
    Unit("boxes", "pieces"): "box boxes carton cartons case cases",
    Unit("parcels", "pieces"): "parcel parcels package packages",
    Unit("pieces", "pieces"): "pc pcs piece pieces item items",
    Unit("containers", "pieces"): "container containers",
    **{
        Unit(name, "pieces"): name
        for name in ("bins", "bags", "cages", "totes", "drums", "bottles")
    },
    Unit("people", "pieces"): "people persons passengers pax seats students",
    Unit("EUR", "money"): "eur euro euros",
    Unit("USD", "money"): "usd dollar dollars",
    Unit("INR", "money"): "inr rs",
    Unit("JPY or CNY", "money"): "jpy cny rmb yen yuan",
    Unit("PLN", "money"): "zł pln",
    Unit("kr", "money"): "kr sek nok dkk",
    Unit("IDR", "money"): "rp idr",
    **{
        Unit(code.upper(), "money"): code
        for code in re.findall(r"\w+", "gbp brl chf cad aud czk huf mxn cop zar try rub vnd")
    },
}
UNITS = {spelling: unit for unit, words in _SPELLINGS.items() for spelling in words.split()}
LOADS = ("mass", "volume", "pieces")
_SIGNS = {"€": "eur", "$": "usd", "£": "gbp", "₹": "inr", "¥": "jpy", "/": "per", "%": "percent"}
_PER = ("per", "pro", "par", "por", "je")
_A_TRIP = "day daily trip route tour vehicle truck"
# For each role that is a figure: the kinds of its unit, and the words that leave it as it is.
_ROLES = {
    "demand": (LOADS, f"unit units {_A_TRIP}"),
    "capacity": (LOADS, f"unit units {_A_TRIP}"),
    "fixed_cost": ((), f"r us {_A_TRIP}"),
    "unit_cost": (("length",), "r us vehicle truck"),
    "count": ((), "unit units day vehicles trucks"),
    **dict.fromkeys(("x", "y", "distance"), (("length",), "unit units")),
    **dict.fromkeys(("lat", "lon"), ((), "deg degree degrees decimal dd wgs84 n e")),
}
FIGURES = tuple(_ROLES)


class Measure(NamedTuple):
    """What a header, a cell or the user says of some figures. A cost's `unit` is what it is per."""

    unit: Unit | None = None
    money: Unit | None = None
    factor: float = 1.0
    unknown: frozenset[str] = frozenset()  # The words that are left over.
    is_foreign: bool = False  # The header's name is unknown to us, and so may itself be a unit.
    is_stated: bool = False  # By the user.
    hint: Unit | None = None  # What a title, a footnote or another column seems to say.


def spaced(text: str) -> str:
    """The words of a header or a label: no case, accents or punctuation."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    signs = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    letters = "".join(f" {_SIGNS[c]} " if c in _SIGNS else c for c in signs).casefold()
    words = "".join(c if unicodedata.category(c)[0] in "LNM" else " " for c in letters)
    return " ".join(words.split()).replace("100 km", "100km")


def measure(
    said: Sequence[str], role: str, meanings: Mapping[str, str], name: Collection[str] = ()
) -> Measure:
    """`meanings` are the user's, for words. Those of the column's `name` are never left over."""
    (kinds, fillers), found, unknown = _ROLES[role], Measure(), set()
    is_in_name = False
    for before, word in pairwise(["", *said]):
        unit, is_per = UNITS.get(word), before in _PER
        meaning = meanings.get(word) or meanings.get(spaced(unit.name) if unit else "")
        if meaning and word not in FIGURES:
            told = stated(meaning, role)
            unit, found = told.unit or told.money, found._replace(factor=found.factor * told.factor)
        if unit and unit.kind == "money" and "cost" in role:
            found = found if found.money and unit.name == "USD" else found._replace(money=unit)
        elif unit and unit.kind in kinds and (role == "unit_cost" or not is_per):
            if found.unit not in (None, unit) and not is_in_name:
                unknown.add(word)
            found, is_in_name = found._replace(unit=unit), word in name
        elif (before, word) == ("", "unit") and kinds == LOADS:
            unknown.add("per unit")  # As in "unit weight".
        elif not meaning and word not in (*name, *_PER, "in", "en", "em", *fillers.split()):
            unknown.add(f"per {word}" if is_per else word)
    return found._replace(unknown=frozenset(unknown))


def stated(text: str, role: str) -> Measure:
    """What the user says that one figure is: a factor, a unit, or both, as in "1000 kg"."""
    number = None if spaced(text) == "100km" else NUMBER.match(text.strip())
    found = measure(spaced(text.strip()[number.end() if number else 0 :]).split(), role, {})
    factor = float(number[0]) if number else 1.0
    if found.unknown or not 0 < factor < 1e12:
        known = [unit.name for unit in _SPELLINGS if unit.kind in _ROLES[role][0]]
        among = f", a unit ({', '.join(known)}), or both" if known else ""
        raise InputError(f"--unit: {text!r} does not fit {role}; give a positive factor{among}")
    return found._replace(factor=factor, is_stated=True)


def ratio(unit: Unit | None, to: Unit | None) -> float | None:
    """How many of `to` make one `unit`, if that can be told. No unit goes with any."""
    if unit == to or not unit or not to:
        return 1.0
    return unit.size / to.size if unit.kind == to.kind and unit.size and to.size else None

"""The units that headers and cells may carry."""

from typing import NamedTuple


class Unit(NamedTuple):
    """Two units of one kind convert by their sizes. Without a size, there is no telling how."""

    name: str
    kind: str
    size: float | None = None

    @property
    def is_load(self) -> bool:
        return self.kind in ("mass", "volume", "pieces")


KILOMETRE = Unit("km", "length", 1000)
HUNDRED_KILOMETRES = Unit("100 km", "length", 100_000)
METRE = Unit("m", "length", 1)
_SPELLINGS = {
    KILOMETRE: "km kms kilometer kilometers kilometre kilometres",
    METRE: "m meter meters metre metres",
    Unit("mi", "length", 1609.344): "mi mile miles",
    Unit("kg", "mass", 1000): "kg kgs kilo kilos kilogram kilograms",
    Unit("g", "mass", 1): "g gram grams",
    Unit("t", "mass", 1e6): "t ton tons tonne tonnes tonnen mt",
    Unit("lb", "mass", 453.59237): "lb lbs pounds",
    Unit("l", "volume", 1): "l ltr liter liters litre litres",
    Unit("m3", "volume", 1000): "m3 m³ cbm",
    Unit("ft3", "volume", 28.316846592): "ft3 ft³ cuft cft",
    Unit("gallons", "volume"): "gal gallon gallons",
    Unit("pallets", "pieces"): "pallet pallets paletten palettes plt",
    Unit("crates", "pieces"): "crate crates",
    Unit("boxes", "pieces"): "box boxes carton cartons case cases",
    Unit("parcels", "pieces"): "parcel parcels package packages",
    Unit("pieces", "pieces"): "pc pcs piece pieces item items",
    Unit("containers", "pieces"): "container containers bins bags cages totes drums bottles",
    Unit("people", "pieces"): "people persons passengers pax seats students",
    Unit("EUR", "money"): "€ eur euro euros",
    Unit("USD", "money"): "$ us$ usd dollar dollars",
    Unit("GBP", "money"): "£ gbp",
    Unit("INR", "money"): "₹ inr rs",
    Unit("JPY or CNY", "money"): "¥ jpy cny rmb yen yuan",
    Unit("BRL", "money"): "r$ brl",
    Unit("PLN", "money"): "zł pln",
    Unit("kr", "money"): "kr sek nok dkk",
    Unit("IDR", "money"): "rp idr",
    **{
        Unit(code.upper(), "money"): code
        for code in ("chf", "cad", "aud", "czk", "huf", "mxn", "cop", "zar", "try", "rub", "vnd")
    },
}
UNITS = {spelling: unit for unit, words in _SPELLINGS.items() for spelling in words.split()}


def units_among(words: str) -> list[Unit]:
    return [UNITS[word] for word in words.split() if word in UNITS]


def length_among(words: str) -> Unit | None:
    """The last unit of length in some words, as in "eur per 100 km"."""
    if words.replace(" ", "").count("100km"):
        return HUNDRED_KILOMETRES
    return next((unit for unit in units_among(words)[::-1] if unit.kind == "length"), None)


def ratio(unit: Unit, to: Unit) -> float | None:
    """How many of `to` make one `unit`, if that can be told."""
    if unit == to:
        return 1.0
    return unit.size / to.size if unit.kind == to.kind and unit.size and to.size else None

"""Reads an instance, telling the layout from the content."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hvrp.formats import plain, prins, saved, vrplib
from hvrp.formats.draft import Draft
from hvrp.formats.options import (
    EVERYWHERE,
    FLEET_ROWS,
    METRICS,
    by_key,
    flag_of,
    merged,
    names_file,
)
from hvrp.formats.text import DECIMAL_MARKS, Source, evident_encoding, read_bytes
from hvrp.problem import bundled
from hvrp.problem.instance import VARIANTS, Instance, VehicleType
from hvrp.runtime.errors import InputError, unknown_name

if TYPE_CHECKING:
    from pandas import DataFrame

WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# The options that go with any layout.
GENERAL = ("variant", "rounding", "distance_scale", "decimal", "encoding")
DETAILS = ("name", "upper_bound", "fixed_cost_weight", "distance_weight")
TEXT_LAYOUTS = (
    (vrplib.recognises, vrplib.parse),
    (plain.recognises, plain.parse),
    (prins.recognises, prins.parse),
)


def read_instance(
    source: str | Path | DataFrame,
    *,
    fleet: str | Path | DataFrame | None = None,
    distances: str | Path | DataFrame | None = None,
    columns: Mapping[str, str] | None = None,
    ignore_columns: Iterable[str] | None = None,
    depot: str | int | Path | DataFrame | None = None,
    sheets: Mapping[str, str] | None = None,
    variant: str | None = None,
    rounding: str | None = None,
    distance_scale: float | None = None,
    decimal: str | Mapping[str, str] | None = None,
    upper_bound: float | None = None,
    name: str | None = None,
    fixed_cost_weight: float | None = None,
    distance_weight: float | None = None,
    vehicles: Sequence[VehicleType | Mapping[str, object] | str] | None = None,
    depot_at: Sequence[float] | str | None = None,
    units: Mapping[str, str | float] | None = None,
    skip_rows: Iterable[str | int] | None = None,
    keep_rows: Iterable[str | int] | None = None,
    cells: Mapping[str, str | float] | None = None,
    headers: Mapping[str, str] | None = None,
    transpose: Iterable[str] | None = None,
    fleet_rows: str | None = None,
    metric: str | None = None,
    encoding: str | Mapping[str, str] | None = None,
) -> Instance:
    """Read a bundled instance such as "golden13", a file, or a table of customers.

    docs/files.md has the layouts, and docs/tables.md the options for tables. The options
    that you give go before those of a YAML file from `hvrp info --save`.

    Parameters
    ----------
    fleet, distances
        The tables that go with one of customers: CSV files, workbooks or DataFrames.
    vehicles
        The types, in place of `fleet`.
    depot, depot_at
        The depot's id or its own table; or else its coordinates.
    variant
        "fsmf", "fsmd", "fsmfd", "hvrp" or "hd". The default is all that a file states, and the
        paper's "fsmf" for a bundled name.
    rounding, distance_scale
        Override the layout's conventions: "none", "nearest", "up" or "down", after scaling.
    upper_bound
        For gaps. A bundled instance knows its own, unless an option changes its costs.
    fixed_cost_weight, distance_weight
        The paper's w_FC and w_T, by default 1.

    Raises
    ------
    InputError
        With the file, the line and the cause. If tables can be read in more than one way, its
        `questions` has every doubt, with the options that answer it.
    """
    given = {key: value for key, value in locals().items() if key != "source" and _is_given(value)}
    options, notes = _normalised(given), []
    if saved.is_saved(source):
        stored = {"name": Path(str(source)).stem} | saved.load(Path(str(source)))
        if isinstance(stored.get("upper_bound"), str):
            notes.append(f"upper_bound: {stored.pop('upper_bound')} counts only in the pipeline")
        source = stored.pop("file")
        options = merged(_normalised({k: v for k, v in stored.items() if _is_given(v)}), options)
    _check(options)
    details = {key: options.pop(key) for key in DETAILS if key in options}
    variant, rounding, scale = (options.get(key) for key in GENERAL[:3])
    is_bundled = isinstance(source, str) and source in bundled.NAMES
    if isinstance(source, str | Path):
        path = bundled.instance_file(str(source)) if is_bundled else Path(source)
        if not path.exists():
            names = ", ".join(bundled.NAMES)
            raise InputError(f"{source}: no such file, and not a bundled instance ({names})")
        draft = _parse(path, options)
        details.setdefault("name", draft.name or path.stem)
    else:
        draft = _parse_tables(_load(source, "customers", options), options)
    if is_bundled:
        variant = variant or "fsmf"
        _add_taillard_figures(draft, variant)
        has_weights = {details.get(key, 1) for key in DETAILS[2:]} != {1}
        if rounding in (None, "none") and scale in (None, 1) and not has_weights:
            details.setdefault("upper_bound", bundled.upper_bound(str(source), variant))
    draft.notes += notes
    return draft.finish(variant, rounding, scale, **details)


def _is_given(value: object) -> bool:
    return value is not None and not (isinstance(value, Mapping | list | tuple | str) and not value)


def _normalised(given: Mapping[str, Any]) -> dict[str, Any]:
    """With text wherever the command line has text."""
    options = dict(given)
    for key, value in given.items():
        if key in ("columns", "sheets", "units", "cells", "headers"):
            options[key] = {str(name): str(each) for name, each in value.items()}
        elif key in ("ignore_columns", "skip_rows", "keep_rows", "transpose"):
            options[key] = list(map(str, [value] if isinstance(value, str | int) else value))
        elif key in ("decimal", "encoding"):
            options[key] = by_key(value)
        elif key == "vehicles":
            options[key] = [value] if isinstance(value, str | Mapping | VehicleType) else [*value]
        elif key == "depot_at" and not isinstance(value, str):
            options[key] = ",".join(map(str, value))
        elif key == "depot" and not (isinstance(value, Path) or hasattr(value, "columns")):
            options[key] = str(value)
    return options


def _check(options: Mapping[str, Any]) -> None:
    for kind, values, valid in (
        ("variant", [options.get("variant")], VARIANTS),
        ("decimal mark", options.get("decimal", {}).values(), DECIMAL_MARKS),
        ("metric", [options.get("metric")], METRICS),
        ("kind of rows", [options.get("fleet_rows")], FLEET_ROWS),
        ("table", options.get("encoding", {}), ("customers", "fleet", "distances", "depot", "all")),
    ):
        for value in values:
            if value is not None and value not in valid:
                raise unknown_name(kind, value, valid)
    for pair in (("fleet", "vehicles"), ("depot", "depot_at"), ("distances", "metric")):
        if set(pair) <= set(options):
            raise InputError(f"give {' or '.join(map(flag_of, pair))}, and not both")


def _load(given: Any, part: str, options: Mapping[str, Any]) -> Any:
    """A text, a workbook or a grid."""
    if not isinstance(given, str | Path):
        from hvrp.formats.tables.grid import of_frame

        if not hasattr(given, "columns"):
            raise InputError(
                f"the {part} must be a path or a DataFrame, not {type(given).__name__}"
            )
        return of_frame(given, part)
    data, encodings = read_bytes(Path(given)), options.get("encoding", {})
    if data.startswith(WORKBOOK_SIGNATURES):
        from hvrp.formats.tables.workbook import read_book

        return read_book(str(given), data)
    # An encoding for all files is not meant for those that plainly have another.
    usual = None if evident_encoding(data) and not data.isascii() else encodings.get(EVERYWHERE)
    return Source.of(Path(given), data, encodings.get(part, usual))


def _parse(path: Path, options: Mapping[str, Any]) -> Draft:
    file, flags = _load(path, "customers", options), [k for k in options if k not in GENERAL]
    if not isinstance(file, Source):
        return _parse_tables(file, options)
    parse = next((parse for recognises, parse in TEXT_LAYOUTS if recognises(file)), None)
    if parse and not flags:
        draft = parse(file)
        draft.notes += [] if "".join([draft.name, *draft.ids]).isascii() else file.notes
        return draft
    from hvrp.formats.tables.parse import recognises

    # Rows of figures between tabs or spaces can look like a text layout.
    is_table = recognises(file, options.get("columns", {}), has_distances="distances" in options)
    if (flags and not parse) or (parse is not vrplib.parse and (is_table or "headers" in flags)):
        return _parse_tables(file, options)
    if parse:
        cause = f"{flag_of(flags[0])} goes with a table of customers, and this is none"
        raise file.error(None, cause)
    cause = (
        "unknown layout: expected VRPLIB, Taillard's, VRPSolverEasy's or Prins's text, "
        "a workbook, or CSV with columns such as id,x,y,demand and --fleet"
    )
    raise file.error(file.lines[0], cause)


def _parse_tables(customers: Any, options: Mapping[str, Any]) -> Draft:
    from hvrp.formats.tables.grid import of_vehicles
    from hvrp.formats.tables.parse import parse
    from hvrp.formats.tables.reading import Reading

    said = {k: v for k, v in options.items() if k not in ("variant", "rounding", "encoding")}
    files, depot = {"customers": customers}, said.get("depot", "")
    for part in ("fleet", "distances", "depot"):
        if part in said and (part != "depot" or names_file(depot) or not isinstance(depot, str)):
            files[part] = _load(said.pop(part), part, options)
    if "vehicles" in said:
        files["fleet"] = of_vehicles(said.pop("vehicles"))
    notes = [note for file in files.values() if isinstance(file, Source) for note in file.notes]
    return parse(files, Reading(**said, notes=notes))


def _add_taillard_figures(draft: Draft, variant: str) -> None:
    rows = bundled.rows_about(draft.name, "taillard_fleets.csv")
    if not rows and variant != "fsmf":
        raise InputError(f"{draft.name} has only the variant fsmf; golden13 to golden20 have all")
    if rows:
        draft.fleet = [
            replace(kind, unit_cost=float(row["unit_cost"]), count=int(row["count"]))
            for kind, row in zip(draft.fleet, rows, strict=True)
        ]
        draft.lines["unit_cost"] = draft.lines["count"] = draft.lines["capacity"]

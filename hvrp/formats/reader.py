"""Reads an instance, telling the layout from the content."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from hvrp.formats import plain, prins, vrplib
from hvrp.formats.draft import Draft
from hvrp.formats.tables.grid import Book, load
from hvrp.formats.tables.options import TableOptions
from hvrp.formats.text import DECIMAL_MARKS, Source
from hvrp.problem import bundled
from hvrp.problem.instance import VARIANTS, Instance
from hvrp.runtime.errors import InputError, unknown_name

TEXT_LAYOUTS = (
    (vrplib.recognises, vrplib.parse),
    (plain.recognises, plain.parse),
    (prins.recognises, prins.parse),
)


def read_instance(
    source: str | Path,
    *,
    fleet: str | Path | None = None,
    distances: str | Path | None = None,
    columns: Mapping[str, str] | None = None,
    ignore_columns: Iterable[str] | None = None,
    depot: str | int | None = None,
    sheets: Mapping[str, str] | None = None,
    variant: str | None = None,
    rounding: str | None = None,
    distance_scale: float | None = None,
    decimal: str | None = None,
    upper_bound: float | None = None,
    name: str | None = None,
    fixed_cost_weight: float = 1.0,
    distance_weight: float = 1.0,
) -> Instance:
    """Read a file in any layout of docs/instances.md, or a bundled instance such as "golden13".

    Parameters
    ----------
    fleet, distances
        CSV files or workbooks that go with a table of customers: see docs/tables.md.
    columns
        The header for a role, as in `{"demand": "Pallets"}`.
    ignore_columns
        Headers to go without, although they may state a cost or a constraint.
    depot
        The depot's id in a table.
    sheets
        A workbook's sheet for "customers", "fleet", "distances", "depot" or "places".
    variant
        "fsmf", "fsmd", "fsmfd", "hvrp" or "hd". The default is all that a file states, and the
        paper's "fsmf" for a bundled name.
    rounding, distance_scale
        Override the layout's conventions: "none", "nearest", "up" or "down", after scaling.
    decimal
        "point" or "comma", for a table whose numbers can be read both ways.
    upper_bound
        For gaps. A bundled instance knows its own, unless an option changes its costs.

    Raises
    ------
    InputError
        With the file, the line and the cause.
    """
    if variant is not None and variant not in VARIANTS:
        raise unknown_name("variant", variant, VARIANTS)
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise unknown_name("decimal mark", decimal, DECIMAL_MARKS)
    is_bundled = isinstance(source, str) and source in bundled.NAMES
    path = bundled.instance_file(str(source)) if is_bundled else Path(source)
    if not path.exists():
        names = ", ".join(bundled.NAMES)
        raise InputError(f"{source}: no such file, and not a bundled instance ({names})")
    ignored = [ignore_columns] if isinstance(ignore_columns, str) else ignore_columns or ()
    options = TableOptions(
        fleet,
        distances,
        {role: str(header) for role, header in (columns or {}).items()},
        tuple(map(str, ignored)),
        None if depot is None else str(depot),
        {part: str(sheet) for part, sheet in (sheets or {}).items()},
        decimal,
        is_scaled=distance_scale is not None,
    )
    draft = _parse(path, options)
    if is_bundled:
        variant = variant or "fsmf"
        _add_taillard_figures(draft, variant)
        same_costs = rounding in (None, "none") and distance_scale in (None, 1)
        if upper_bound is None and same_costs and fixed_cost_weight == distance_weight == 1:
            upper_bound = bundled.upper_bound(str(source), variant)
    return draft.finish(
        variant,
        rounding,
        distance_scale,
        name=name or draft.name or path.stem,
        upper_bound=upper_bound,
        fixed_cost_weight=fixed_cost_weight,
        distance_weight=distance_weight,
    )


def _parse(path: Path, options: TableOptions) -> Draft:
    file = load(path)
    if not isinstance(file, Source):
        return _parse_tables(file, options)
    parse = next((parse for recognises, parse in TEXT_LAYOUTS if recognises(file)), None)
    if parse and not options.flags:
        return parse(file)
    from hvrp.formats.tables.parse import recognises

    # Rows of figures between tabs or spaces can look like a text layout.
    if (options.flags and not parse) or (parse is not vrplib.parse and recognises(file, options)):
        return _parse_tables(file, options)
    if parse:
        raise file.error(
            None, f"{options.flags[0]} goes with a table of customers, and this is none"
        )
    cause = (
        "unknown layout: expected VRPLIB, Taillard's, VRPSolverEasy's or Prins's text, "
        "a workbook, or CSV with columns such as id,x,y,demand and --fleet"
    )
    raise file.error(file.lines[0], cause)


def _parse_tables(customers: Source | Book, options: TableOptions) -> Draft:
    from hvrp.formats.tables.parse import parse

    return parse(customers, options)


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

"""Reads an instance, telling the layout from the content."""

from dataclasses import replace
from pathlib import Path

from hvrp.formats import plain, prins, spreadsheet, vrplib
from hvrp.formats.draft import Draft
from hvrp.formats.text import Source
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
    fleet
        The CSV file of vehicle types that goes with a CSV file of customers.
    variant
        "fsmf", "fsmd", "fsmfd", "hvrp" or "hd". The default is all that a file states, and the
        paper's "fsmf" for a bundled name.
    rounding, distance_scale
        Override the layout's conventions: "none", "nearest", "up" or "down", after scaling.
    decimal
        "point" or "comma", for a CSV file whose numbers can be read both ways.
    upper_bound
        For gaps. A bundled instance knows its own, unless an option changes its costs.

    Raises
    ------
    InputError
        With the file, the line and the cause.
    """
    if variant is not None and variant not in VARIANTS:
        raise unknown_name("variant", variant, VARIANTS)
    is_bundled = isinstance(source, str) and source in bundled.NAMES
    path = bundled.instance_file(str(source)) if is_bundled else Path(source)
    if not path.exists():
        names = ", ".join(bundled.NAMES)
        raise InputError(f"{source}: no such file, and not a bundled instance ({names})")
    draft = _parse(Source.read(path), fleet, decimal)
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


def _parse(source: Source, fleet: str | Path | None, decimal: str | None) -> Draft:
    for recognises, parse in TEXT_LAYOUTS:
        if recognises(source):
            if fleet is not None:
                raise source.error(
                    None, "--fleet goes with a CSV file of customers, and this is none"
                )
            return parse(source)
    if fleet is not None:
        return spreadsheet.parse(source, Source.read(Path(fleet)), decimal)
    if spreadsheet.recognises(source):
        raise source.error(None, "a CSV file of customers needs its vehicles: add --fleet FILE")
    cause = (
        "unknown layout: expected VRPLIB, Taillard's, VRPSolverEasy's or Prins's text, "
        "or CSV with the columns id,x,y,demand"
    )
    raise source.error(source.lines[0], cause)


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

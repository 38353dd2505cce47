"""Proves each reported bound: its certificate must pass the checker, and be of the right LP."""

from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from hvrp import verify
from hvrp.api.bounds import bound
from hvrp.formats.reader import read_instance
from hvrp.model.catalogue import added_families, with_constraints
from hvrp.model.inequalities import divisors
from hvrp.problem.instance import Instance
from hvrp.problem.preprocess import preprocess

TOLERANCE = 1e-6  # Relative.


class Cell(NamedTuple):
    """An LP of the tables, and the bound that the run reported."""

    instance: str
    stage: str
    formulation: int
    reported: float


class Proof(NamedTuple):
    """The bound `proved` for a cell, an exact fraction as text, or else the `fault`."""

    cell: Cell
    proved: str | None
    fault: str | None = None


def certify(cell: Cell, solver: str, path: Path) -> Proof:
    """Solve the LP again, store its certificate at `path`, and check that file."""
    bound(
        read_instance(cell.instance), cell.formulation, cell.stage, solver=solver, certificate=path
    )
    return checked(cell, path.read_text(encoding="utf-8"))


def checked(cell: Cell, text: str) -> Proof:
    try:
        proved = verify.verify(text).proved
    except verify.Rejected as error:
        return Proof(cell, None, f"rejected: {error}")
    document, instance = verify.parse(text), read_instance(cell.instance)
    if document["instance"] != _expected_instance(instance):
        fault = "its instance is not the bundled one"
    elif document["formulation"] != cell.formulation:
        fault = f"it is of HVRP{document['formulation']}"
    elif row := _foreign_row(cell, instance, document["rows"]):
        fault = f"the row ({row['equation']}) at {row['subscripts']} is not of this stage"
    elif abs(proved - Fraction(cell.reported)) > TOLERANCE * cell.reported:
        fault = f"it proves {verify.show(proved)}, and the run reported {cell.reported!r}"
    else:
        return Proof(cell, str(proved))
    return Proof(cell, None, fault)


def _expected_instance(instance: Instance) -> dict[str, Any]:
    """Return the instance as its certificate must state it. Whole figures compare exactly."""
    assert instance.coordinates is not None
    return {
        "name": instance.name,
        "demands": instance.demands.tolist(),
        "coordinates": instance.coordinates.tolist(),
        "vehicle_types": [
            {"capacity": t.capacity, "fixed_cost": t.fixed_cost, "unit_cost": 1, "count": None}
            for t in instance.vehicle_types
        ],
        "rounding": "none",
        "distance_scale": 1,
        "fixed_cost_weight": 1,
        "distance_weight": 1,
    }


def _foreign_row(cell: Cell, instance: Instance, rows: list[Any]) -> dict[str, Any] | None:
    """Return the first row that is not of the cell's stage. The checker takes any valid row."""
    families = with_constraints(cell.formulation, added_families(cell.formulation, cell.stage))
    sizes = {each.number: each.sizes for each in families}
    if 29 in sizes:  # A set that is too heavy for (29) takes (27); for any other, (29) implies it.
        sizes[27] = [*(sizes.get(27) or ()), *(sizes[29] or ())]
    allowed_divisors = divisors(preprocess(instance).capacities)

    def belongs(equation: int, subscripts: list[int]) -> bool:
        if equation not in sizes or (equation == 24 and subscripts[0] not in allowed_divisors):
            return False
        return len(subscripts) in (sizes[equation] or [len(subscripts)])

    return next((row for row in rows if not belongs(row["equation"], row["subscripts"])), None)

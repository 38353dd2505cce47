"""Which rows make each formulation, which families can be added, and the paper's stages."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hvrp.model import formulations as base
from hvrp.model import inequalities as valid
from hvrp.model import lifting, projections
from hvrp.model.algebra import Rows
from hvrp.model.family import Family
from hvrp.model.formulation import FORMULATIONS, Formulation, Key, find_formulation
from hvrp.model.variables import Model
from hvrp.runtime.arrays import Ints
from hvrp.runtime.errors import InputError, unknown_name

DEFAULT_FORMULATION = 6
DEFAULT_STAGE = "lifted-no-multistar"
IN_X, IN_Y = (1, 2), (3, 4, 5, 6)


def each_type(m: Model) -> range:
    return range(len(m.Q))


def _fitting(m: Model, k: int) -> Ints:
    """Return the customers whose demand fits type k."""
    return np.flatnonzero(m.q <= m.Q[k])[1:]


def _constraint(
    number: int | None, rows: Callable[[Model], Rows], *formulations: int, on_demand: bool = False
) -> Family:
    return Family(rows.__name__, rows, formulations, number=number, on_demand=on_demand)


CONSTRAINTS = (
    _constraint(2, base.trips_start_and_end, 1, 2),
    _constraint(3, base.enter_once, 1, 2),
    _constraint(4, base.leave_unless_last, 1, 2),
    _constraint(5, base.load_grows, 1, 2, on_demand=True),
    _constraint(6, base.load_covers_predecessor, 1, 2),
    _constraint(7, base.load_fits_at_end, 1),
    _constraint(10, base.one_type, 2, 3, 4, 5, 6),
    _constraint(11, base.load_fits, 2, 3),
    _constraint(14, base.typed_trips_start_and_end, 3, 4, 5, 6),
    _constraint(15, base.typed_enter, 3, 4, 5, 6),
    _constraint(16, base.typed_leave, 3, 4, 5, 6),
    _constraint(17, base.load_grows_on_typed_arcs, 3, on_demand=True),
    _constraint(18, base.load_covers_predecessor, 3),
    _constraint(20, base.typed_load_grows, 4, on_demand=True),
    _constraint(21, base.typed_load_covers_predecessor, 4),
    _constraint(22, base.typed_load_fits, 4),
    _constraint(46, base.flow_delivers, 5),
    _constraint(47, base.flow_fits_vehicle, 5, on_demand=True),
    _constraint(48, base.flow_covers_head, 5, on_demand=True),
    _constraint(49, base.typed_flow_delivers, 6),
    _constraint(50, base.typed_flow_fits_vehicle, 6, on_demand=True),
    _constraint(51, base.typed_flow_covers_head, 6, on_demand=True),
    _constraint(None, base.vehicle_counts, *FORMULATIONS),
)

_over_sets = partial(Family, sizes=(2, 3), splits=True)
_over_sets_and_types = partial(_over_sets, each=each_type)
_over_arcs = partial(Family, on_demand=True)
_over_cycles = partial(_over_sets, formulations=IN_Y, along="cycles")
_over_paths = partial(_over_sets, formulations=IN_Y, along="paths", sizes=(1, 2, 3))
_over_cycles_and_types = partial(_over_cycles, each=each_type, members=_fitting)
_over_paths_and_types = partial(_over_paths, each=each_type, members=_fitting)

FAMILIES = (
    Family("total-capacity", valid.total_capacity, number=23),
    Family("covering", valid.covering, number=24),
    Family("covering-by-type", valid.covering_by_type, (2, *IN_Y), number=25),
    _over_sets("subtour-x", valid.subtour, IN_X, number=26),
    _over_sets("subtour-y", valid.subtour, IN_Y, number=27),
    _over_sets_and_types(
        "subtour-by-type", valid.subtour_by_type, IN_Y, number=28, members=_fitting
    ),
    _over_sets("improved-subtour", valid.improved_subtour, IN_Y, number=29, sizes=(3,)),
    _over_sets("multistar-x", valid.multistar, IN_X, number=30),
    _over_sets("multistar-y", valid.multistar, IN_Y, number=31),
    _over_sets("multistar-with-capacities", valid.multistar_with_capacities, IN_Y, number=32),
    _over_sets_and_types("multistar-by-type", valid.multistar_by_type, IN_Y, number=33),
    _over_sets("improved-multistar-x", valid.improved_multistar, IN_X, number=34),
    _over_sets("improved-multistar-y", valid.improved_multistar, IN_Y, number=35),
    _over_sets_and_types(
        "improved-multistar-by-type", valid.improved_multistar_by_type, IN_Y, number=36
    ),
    _over_arcs(
        "lifted-5-by-types", lifting.load_grows_lifted_by_types, IN_X, number=38, replaces=5
    ),
    _over_arcs("lifted-5", lifting.load_grows_lifted, IN_X, number=39, replaces=5),
    Family("lifted-7", lifting.load_fits_at_end_lifted, (1,), number=40, replaces=7),
    Family("lifted-11-x", lifting.load_fits_lifted, (2,), number=41, replaces=11),
    _over_arcs("lifted-17", lifting.load_grows_on_typed_arcs_lifted, (3,), number=42, replaces=17),
    Family("lifted-11-y", lifting.load_fits_on_typed_arcs_lifted, (3,), number=43, replaces=11),
    _over_arcs("lifted-20", lifting.typed_load_grows_lifted, (4,), number=44, replaces=20),
    Family("lifted-22", lifting.typed_load_fits_lifted, (4,), number=45, replaces=22),
)

# These are not in FAMILIES: they get no certificate, and a user's family may reuse their names.
PROJECTIONS = (
    _over_cycles_and_types("cycles-by-type", projections.cycle_by_type, number=52),
    _over_paths_and_types("paths-by-type", projections.path_by_type, number=53),
    _over_cycles("lemma-2-cycles", projections.cycle),
    _over_paths("lemma-2-paths", projections.path),
    _over_cycles_and_types("lifted-cycles", projections.cycle_lifted, number=55),
    _over_paths_and_types("lifted-paths", projections.path_lifted, number=56),
)

# The paper only mentions these two families. They list no rows: `cuts/searches.py` finds them.
ROUNDED_CAPACITY = Family(
    "rounded-capacity", valid.rounded_capacity, IN_Y, sizes=(), each=lambda m: valid.divisors(m.Q)
)
FLEET_POLYTOPE = Family("fleet-polytope", None)
SEARCHED = (ROUNDED_CAPACITY, FLEET_POLYTOPE)


def family(name: str | int | Family, own: Sequence[Family] = ()) -> Family:
    """Find a family by number or name, with any set sizes after a colon: 24, "28:2,3,4".

    "28:any" searches sets of any size. A user's families, `own`, are found by name.
    """
    if isinstance(name, Family):
        return name
    key, colon, sizes = str(name).strip().lower().partition(":")
    choices = (*FAMILIES, *own, *PROJECTIONS, *SEARCHED)
    for known in choices:
        if key.strip("()") in (known.name.lower(), known.label.partition(":")[0]):
            if sizes == "any":
                return known.for_any_size()
            if colon and not re.fullmatch(r"[0-9]{1,4}(,[0-9]{1,4})*", sizes):
                raise InputError(
                    f"family {name!r}: write the set sizes as in {key}:2,3 or {key}:any"
                )
            return known.with_sizes(map(int, sizes.split(","))) if colon else known
    raise unknown_name("family", name, (known.title for known in choices))


def is_papers(family: Family) -> bool:
    """Whether the family is one of those listed here, with no `separate` from a user."""
    ours = (*CONSTRAINTS, *FAMILIES, *PROJECTIONS, *SEARCHED)
    return not family.separate and any(family.rows is each.rows for each in ours)


def resolved(names: Iterable[str | int | Family]) -> list[Family]:
    """Return the families that the names stand for. A single name counts as a list of one."""
    return list(map(family, [names] if isinstance(names, str | int | Family) else names))


def _only(name: int, *formulations: int) -> Family:
    return replace(family(name), formulations=formulations)


_COVERING = (family(24),)
_BY_TYPE = (*_COVERING, _only(25, 2, 3, 4, 5))
_SUBTOUR = (*_BY_TYPE, family("26:2,3"), family("27:2"), family("29:3"))
_MULTISTAR = (family(34), _only(35, 3, 4))
_LIFTINGS = tuple(family(number) for number in range(39, 46))

STAGES: dict[str, tuple[Family, ...]] = {
    "base": (),
    "covering": _COVERING,
    "covering-by-type": _BY_TYPE,
    "subtour": _SUBTOUR,
    "multistar": (*_SUBTOUR, *_MULTISTAR),
    "lifted": (*_SUBTOUR, *_MULTISTAR, *_LIFTINGS),
    "lifted-no-multistar": (*_SUBTOUR, *_LIFTINGS),
}


def added_families(
    formulation: Key | Formulation, stage: str, extra: Iterable[str | int | Family] = ()
) -> list[Family]:
    """Return the stage's families that fit the formulation, and `extra`, all of which must fit."""
    formulation = find_formulation(formulation)
    if stage not in STAGES:
        raise unknown_name("stage", stage, STAGES)
    if stage != "base":
        formulation.check_has_variables(f"take stage {stage}")
    chosen = {each.name: each for each in _taken(formulation, STAGES[stage])}
    for wanted in resolved(extra):
        wanted.check_fits(formulation)
        present = chosen.get(wanted.name, wanted)
        if present.rows is not wanted.rows:
            raise InputError(f"two different families are named {wanted.name!r}")
        if wanted.sizes is not None:
            sizes = tuple(sorted({*wanted.sizes, *(present.sizes or ())}))
            wanted = replace(wanted, sizes=sizes, any_size=wanted.any_size or present.any_size)
        chosen[wanted.name] = wanted
    return list(chosen.values())


def with_constraints(formulation: Key | Formulation, added: list[Family]) -> list[Family]:
    """The formulation's constraints, less those that a lifting replaces, then `added`."""
    formulation, lifted = find_formulation(formulation), {each.replaces for each in added} - {None}
    ours = [] if formulation.build else _taken(formulation, CONSTRAINTS)
    return [*(each for each in ours if each.number not in lifted), *added]


def _taken(formulation: Formulation, families: Iterable[Family]) -> list[Family]:
    return [f for f in families if formulation.number in f.formulations and f.fits(formulation)]

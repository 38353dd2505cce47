"""Section 3.2.2: the subtour inequalities, with those that have no number."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hvrp.audit.claims import ERROR, SLIP, Claims, Finding, Trial, holds, mended
from hvrp.audit.sections.covering import FOR_LARGEST
from hvrp.audit.systems import EVERY_SIZE, cases, family, many_cases, without_loads
from hvrp.audit.trials import dominates, equivalent, for_all_customers, is_formulation, valid
from hvrp.audit.witnesses import OVERLOAD_PAYS
from hvrp.cuts.lazy import enough_trips_enter, type_carries_on
from hvrp.model.algebra import Index, Rows
from hvrp.model.catalogue import each_type
from hvrp.model.family import Family
from hvrp.model.sets import Sets
from hvrp.model.variables import Model
from hvrp.runtime.arrays import Flags, Ints, ceil_div
from hvrp.workbench.instances import Case

claim = Claims()


def _chosen(m: Model, bits: int) -> Flags:
    """Return which types are in K', from a number with a bit for each type."""
    return (bits >> np.arange(len(m.Q))) % 2 == 1


def _over_subsets_of_types(name: str, rows: Callable[[Model, Sets, int], Rows]) -> Family:
    return Family(name, rows, sizes=EVERY_SIZE, each=lambda m: range(1, 2 ** len(m.Q)))


def trips_enter(m: Model, S: Sets) -> Rows:
    """X(N_0 - S : S) or Y(N_0 - S : S) >= ⌈q(S) / Q1⌉."""
    return S.entering.total() >= ceil_div(S.demand, m.Q1)


def trips_of_type_enter(m: Model, S: Sets, k: int) -> Rows:
    """Y^k(N_0 - S : S) >= ⌈q(S) / Q[k]⌉."""
    return S.entering.total(S.entering.k == k) >= ceil_div(S.demand, m.Q[k])


def trips_of_types_enter(m: Model, S: Sets, bits: int) -> Rows:
    """Σ_{k in K'} Y^k(N_0 - S : S) >= ⌈q(S) / Q'⌉ (Σ_{i in S, k in K'} (a + b)[i,k] - |S| + 1)."""
    chosen = _chosen(m, bits)
    place, k = Index(np.tile(chosen, (len(S.member), 1)))
    served = m.served[S.member[place], k].sum_into(S.index, S.owner[place])
    trips = ceil_div(S.demand, m.Q[chosen].max())
    return S.entering.total(chosen[S.entering.k]) >= trips * (served - S.size + 1)


def subtour_by_types(m: Model, S: Sets, bits: int) -> Rows:
    """Σ_{k in K'} Y^k(S:S) <= |S| - ⌈q(S) / Q'⌉."""
    chosen = _chosen(m, bits)
    return S.inside.total(chosen[S.inside.k]) <= S.size - ceil_div(S.demand, m.Q[chosen].max())


def _fitting(m: Model, bits: int) -> Ints:
    return np.flatnonzero(m.q <= m.Q[_chosen(m, bits)].max())[1:]


def _load(case: Case, members: Sequence[int]) -> int:
    return int(case.problem.demands[list(members)].sum())


def _valid_for_subsets(rows: Family) -> Trial:
    """Try `valid` on the instances of up to three types, since each type doubles the rows."""
    return valid(rows, 3, [case for case in many_cases() if len(case.problem.capacities) <= 3])


CUT_FORM = Family("the row on entering arcs", trips_enter, sizes=EVERY_SIZE)
ENTERING = _over_subsets_of_types("the row for K'", trips_of_types_enter)
INSIDE = _over_subsets_of_types("the row for K'", subtour_by_types)
INSIDE_FITTING = replace(INSIDE, members=_fitting)


@claim(
    "3.2.2",
    "(26) and (27)",
    "Rows that are valid for one type of capacity Q1 stay valid, as these do.",
)
def subtour_rows() -> Finding:
    return holds(valid(26, 1), valid(27, 3))


@claim("3.2.2", "(26) for S = N", "For S = N, (26) and (27) are (23) with Q = Q1.")
def for_every_customer() -> Finding:
    repaired = (equivalent(n, FOR_LARGEST, f, for_all_customers) for n, f in ((26, 1), (27, 3)))
    return mended(
        SLIP, equivalent(26, 23, 1, for_all_customers), "(23) has no Q; (24) is meant", *repaired
    )


@claim("3.2.2", "(26) for one type", "With one type, (26) can take the place of (5) to (7).")
def one_type() -> Finding:
    instances = (case.instance for case in cases())
    among = [Case(replace(each, vehicle_types=each.vehicle_types[:1])) for each in instances]
    return holds(is_formulation(without_loads(1, 26), among))


@claim("3.2.2", "Proposition 4", "(28) is valid for sets whose members each fit type k.")
def proposition_4() -> Finding:
    return holds(valid(28, 3))


@claim("3.2.2", "The model in y", "(28) can take the place of the load rows of HVRP3 and HVRP4.")
def model_in_y() -> Finding:
    return holds(is_formulation(without_loads(3, 28)))


@claim(
    "3.2.2",
    "(26) for several types",
    "(26) cannot take the place of the load rows of HVRP1 or HVRP2.",
)
def several_types() -> Finding:
    witness = [Case(OVERLOAD_PAYS)]
    systems = (without_loads(f, 26)._replace(name=f"HVRP{f} with (26) for loads") for f in (1, 2))
    return holds(*(is_formulation(each, witness).negated for each in systems))


@claim("3.2.2", "The model in x", "Rows on the arcs that enter a set served by one type can take "
       "the place of the load rows of HVRP2.")  # fmt: skip
def model_in_x() -> Finding:
    printed = replace(family(28), name="the printed rows", number=None, rows=enough_trips_enter)
    links = Family("the links", type_carries_on)
    return mended(
        ERROR,
        is_formulation(without_loads(2, printed), [Case(OVERLOAD_PAYS)]),
        "Linking the types at both ends of each used arc mends it",
        is_formulation(without_loads(2, printed, links), [Case(OVERLOAD_PAYS), *cases()]),
    )


@claim("3.2.2", "Cut form", "(26) and (27) can be written on the arcs that enter S.")
def cut_form() -> Finding:
    return holds(equivalent(26, CUT_FORM, 1), equivalent(27, CUT_FORM, 3))


@claim("3.2.2", "Cut form by type", "That form is not valid type by type.")
def cut_form_by_type() -> Finding:
    rows = Family("it", trips_of_type_enter, sizes=EVERY_SIZE, each=each_type)
    return holds(valid(rows, 3).negated)


@claim("3.2.2", "Cut form for K'", "It is valid for one type or a set K' of them, once it is "
       "switched off unless K' serves all of S. K' = K gives that of (27).")  # fmt: skip
def cut_form_for_types() -> Finding:
    all_types = replace(ENTERING, name="that for K", each=lambda m: [2 ** len(m.Q) - 1])
    return holds(_valid_for_subsets(ENTERING), equivalent(all_types, 27, 3))


@claim("3.2.2", "(28) for K'", "(28) stays valid when summed over a set K' of types, with the "
       "largest capacity Q' of those. No condition on S is stated.")  # fmt: skip
def subtour_for_types() -> Finding:
    how = "If each member of S fits Q', as Proposition 4 asks"
    return mended(SLIP, _valid_for_subsets(INSIDE), how, _valid_for_subsets(INSIDE_FITTING))


@claim(
    "3.2.2",
    "K' dominates (28)",
    "Where all types of K' need as many trips for S, that row dominates (28).",
)
def types_dominate() -> Finding:
    def for_types(*types: int) -> Trial:
        def is_level(case: Case, members: Sequence[int]) -> bool:
            trips = ceil_div(_load(case, members), case.problem.capacities)
            return len(trips) > max(types) and len(set(trips[list(types)])) == 1

        bits = sum(2**k for k in types)
        summed = replace(INSIDE_FITTING, name=f"the row for {types}", each=lambda m: [bits])
        return dominates(summed, replace(family(28), each=lambda m: types), 3, is_level)

    return holds(for_types(0, 1), for_types(1, 2), for_types(0, 1, 2))


@claim("3.2.2", "Theorem 2", "(29) is valid for sets of three or more that fit the largest type.")
def theorem_2() -> Finding:
    return holds(valid(29, 3))


@claim("3.2.2", "(29) dominates", "For such a set, (29) dominates (27); and (28) too, if two "
       "vehicles of any type have room for its demand.")  # fmt: skip
def improved_subtour_dominates() -> Finding:
    def fits(case: Case, members: Sequence[int]) -> bool:
        return len(members) >= 3 and _load(case, members) <= case.problem.capacities[0]

    def fits_two(case: Case, members: Sequence[int]) -> bool:
        return fits(case, members) and _load(case, members) <= 2 * case.problem.capacities[-1]

    return holds(dominates(29, 27, 3, fits), dominates(29, 28, 3, fits_two))

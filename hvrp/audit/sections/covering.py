"""The covering inequalities: Section 3.2.1, and what Section 5 says of their divisors."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction

import numpy as np

from hvrp.audit.claims import Claims, Finding, Trial, cited, holds, mended
from hvrp.audit.systems import stated
from hvrp.audit.trials import dominates, equivalent, implies, on_feasible_set, valid
from hvrp.model.algebra import Index, Rows
from hvrp.model.family import Family
from hvrp.model.variables import Model
from hvrp.runtime.arrays import ceil_div

claim = Claims()


def covering_for(name: str, divisors: Callable[[Model], Iterable[int]], parts: int = 1) -> Family:
    """(24) for other values of Q, which count in `parts` of a unit."""

    def rows(m: Model) -> Rows:
        Q = np.array(list(divisors(m)), dtype=int)
        row, k = Index(np.ones((len(Q), len(m.Q)), dtype=bool))
        vehicles = ceil_div(parts * m.Q[k], Q[row]) * m.trips[k]
        return vehicles.sum_into(Index.of_size(len(Q)), row) >= ceil_div(parts * m.q.sum(), Q)

    return Family(f"(24) for {name}", rows)


FOR_LARGEST = covering_for("Q1", lambda m: [m.Q1])
FOR_DIVISOR = covering_for("QC", lambda m: [np.gcd.reduce(m.Q)])


@claim(
    "3.2.1",
    "Fleets",
    "Each solution's fleet lies in Phi, so Phi's valid rows are valid, as (23) is.",
)
def fleets() -> Finding:
    most = Family(
        "Phi's upper bounds", lambda m: m.trips <= np.bincount(m.NK.keys[1], minlength=len(m.Q))
    )
    return holds(valid(23, 1), valid(most, 1))


@claim("3.2.1", "Proposition 2", "(24) is valid for any positive Q.")
def proposition_2() -> Finding:
    def thirds(m: Model) -> Iterable[int]:
        return {*range(1, 61), *(3 * m.Q), *np.linspace(1, 4 * m.Q1, 40, dtype=int)}

    return holds(valid(covering_for("Q in thirds of a unit", thirds, parts=3), 1))


@claim("3.2.1", "Facets among (24)", "Under some conditions, (24) defines a facet.")
def facets() -> Finding:
    return cited("the conditions in [35]")


@claim("3.2.1", "Hull of the fleets", "The rows (24) do not describe the hull of the fleets.")
def hull_of_the_fleets() -> Finding:
    Q, demand, point, weights = (6, 2), 9, np.array([1.5, 0.5]), (2, 1)
    # A divisor below the point's spare capacity cannot cut it off, and the others' rows change
    # only where a quotient is whole.
    spare = float(point @ Q) - demand
    divisors = {Fraction(c, m) for c in (*Q, demand) for m in range(1, math.ceil(c / spare) + 1)}
    meets_all = all(
        point @ [math.ceil(c / d) for c in Q] >= math.ceil(demand / d) for d in divisors
    )
    least = min(np.dot(weights, z) for z in np.ndindex(demand, demand) if np.dot(Q, z) >= demand)
    return holds(
        Trial(
            meets_all and point @ weights < least,
            f"With capacities {Q} and a demand of {demand}, the fleet {point.tolist()} "
            f"{'meets' if meets_all else 'fails'} (24) for every Q. Under the weights {weights} it "
            f"counts {point @ weights}, and a whole fleet at least {least}.",
        )
    )


@claim("3.2.1", "Proposition 3 in HVRP2", "(25) is valid for the feasible set of HVRP2.")
def proposition_3_in_x() -> Finding:
    how = "Nothing ties b to the trip. With b as the trip's type, which costs the same"
    return mended(on_feasible_set([25], 2), how, valid(25, 2))


@claim("3.2.1", "Proposition 3", "(25) is valid for HVRP3 and HVRP4.")
def proposition_3() -> Finding:
    return holds(valid(25, 3), on_feasible_set([25], 4))


@claim("5", "(24) is new", "None of the six formulations implies (24).")
def covering_is_new() -> Finding:
    *others, strongest = (implies(stated(f), 24).negated for f in range(1, 7))
    count = sum(each.passed for each in others)
    return holds(strongest, Trial(count == 5, f"Nor do {count} of the other five."))


@claim(
    "5",
    "(24) for Q1 and Q2",
    "For Q1, (24) counts trips. For Q2, only type 1 counts more than once.",
)
def two_largest_divisors() -> Finding:
    def printed(m: Model, k: int) -> Rows:
        return m.a.sum() + (ceil_div(m.Q1, m.Q[k]) - 1) * m.trips[0] >= ceil_div(m.q.sum(), m.Q[k])

    rows = Family("the printed rows", printed, each=lambda m: range(len(m.Q[:2])))
    return holds(equivalent(covering_for("Q1 and Q2", lambda m: m.Q[:2]), rows, 1))


@claim("5", "(24) for QC", "For the capacities' common divisor QC, (24) dominates (23), and also "
       "(24) for any capacity that divides the total demand.")  # fmt: skip
def common_divisor() -> Finding:
    exact = covering_for("such a capacity", lambda m: m.Q[m.q.sum() % m.Q == 0])
    return holds(dominates(FOR_DIVISOR, 23, 1), dominates(FOR_DIVISOR, exact, 1))

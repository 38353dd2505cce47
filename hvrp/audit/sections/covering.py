"""The covering inequalities: Section 3.2.1, and what Section 5 says of their divisors."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction

import numpy as np

from hvrp.audit.claims import ERROR, Claims, Finding, Trial, cited, holds, mended, together
from hvrp.audit.systems import System, family, stated
from hvrp.audit.trials import dominates, equivalent, implies, on_feasible_set, optimum, valid
from hvrp.audit.witnesses import FRACTIONAL_FLEET, SHARED_TRIP
from hvrp.model.algebra import Columns, Expression, Index, Rows
from hvrp.model.family import Family
from hvrp.model.variables import Model
from hvrp.runtime.arrays import ceil_div
from hvrp.workbench.instances import Case

claim = Claims()


def covering_for(name: str, divisors: Callable[[Model], Iterable[int]]) -> Family:
    """Return the family of the rows (24) whose Q is among `divisors`."""

    def rows(m: Model) -> Rows:
        every = family(24).rows_of(m)
        assert every.subscripts is not None
        return every.take(np.flatnonzero(np.isin(every.subscripts[0], list(divisors(m)))))

    return Family(f"(24) for {name}", rows)


def covering_in_thirds(m: Model) -> Rows:
    """(24) for many values of Q, which count in thirds of a unit."""
    Q = np.array(list({*range(1, 61), *(3 * m.Q), *np.linspace(1, 4 * m.Q1, 40, dtype=int)}))
    row, k = Index(np.ones((len(Q), len(m.Q)), dtype=bool))
    vehicles = ceil_div(3 * m.Q[k], Q[row]) * m.trips[k]
    return vehicles.sum_into(Index.of_size(len(Q)), row) >= ceil_div(3 * m.q.sum(), Q)


def tight_and_optimal(formulation: int, case: Case) -> System:
    """The optimal solutions of HVRP1, 2 or 3 on a case whose loads have no slack, as in (37)."""

    def no_slack(m: Model) -> Rows:
        i, j = m.A
        return m.u[j] <= m.u[i] + m.q[j] + m.Q1 * (1 - m.x)

    def cheapest(m: Model) -> Rows:
        columns = Expression.of(Columns(0, m.column_count), Index.of_size(m.column_count))
        return (m.costs * columns).sum() <= optimum(case.instance)

    system = stated(formulation, Family("tight", no_slack), Family("optimal", cheapest))
    return system._replace(name=f"HVRP{formulation} that is tight and optimal")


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
    return holds(valid(24, 1), valid(Family("(24) for Q in thirds", covering_in_thirds), 1))


@claim("3.2.1", "Facets among (24)", "Under some conditions, (24) defines a facet.")
def facets() -> Finding:
    return cited("the conditions in [35]")


@claim("3.2.1", "Hull of the fleets", "The rows (24) do not describe the hull of the fleets.")
def hull_of_the_fleets() -> Finding:
    Q, demand, point, weights = (6, 2), 9, np.array(FRACTIONAL_FLEET), (2, 1)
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


@claim("3.2.1", "Propositions 3 and 9 in HVRP2", "(25) is valid for the feasible set of HVRP2, and "
       "its tight optimal solutions meet (41), of Section 3.3.")  # fmt: skip
def propositions_3_and_9() -> Finding:
    case = Case(SHARED_TRIP.instance)
    printed = (on_feasible_set(tight_and_optimal(2, case), number, [case]) for number in (25, 41))
    how = "No row ties b to the trip. With b as the trip's type, which costs the same"
    return mended(ERROR, together(*printed), how, valid(25, 2), valid(41, 2))


@claim("3.2.1", "Proposition 3 in HVRP3 and 4", "(25) is valid for their feasible sets.")
def proposition_3() -> Finding:
    return holds(valid(25, 3), *(on_feasible_set(stated(f), 25) for f in (3, 4)))


@claim("5", "(24) is new", "None of the six formulations implies (24).")
def covering_is_new() -> Finding:
    *others, strongest = (implies(stated(f), 24).negated for f in range(1, 7))
    count = sum(each.passed for each in others)
    return holds(strongest, Trial(count == 5, f"{count} of the other five do not either."))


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

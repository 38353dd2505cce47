"""Section 3.3: the lifted constraints, tried on solutions whose loads have no slack."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hvrp.audit.claims import SLIP, Claims, Finding, cited, holds, mended
from hvrp.audit.systems import System, family, stated
from hvrp.audit.trials import dominates, equivalent, implies, on_feasible_set, valid
from hvrp.model.algebra import Index, Rows
from hvrp.model.family import Family
from hvrp.model.variables import Model
from hvrp.workbench.instances import Case

claim = Claims()


def load_grows_for_every_subset(m: Model) -> Rows:
    """(38) with a row for each K', where the model keeps only those that imply the rest."""
    i, j = m.between_customers(m.A)
    arc, bits = Index(np.ones((len(i), 2 ** len(m.Q)), dtype=bool))
    i, j, chosen = i[arc], j[arc], (bits[:, None] >> np.arange(len(m.Q))) % 2 == 1
    row, k = Index(chosen)
    unused = ((m.Q1 - m.Q[k]) * m.a[i[row], k]).sum_into(Index.of_size(len(i)), row)
    pair = m.q[i] + m.q[j]
    least = np.where(chosen & (pair[:, None] <= m.Q), m.Q, m.Q1).min(axis=1)
    reverse = (least - pair) * m.x[j, i]
    return m.u[j] >= m.u[i] + m.q[j] - m.Q1 * (1 - m.x[i, j]) + unused + reverse


def load_fits_one_type(m: Model) -> Rows:
    """u[i] <= Q1 - Σ_j q[j] x[i,j] - (Q1 - q[i] - max_j q[j]) x[0,i]."""
    i, j = m.A
    heaviest = np.array([m.q[j[i == each]].max() for each in range(1, m.n + 1)])
    first = (m.Q1 - m.q[1:] - heaviest) * m.x[0, m.N.keys[0]]
    return m.u <= m.Q1 - (m.q[j] * m.x).sum_into(m.N, i) - first


def typed_load_grows_on_every_arc(m: Model) -> Rows:
    """(44) for all of AK. The depot has no v, a or b, so those are 0."""
    i, j, k = m.AK
    slack = m.Q[k] * (m.served[i, k] - m.y)
    reverse = (m.Q[k] - m.q[i] - m.q[j]) * m.y[j, i, k]
    return m.v[j, k] >= m.v[i, k] + m.q[j] * m.served[j, k] - slack + reverse


@claim(
    "3.3",
    "Tight solutions",
    "Loads may have slack, against (37), but an optimal solution without it exists.",
)
def tight_solutions() -> Finding:
    has_slack = on_feasible_set(stated(1), 39).negated
    return holds(*(valid(number, 1) for number in (5, 6, 7)), has_slack)


@claim(
    "3.3",
    "Proposition 7",
    "A tight optimal solution meets (38). We read a minimum over no type as Q1.",
)
def proposition_7() -> Finding:
    printed = Family("(38) for every K'", load_grows_for_every_subset)
    return holds(valid(38, 1), dominates(38, printed, 1))


@claim("3.3", "(39) dominates", "(39) is a case of (38), and dominates (5).")
def first_lifting_dominates() -> Finding:
    return holds(dominates(38, 39, 1), dominates(39, 5, 1))


@claim("3.3", "Proposition 8", "A tight optimal solution meets (40), which dominates (7).")
def proposition_8() -> Finding:
    return holds(valid(40, 1), dominates(40, 7, 1))


@claim(
    "3.3",
    "Liftings for one type",
    "With one type, (38) is (39), and (40) takes the shorter printed form.",
)
def one_type() -> Finding:
    def has_one_type(case: Case, _: Sequence[int]) -> bool:
        return len(case.problem.capacities) == 1

    short = Family("the shorter form", load_fits_one_type)
    return holds(equivalent(38, 39, 1, has_one_type), equivalent(40, short, 1, has_one_type))


@claim("3.3", "Liftings of [16]", "Those two rows for one type are in Kara et al.")
def earlier_liftings() -> Finding:
    return cited("the text of [16]")


@claim("3.3", "(41) lifts (10)", "(41) strengthens (10).")
def what_is_lifted() -> Finding:
    alone = System("(41)", 2, [family(41)])
    return mended(SLIP, implies(alone, 10), "(11) is meant", implies(alone, 11))


@claim("3.3", "Proposition 10", "A tight optimal solution meets (42), which dominates (17).")
def proposition_10() -> Finding:
    return holds(valid(42, 3), dominates(42, 17, 3))


@claim("3.3", "Proposition 11", "A tight optimal solution meets (43), which dominates (11).")
def proposition_11() -> Finding:
    return holds(valid(43, 3), dominates(43, 11, 3))


@claim(
    "3.3",
    "Proposition 12",
    "A tight optimal solution meets (44) on every arc of AK, and it strengthens (20).",
)
def proposition_12() -> Finding:
    printed = replace(family(44), rows=typed_load_grows_on_every_arc)
    how = "The depot has no v, a or b, here read as 0. Without its arcs, as in (20)"
    return mended(SLIP, valid(printed, 4), how, valid(44, 4), dominates(44, 20, 4))


@claim(
    "3.3",
    "Proposition 13",
    "A tight optimal solution meets (45), for each k, and it strengthens (22).",
)
def proposition_13() -> Finding:
    return holds(valid(45, 4), dominates(45, 22, 4))

"""Section 4: the flow formulations, and the projections that compare them with the others."""

import math
from dataclasses import replace

import numpy as np

from hvrp.audit import witnesses
from hvrp.audit.claims import ERROR, SLIP, Claims, Finding, Trial, holds, mended
from hvrp.audit.sections.formulations import NO_TRIPS
from hvrp.audit.systems import System, cases, family, many_cases, stated, without_loads
from hvrp.audit.trials import (
    at_most,
    below,
    dominates,
    implies,
    on_feasible_set,
    projects_to,
    valid,
)
from hvrp.model.algebra import Rows
from hvrp.model.family import Family
from hvrp.model.sets import Sets
from hvrp.model.variables import Model
from hvrp.workbench.instances import Case

claim = Claims()
LIFTED = stated(4, 44, 45)._replace(name="lifted HVRP4")


def along_arcs(whole: Family) -> Family:
    """Restrict a family to the cycles or paths whose every step is an arc, as the paper does."""

    def rows(m: Model, S: Sets, *k: int) -> Rows:
        nodes = S.member.reshape(len(S), -1)
        nodes = np.hstack([nodes, nodes[:, :1]]) if whole.along == "cycles" else nodes
        exists = (m.AK.position(nodes[:, :-1], nodes[:, 1:], k[0] if k else 0) >= 0).all(axis=1)
        every = whole.rows_of(m, S, *k)
        return Rows(every.body * np.asarray(exists), every.sense)

    return replace(whole, rows=rows)


def weak_path(m: Model, P: Sets, k: int) -> Rows:
    """(53) without its term for the customer before the path."""
    nodes = P.member.reshape(len(P), -1)
    i, j = P.member, np.hstack([nodes[:, 1:], nodes[:, -1:]]).ravel()
    return P.total(m.Q[k] * m.y[i, j, k] - (m.Q[k] - m.q[i]) * m.served[i, k]) <= 0


def path_with_swapped_subscripts(m: Model, P: Sets, k: int) -> Rows:
    """(53) with y_jks: the arc from j to node k, by type s. The paper counts types from 1."""
    into_s = Sets.from_table(P.graph, P.member.reshape(len(P), -1)[:, :1]).entering
    j, s = into_s.i, into_s.j
    exists = (into_s.k == k) & (k < m.n) & (s <= len(m.Q))
    swapped = m.y[j, min(k + 1, m.n), np.minimum(s, len(m.Q)) - 1]
    return weak_path(m, P, k).body + (exists * m.q[j] * swapped).sum_into(P.index, into_s.s) <= 0


CYCLES, PATHS, LIFTED_CYCLES, LIFTED_PATHS = (along_arcs(family(n)) for n in (52, 53, 55, 56))


def beats(stronger: System, weaker: System, witness: witnesses.OnALine) -> Trial:
    high, low = (each.least(Case(witness.instance)) for each in (stronger, weaker))
    told = f"With {witness}, {stronger.name} gives {high:.6g} and {weaker.name} {low:.6g}."
    return Trial(below(low, high), told)


@claim("4", "Flow from the depot", "By (46), the depot sends out the total demand.")
def flow_from_the_depot() -> Finding:
    total = Family("that", lambda m: m.f[0, m.N.keys[0]].sum() == m.q.sum())
    return holds(implies(System("(46)", 5, [family(46)]), total))


@claim("4.1", "Theorem 3", "The LP bound of HVRP6 is at least that of HVRP5.")
def theorem_3() -> Finding:
    return holds(at_most(stated(5), stated(6)))


@claim("4.1", "Lemma 1", "(52) and (53) describe the projection of HVRP4 on a, b and y.")
def lemma_1() -> Finding:
    return holds(projects_to(stated(4), CYCLES, PATHS))


@claim("4.1", "Subscripts of the path rows", "In (53), and likewise in Lemma 2 and (56), the arc "
       "into the start s of the path is y_jks.")  # fmt: skip
def subscripts_of_paths() -> Finding:
    printed = replace(family(53), name="those rows", number=None, rows=path_with_swapped_subscripts)
    how = "The sum runs over (j, s, k). With y_jsk, as we read all three"
    return mended(SLIP, implies(stated(4), along_arcs(printed)), how, implies(stated(4), PATHS))


@claim("4.1", "Paths under a weaker (21)", "If (21) loses its term for the predecessor, the cycle "
       "rows (52) dominate the path rows that result.")  # fmt: skip
def paths_under_weaker_rows() -> Finding:
    weak = along_arcs(replace(family(53), name="those rows", number=None, rows=weak_path))
    how = "The ends of a path need not fit together. If a cycle may close by a step that is no arc"
    return mended(ERROR, implies(without_loads(4, CYCLES), weak), how, dominates(52, weak, 4))


@claim("4.1", "Lemma 2", "Its rows over cycles and paths describe the projection of HVRP3.")
def lemma_2() -> Finding:
    rows = (along_arcs(family(name)) for name in ("lemma-2-cycles", "lemma-2-paths"))
    return holds(projects_to(stated(3), *rows))


@claim("4.1", "Lifted projection", "(55) and (56) describe the projection of lifted HVRP4.")
def lifted_projection() -> Finding:
    return holds(projects_to(LIFTED, LIFTED_CYCLES, LIFTED_PATHS))


@claim(
    "4.1",
    "Lemma 3",
    "(33), for sets whose members fit the type, describes the projection of HVRP6.",
)
def lemma_3() -> Finding:
    return holds(projects_to(stated(6), replace(family(33), members=family(28).members)))


@claim("4.1", "Lemma 4", "(32) describes the projection of HVRP5.")
def lemma_4() -> Finding:
    return holds(projects_to(stated(5), 32))


@claim("4.1", "Theorem 4", "HVRP6's LP bound is at least HVRP4's, as (33) dominates (52) and (53); "
       "and HVRP5's is at least HVRP3's.")  # fmt: skip
def theorem_4() -> Finding:
    bounds = at_most(stated(4), stated(6)), at_most(stated(3), stated(5))
    return holds(*bounds, dominates(33, CYCLES, 4), dominates(33, PATHS, 4))


@claim(
    "4.1",
    "HVRP4 and HVRP5",
    "Neither LP bound is always the better, so neither projection implies the other.",
)
def fourth_and_fifth() -> Finding:
    return holds(
        beats(stated(4), stated(5), witnesses.HVRP4_BEATS_HVRP5),
        beats(stated(5), stated(4), witnesses.HVRP5_BEATS_HVRP4),
    )


@claim("4.1", "(33) dominates (55)", "(33) dominates the lifted cycle rows (55).")
def multistars_dominate_lifted_cycles() -> Finding:
    longer = dominates(33, LIFTED_CYCLES, 4, lambda _, members: len(members) >= 3)
    how = "A cycle of two counts each arc twice. For cycles of three or more"
    return mended(ERROR, implies(without_loads(4, 33), LIFTED_CYCLES), how, longer)


@claim("4.1", "(33) and (56)", "Neither of the two dominates the other.")
def multistars_and_lifted_paths() -> Finding:
    pairs = (33, LIFTED_PATHS), (LIFTED_PATHS, 33)
    return holds(*(implies(without_loads(4, first), second).negated for first, second in pairs))


@claim("4.1", "Lifted HVRP4 and HVRP6", "Neither LP bound is always the better.")
def lifted_fourth_and_sixth() -> Finding:
    return holds(
        beats(LIFTED, stated(6), witnesses.LIFTED_HVRP4_BEATS_HVRP6),
        beats(stated(6), LIFTED, witnesses.HVRP6_BEATS_LIFTED_HVRP4),
    )


@claim(
    "4.2",
    "Rows for the flow models",
    "The valid inequalities of HVRP4 are valid for HVRP5 and HVRP6. We try (28) on their integer "
    "points, which makes those sets of routes, and each numbered family on the routes.",
)
def rows_for_flows() -> Finding:
    # An integer point that meets (28) has no cycle and no overloaded trip. So it is a set of
    # routes, whose a, b and y are the same in both models.
    only_routes = [on_feasible_set(stated(f), 28) for f in (5, 6)]
    among = [case for case in many_cases() if case.n <= 5]
    numbers = (23, 24, 25, 27, 28, 29, 31, 32, 33, 35, 36)
    on_routes = [valid(number, 6, among) for number in numbers]
    return holds(*only_routes, *on_routes)


@claim(
    "4.2",
    "Implied by HVRP5",
    "Its LP implies (32) and (23), so the case of Proposition 1 cannot arise.",
)
def implied_by_fifth() -> Finding:
    count = sum(stated(5, NO_TRIPS).least(case) == math.inf for case in cases())
    never = Trial(count == len(cases()), f"With a = 0 it is infeasible on {count} instances.")
    return holds(implies(stated(5), 32), implies(stated(5), 23), never)


@claim("4.2", "Implied by HVRP6", "Its LP implies (33) and (25).")
def implied_by_sixth() -> Finding:
    return holds(implies(stated(6), 33), implies(stated(6), 25))


@claim("4.2", "Lemma 1 gives (33)", "That (33) is implied follows from Lemma 1.")
def which_lemma() -> Finding:
    of_lemma_1 = without_loads(4, CYCLES, PATHS)._replace(name="Lemma 1's projection")
    how = "Lemma 3, on HVRP6, is meant"
    return mended(SLIP, implies(of_lemma_1, 33), how, implies(stated(6), 33))

"""The valid inequalities of Section 3.2.

In HVRP1 and HVRP2 every arc counts as one of the largest type, so a family in x and its twin in
y share a function.
"""

import numpy as np

from hvrp.model.algebra import Expression, Index, Rows
from hvrp.model.sets import Sets
from hvrp.model.variables import Model
from hvrp.runtime.arrays import Ints, ceil_div


def total_capacity(m: Model) -> Rows:
    """(23)  Σ_ik Q[k] a[i,k] >= q(N)."""
    return (m.Q * m.trips).sum() >= m.q.sum()


def divisors(capacities: Ints) -> list[int]:
    """The values of Q in (24): each capacity, and their greatest common divisor."""
    return sorted({*capacities.tolist(), int(np.gcd.reduce(capacities))})


def covering(m: Model) -> Rows:
    """(24)  Σ_ik ⌈Q[k] / Q⌉ a[i,k] >= ⌈q(N) / Q⌉  for each Q of `divisors`."""
    Q = np.array(divisors(m.Q))
    row, k = Index(np.ones((len(Q), len(m.Q)), dtype=bool))
    vehicles = (ceil_div(m.Q[k], Q[row]) * m.trips[k]).sum_into(Index.of_size(len(Q)), row)
    return (vehicles >= ceil_div(m.q.sum(), Q)).over(Q)


def covering_by_type(m: Model) -> Rows:
    """(25)  Q[k] Σ_i a[i,k] >= Σ_i q[i] (a[i,k] + b[i,k])  for k in K."""
    i, k = m.NK
    return m.Q * m.trips >= (m.q[i] * m.served).sum_into(m.K, k)


def subtour(m: Model, S: Sets) -> Rows:
    """(26), (27)  X(S:S) or Y(S:S) <= |S| - ⌈q(S) / Q1⌉."""
    return S.inside.total() <= S.size - ceil_div(S.demand, m.Q1)


def subtour_by_type(m: Model, S: Sets, k: int) -> Rows:
    """(28)  Y^k(S:S) <= |S| - ⌈q(S) / Q[k]⌉  for sets of customers who each fit type k."""
    return S.inside.total(S.inside.k == k) <= S.size - ceil_div(S.demand, m.Q[k])


def improved_subtour(m: Model, S: Sets) -> Rows:
    """(29)  Σ_{k: q(S) <= Q[k]} Y^k(S:S) + (|S|-1)/(|S|-2) Σ_{k: q(S) > Q[k]} Y^k(S:S) <= |S| - 1.

    It needs |S| >= 3 and q(S) <= Q1. Any other set takes (27).
    """
    applies = (S.size >= 3) & (S.demand <= m.Q1)
    factor = np.where(applies, (S.size - 1) / np.maximum(S.size - 2, 1), 1.0)
    s, k = S.inside.s, S.inside.k
    coefficient = np.where(S.demand[s] > m.Q[k], factor[s], 1.0)
    return S.inside.total(coefficient) <= S.size - ceil_div(S.demand, m.Q1)


def multistar(m: Model, S: Sets) -> Rows:
    """(30), (31)  Σ_{entering} (Q1 - q[i]) x[i,j] >= q(S) + Σ_{leaving} q[j] x[i,j]."""
    return S.entering.total(m.Q1 - m.q[S.entering.i]) >= _demand_with_successors(m, S)


def multistar_with_capacities(m: Model, S: Sets) -> Rows:
    """(32)  Σ_{entering} (Q[k] - q[i]) y[i,j,k] >= q(S) + Σ_{leaving} q[j] y[i,j,k]."""
    return S.entering.total(_room(m, S)) >= _demand_with_successors(m, S)


def multistar_by_type(m: Model, S: Sets, k: int) -> Rows:
    """(33)  Σ_{entering} (Q[k] - q[i]) y[i,j,k]

    >= Σ_{j in S} q[j] (a[j,k] + b[j,k]) + Σ_{leaving} q[j] y[i,j,k]  for one type k.
    """
    room = S.entering.total(_room(m, S) * (S.entering.k == k))
    return room >= _typed_demand_with_successors(m, S, k)


def improved_multistar(m: Model, S: Sets) -> Rows:
    """(34), (35)  Σ_{entering} sigma[i,k] y[i,j,k] >= q(S) + Σ_{leaving} q[j] y[i,j,k]."""
    return S.entering.total(_sigma(m, S)) >= _demand_with_successors(m, S)


def improved_multistar_by_type(m: Model, S: Sets, k: int) -> Rows:
    """(36)  Σ_{entering} sigma[i,k] y[i,j,k]

    >= Σ_{j in S} q[j] (a[j,k] + b[j,k]) + Σ_{leaving} q[j] y[i,j,k]  for one type k.
    """
    room = S.entering.total(_sigma(m, S) * (S.entering.k == k))
    return room >= _typed_demand_with_successors(m, S, k)


def rounded_capacity(m: Model, S: Sets, Q: int) -> Rows:
    """Σ_k ⌈Q[k] / Q⌉ Y^k(N_0 - S : S) >= ⌈q(S) / Q⌉: (32) rounded, as (24) rounds (23)."""
    return S.entering.total(ceil_div(m.Q[S.entering.k], Q)) >= ceil_div(S.demand, Q)


def _room(m: Model, S: Sets) -> Ints:
    """Q[k] - q[i] on the entering arcs."""
    return m.Q[S.entering.k] - m.q[S.entering.i]


def _sigma(m: Model, S: Sets) -> Ints:
    """min{Q[k] - q[i], q(S) + max_{m in δ^k(S)} q[m]} on the entering arcs."""
    s, k = S.entering.s, S.entering.k
    return np.asarray(np.minimum(_room(m, S), S.demand[s] + S.heaviest_successor[s, k]))


def _demand_with_successors(m: Model, S: Sets) -> Expression:
    return S.leaving.total(m.q[S.leaving.j]) + S.demand


def _typed_demand_with_successors(m: Model, S: Sets, k: int) -> Expression:
    j = S.member
    successors = S.leaving.total(m.q[S.leaving.j] * (S.leaving.k == k))
    return S.total(m.q[j] * m.served[j, k]) + successors

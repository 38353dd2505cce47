"""What the MTZ rows say about a, b and y alone (Section 4.1): rows over cycles and paths.

The members of each set come in the order of the cycle or path. A step that is no arc has no
variable, and its row then follows from those of shorter paths.
"""

import numpy as np

from hvrp.model.algebra import Expression, Rows
from hvrp.model.sets import Sets
from hvrp.model.variables import Model
from hvrp.runtime.arrays import Ints


def cycle_by_type(m: Model, C: Sets, k: int) -> Rows:
    """(52)  Σ_{(i,j) in C} Q[k] y[i,j,k] <= Σ_{i in C} (Q[k] - q[i]) (a[i,k] + b[i,k])."""
    i, j = _steps(C, closed=True)
    return C.total(m.Q[k] * m.y[i, j, k]) <= _typed_room(m, C, k)


def path_by_type(m: Model, P: Sets, k: int) -> Rows:
    """(53)  Σ_{(i,j) in P} Q[k] y[i,j,k] + Σ_j q[j] y[j,s,k]

    <= Σ_{i in P} (Q[k] - q[i]) (a[i,k] + b[i,k])  for a path that starts at s.
    """
    i, j = _steps(P, closed=False)
    into_s = _start(P).entering
    predecessor = into_s.total(m.q[into_s.i] * (into_s.k == k))
    return P.total(m.Q[k] * m.y[i, j, k]) + predecessor <= _typed_room(m, P, k)


def cycle(m: Model, C: Sets) -> Rows:
    """Lemma 2:  Σ_{(i,j) in C} Σ_k Q[k] y[i,j,k]

    <= Σ_{i in C} Σ_k Q[k] (a[i,k] + b[i,k]) - q(C).
    """
    return _capacity_along(m, C, closed=True) <= C.total(m.capacity_at[C.member]) - C.demand


def path(m: Model, P: Sets) -> Rows:
    """Lemma 2:  Σ_{(i,j) in P} Σ_k Q[k] y[i,j,k] + Σ_jk q[j] y[j,s,k]

    <= Σ_{i in P} Σ_k Q[k] (a[i,k] + b[i,k]) - q(P)  for a path that starts at s.
    """
    into_s = _start(P).entering
    left = _capacity_along(m, P, closed=False) + into_s.total(m.q[into_s.i])
    return left <= P.total(m.capacity_at[P.member]) - P.demand


def cycle_lifted(m: Model, C: Sets, k: int) -> Rows:
    """(55)  Σ_{(i,j) in C} (Q[k] y[i,j,k] + (Q[k] - q[i] - q[j]) y[j,i,k])

    <= Σ_{i in C} (Q[k] - q[i]) (a[i,k] + b[i,k]).
    """
    return _both_ways(m, C, k, closed=True) <= _typed_room(m, C, k)


def path_lifted(m: Model, P: Sets, k: int) -> Rows:
    """(56)  Σ_{(i,j) in P} (Q[k] y[i,j,k] + (Q[k] - q[i] - q[j]) y[j,i,k]) + Σ_j q[j] y[j,s,k]

    + Σ_j q[j] y[t,j,k] + (Q[k] - q[t] - max_{j: (t,j,k) in AK} q[j]) y[0,t,k]
    <= Σ_{i in P} (Q[k] - q[i]) (a[i,k] + b[i,k])  for a path from s to t.
    """
    into_s, end = _start(P).entering, _end(P)
    predecessor = into_s.total(m.q[into_s.i] * (into_s.k == k))
    successor = end.leaving.total(m.q[end.leaving.j] * (end.leaving.k == k))
    t = end.member
    spare = (m.Q[k] - m.q[t] - end.heaviest_successor[:, k]) * m.y[0, t, k]
    left = _both_ways(m, P, k, closed=False) + predecessor + successor + spare
    return left <= _typed_room(m, P, k)


def _steps(S: Sets, *, closed: bool) -> tuple[Ints, Ints]:
    """Each member and the next. The last of a path is paired with itself, which is no arc."""
    following = np.roll(S.member, -1)
    following[S.size.cumsum() - 1] = (_start(S) if closed else _end(S)).member
    return S.member, following


def _start(S: Sets) -> Sets:
    return Sets.from_table(S.graph, S.member[S.size.cumsum() - S.size, None])


def _end(S: Sets) -> Sets:
    return Sets.from_table(S.graph, S.member[S.size.cumsum() - 1, None])


def _typed_room(m: Model, S: Sets, k: int) -> Expression:
    return S.total((m.Q[k] - m.q[S.member]) * m.served[S.member, k])


def _capacity_along(m: Model, S: Sets, *, closed: bool) -> Expression:
    i, j, k = m.AK
    return S.total((m.Q[k] * m.y).sum_into(m.A, i, j)[_steps(S, closed=closed)])


def _both_ways(m: Model, S: Sets, k: int, *, closed: bool) -> Expression:
    i, j = _steps(S, closed=closed)
    return S.total(m.Q[k] * m.y[i, j, k] + (m.Q[k] - m.q[i] - m.q[j]) * m.y[j, i, k])

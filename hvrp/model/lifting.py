"""The lifted MTZ constraints of Section 3.3. A maximum over no customers is 0."""

import numpy as np

from hvrp.model.algebra import Index, Rows
from hvrp.model.variables import Model
from hvrp.runtime.arrays import Ints


def load_grows_lifted_by_types(m: Model) -> Rows:
    """(38)  u[j] >= u[i] + q[j] - Q1 (1 - x[i,j]) + Σ_{k in K'} (Q1 - Q[k]) a[i,k]

    + (min_{k in K' ∩ K_ij} Q[k] - q[i] - q[j]) x[j,i]  for (i,j) in A, i ≠ 0, K' ⊆ K_i.

    Of all K' whose minimum is Q[t], the largest implies the others: the types from 0 to t, and
    those outside K_ij. So one row for each t in K_ij is the whole family.
    """
    i, j, t = m.between_customers(m.AK)
    row, k = Index((np.arange(len(m.Q)) <= t[:, None]) | ((m.q[i] + m.q[j])[:, None] > m.Q))
    unused = ((m.Q1 - m.Q[k]) * m.a[i[row], k]).sum_into(Index.of_size(len(i)), row)
    reverse = (m.Q[t] - m.q[i] - m.q[j]) * m.x[j, i]
    return (m.u[j] >= m.u[i] + m.q[j] - m.Q1 * (1 - m.x[i, j]) + unused + reverse).over(i, j, t)


def load_grows_lifted(m: Model) -> Rows:
    """(39)  u[j] >= u[i] + q[j] - Q1 (1 - x[i,j]) + (Q1 - q[i] - q[j]) x[j,i]

    for (i,j) in A, i ≠ 0.
    """
    i, j = m.between_customers(m.A)
    reverse = (m.Q1 - m.q[i] - m.q[j]) * m.x[j, i]
    return (m.u[j] >= m.u[i] + m.q[j] - m.Q1 * (1 - m.x[i, j]) + reverse).over(i, j)


def load_fits_at_end_lifted(m: Model) -> Rows:
    """(40)  u[i] <= Σ_k Q[k] a[i,k] + Q1 (1 - Σ_k a[i,k]) - Σ_j q[j] x[i,j]

    - min{Q1 - q[i] - max_j q[j], min_{k in K_i} Q[k] - q[i]} x[0,i]  for i in N.
    """
    i, k = m.NK
    capacity = (m.Q[k] * m.a).sum_into(m.N, i) + m.Q1 * (1 - m.ends)
    i, j = m.A
    successor = (m.q[j] * m.x).sum_into(m.N, i)
    (i,) = m.N
    spare = np.minimum(m.Q1 - m.q[i] - _heaviest_successor(m)[i, 0], _least_room(m, m.q[i]))
    return m.u <= capacity - successor - spare * m.x[0, i]


def load_fits_lifted(m: Model) -> Rows:
    """(41)  u[i] <= Σ_k Q[k] (a[i,k] + b[i,k]) - Σ_j q[j] x[i,j]

    - min{min_j (min_{k in K_ij} Q[k] - q[i] - q[j]), min_{k in K_i} Q[k] - q[i]} x[0,i]
    for i in N.
    """
    i, j = m.A
    successor = (m.q[j] * m.x).sum_into(m.N, i)
    spare = _least_room(m, m.q)
    np.minimum.at(spare, i, _least_room(m, m.q[i] + m.q[j]))
    (i,) = m.N
    return m.u <= m.capacity_at - successor - spare[i] * m.x[0, i]


def load_grows_on_typed_arcs_lifted(m: Model) -> Rows:
    """(42)  u[j] >= u[i] + q[j] - Σ_k Q[k] (a[i,k] + b[i,k]) + Σ_k Q[k] y[i,j,k]

    + Σ_k (Q[k] - q[i] - q[j]) y[j,i,k]  for (i,j) in A, i ≠ 0.
    """
    i, j, k = m.AK
    both_ways = (m.Q[k] * m.y + (m.Q[k] - m.q[i] - m.q[j]) * m.y[j, i, k]).sum_into(m.A, i, j)
    i, j = m.between_customers(m.A)
    return (m.u[j] >= m.u[i] + m.q[j] - m.capacity_at[i] + both_ways[i, j]).over(i, j)


def load_fits_on_typed_arcs_lifted(m: Model) -> Rows:
    """(43)  u[i] <= Σ_k Q[k] (a[i,k] + b[i,k]) - Σ_jk q[j] y[i,j,k]

    - Σ_k (Q[k] - q[i] - max_{j: (i,j,k) in AK} q[j]) y[0,i,k]  for i in N.
    """
    i, j, _ = m.AK
    successor = (m.q[j] * m.y).sum_into(m.N, i)
    i, k = m.NK
    spare = m.Q[k] - m.q[i] - _heaviest_successor(m)[i, k]
    return m.u <= m.capacity_at - successor - (spare * m.y[0, i, k]).sum_into(m.N, i)


def typed_load_grows_lifted(m: Model) -> Rows:
    """(44)  v[j,k] >= v[i,k] + q[j] (a[j,k] + b[j,k]) - Q[k] (a[i,k] + b[i,k] - y[i,j,k])

    + (Q[k] - q[i] - q[j]) y[j,i,k]  for (i,j,k) in AK, i ≠ 0.
    """
    i, j, k = m.between_customers(m.AK)
    slack = m.Q[k] * (m.served[i, k] - m.y[i, j, k])
    reverse = (m.Q[k] - m.q[i] - m.q[j]) * m.y[j, i, k]
    return (m.v[j, k] >= m.v[i, k] + m.q[j] * m.served[j, k] - slack + reverse).over(i, j, k)


def typed_load_fits_lifted(m: Model) -> Rows:
    """(45)  v[i,k] <= Q[k] (a[i,k] + b[i,k]) - Σ_j q[j] y[i,j,k]

    - (Q[k] - q[i] - max_{j: (i,j,k) in AK} q[j]) y[0,i,k]  for i in N, k in K_i.
    """
    i, j, k = m.AK
    successor = (m.q[j] * m.y).sum_into(m.NK, i, k)
    i, k = m.NK
    spare = m.Q[k] - m.q[i] - _heaviest_successor(m)[i, k]
    return m.v <= m.Q[k] * m.served - successor - spare * m.y[0, i, k]


def _heaviest_successor(m: Model) -> Ints:
    """max q[j] over the arcs (i,j,k), for each node i and type k."""
    i, j, k = m.arcs
    heaviest = np.zeros((m.n + 1, len(m.Q)), dtype=np.int64)
    np.maximum.at(heaviest, (i, k), m.q[j])
    return heaviest


def _least_room(m: Model, loads: Ints) -> Ints:
    """min Q[k] - load over the types that can carry each load."""
    ascending = m.Q[::-1]
    return ascending[np.searchsorted(ascending, loads)] - loads

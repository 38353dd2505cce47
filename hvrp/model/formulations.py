"""The constraints of HVRP1 to HVRP6 (Sections 3 and 4)."""

import numpy as np

from hvrp.model.algebra import Rows
from hvrp.model.variables import Model


def trips_start_and_end(m: Model) -> Rows:
    """(2)  Σ_j x[0,j] = Σ_ik a[i,k]."""
    (j,) = m.N
    return m.x[0, j].sum() == m.a.sum()


def enter_once(m: Model) -> Rows:
    """(3)  Σ_j x[j,i] = 1  for i in N."""
    _, i = m.A
    return m.x.sum_into(m.N, i) == 1


def leave_unless_last(m: Model) -> Rows:
    """(4)  Σ_j x[i,j] = 1 - Σ_k a[i,k]  for i in N."""
    i, _ = m.A
    return m.x.sum_into(m.N, i) == 1 - m.ends


def load_grows(m: Model) -> Rows:
    """(5)  u[j] >= u[i] + q[j] - Q1 (1 - x[i,j])  for (i,j) in A, i ≠ 0."""
    i, j = m.between_customers(m.A)
    return (m.u[j] >= m.u[i] + m.q[j] - m.Q1 * (1 - m.x[i, j])).over(i, j)


def load_covers_predecessor(m: Model) -> Rows:
    """(6), (18)  u[i] >= q[i] + Σ_j q[j] x[j,i]  for i in N. In (18), x[j,i] is Σ_k y[j,i,k]."""
    j, i = m.A
    return m.u >= m.q[1:] + (m.q[j] * m.x).sum_into(m.N, i)


def load_fits_at_end(m: Model) -> Rows:
    """(7)  u[i] <= Σ_k Q[k] a[i,k] + Q1 (1 - Σ_k a[i,k])  for i in N."""
    i, k = m.NK
    return m.u <= (m.Q[k] * m.a).sum_into(m.N, i) + m.Q1 * (1 - m.ends)


def one_type(m: Model) -> Rows:
    """(10)  Σ_k (a[i,k] + b[i,k]) = 1  for i in N."""
    i, _ = m.NK
    return m.served.sum_into(m.N, i) == 1


def load_fits(m: Model) -> Rows:
    """(11)  u[i] <= Σ_k Q[k] (a[i,k] + b[i,k])  for i in N."""
    return m.u <= m.capacity_at


def typed_trips_start_and_end(m: Model) -> Rows:
    """(14)  Σ_j y[0,j,k] = Σ_i a[i,k]  for k in K."""
    j, k = m.NK
    return m.y[0, j, k].sum_into(m.K, k) == m.trips


def typed_enter(m: Model) -> Rows:
    """(15)  Σ_j y[j,i,k] = a[i,k] + b[i,k]  for i in N, k in K_i."""
    _, i, k = m.AK
    return m.y.sum_into(m.NK, i, k) == m.served


def typed_leave(m: Model) -> Rows:
    """(16)  Σ_j y[i,j,k] = b[i,k]  for i in N, k in K_i."""
    i, _, k = m.AK
    return m.y.sum_into(m.NK, i, k) == m.b


def load_grows_on_typed_arcs(m: Model) -> Rows:
    """(17)  u[j] >= u[i] + q[j] - Σ_k Q[k] (a[i,k] + b[i,k]) + Σ_k Q[k] y[i,j,k]

    for (i,j) in A, i ≠ 0.
    """
    i, j, k = m.AK
    capacity_on = (m.Q[k] * m.y).sum_into(m.A, i, j)
    i, j = m.between_customers(m.A)
    return (m.u[j] >= m.u[i] + m.q[j] - m.capacity_at[i] + capacity_on[i, j]).over(i, j)


def typed_load_grows(m: Model) -> Rows:
    """(20)  v[j,k] >= v[i,k] + q[j] (a[j,k] + b[j,k]) - Q[k] (a[i,k] + b[i,k] - y[i,j,k])

    for (i,j,k) in AK, i ≠ 0.
    """
    i, j, k = m.between_customers(m.AK)
    slack = m.Q[k] * (m.served[i, k] - m.y[i, j, k])
    return (m.v[j, k] >= m.v[i, k] + m.q[j] * m.served[j, k] - slack).over(i, j, k)


def typed_load_covers_predecessor(m: Model) -> Rows:
    """(21)  v[i,k] >= q[i] (a[i,k] + b[i,k]) + Σ_j q[j] y[j,i,k]  for i in N, k in K_i."""
    j, i, k = m.AK
    predecessor = (m.q[j] * m.y).sum_into(m.NK, i, k)
    i, _ = m.NK
    return m.v >= m.q[i] * m.served + predecessor


def typed_load_fits(m: Model) -> Rows:
    """(22)  v[i,k] <= Q[k] (a[i,k] + b[i,k])  for i in N, k in K_i."""
    _, k = m.NK
    return m.v <= m.Q[k] * m.served


def flow_delivers(m: Model) -> Rows:
    """(46)  Σ_j f[j,i] - Σ_j f[i,j] = q[i]  for i in N."""
    tail, head = m.A
    return m.f.sum_into(m.N, head) - m.f.sum_into(m.N, tail) == m.q[1:]


def flow_fits_vehicle(m: Model) -> Rows:
    """(47)  f[i,j] <= Σ_k (Q[k] - q[i]) y[i,j,k]  for (i,j) in A."""
    i, j, k = m.AK
    return m.f <= ((m.Q[k] - m.q[i]) * m.y).sum_into(m.A, i, j)


def flow_covers_head(m: Model) -> Rows:
    """(48)  f[i,j] >= Σ_k q[j] y[i,j,k]  for (i,j) in A."""
    _, j = m.A
    return m.f >= m.q[j] * m.x


def typed_flow_delivers(m: Model) -> Rows:
    """(49)  Σ_j g[j,i,k] - Σ_j g[i,j,k] = q[i] (a[i,k] + b[i,k])  for i in N, k in K_i."""
    tail, head, k = m.AK
    i, _ = m.NK
    return m.g.sum_into(m.NK, head, k) - m.g.sum_into(m.NK, tail, k) == m.q[i] * m.served


def typed_flow_fits_vehicle(m: Model) -> Rows:
    """(50)  g[i,j,k] <= (Q[k] - q[i]) y[i,j,k]  for (i,j,k) in AK."""
    i, _, k = m.AK
    return m.g <= (m.Q[k] - m.q[i]) * m.y


def typed_flow_covers_head(m: Model) -> Rows:
    """(51)  g[i,j,k] >= q[j] y[i,j,k]  for (i,j,k) in AK."""
    _, j, _ = m.AK
    return m.g >= m.q[j] * m.y


def vehicle_counts(m: Model) -> Rows:
    """Σ_i a[i,k] <= count[k]  for each limited type k. The paper has no limits."""
    k = np.flatnonzero(m.problem.limited)
    return (m.trips[k] <= m.problem.counts[k]).over(k)

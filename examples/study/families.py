"""The no-return inequality, which the paper does not have, and its generalisation to sets."""

import numpy as np

import hvrp

# A set has a row for each type and each of its first so many members.
CHOICES = 3


def no_return(m: hvrp.Model) -> hvrp.Rows:
    """y[i,j,k] + y[j,i,k] <= a[i,k] + b[i,k]  for (i,j,k) in AK, i ≠ 0."""
    i, j, k = m.between_customers(m.AK)
    return (m.y[i, j, k] + m.y[j, i, k] <= m.a[i, k] + m.b[i, k]).over(i, j, k)


def no_return_sets(m: hvrp.Model, S: hvrp.Sets, choice: int) -> hvrp.Rows:
    """Y^k(S:S) <= Σ_{i in S, i ≠ r} (a[i,k] + b[i,k])  for a type k and a member r of S.

    The arcs of type k in S form paths, so there are fewer of them than members that k serves.
    """
    k, place = divmod(choice, CHOICES)
    members = S.member.reshape(len(S), -1)
    r = members[:, place % members.shape[1]]
    served = S.total(m.served[S.member, k])
    return S.inside.total(S.inside.k == k) <= served - m.served[r, k]


NO_RETURN = hvrp.Family("no-return", no_return, formulations=[3, 4, 5, 6], on_demand=True)

# Not `splits`: with the same `choice`, a part of S may have another r than S has.
NO_RETURN_SETS = hvrp.Family(
    "no-return-sets",
    no_return_sets,
    formulations=[3, 4, 5, 6],
    sizes=[2, 3],
    each=lambda m: range(len(m.Q) * CHOICES),
    members=lambda m, choice: np.flatnonzero(m.q <= m.Q[choice // CHOICES])[1:],
)

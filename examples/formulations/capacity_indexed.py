"""A variable for each arc, type and load on board. Its size grows with the capacities."""

import math
from collections import defaultdict
from itertools import permutations

import pulp

import hvrp


def capacity_indexed(data: hvrp.Data):
    q, d, Q = data.q, data.d, data.Q
    customers = range(1, data.n + 1)
    problem = pulp.LpProblem("capacity_indexed")
    y, balance = defaultdict(pulp.LpAffineExpression), defaultdict(pulp.LpAffineExpression)
    for i, j in permutations(range(data.n + 1), 2):
        for k in range(len(Q)) if d[i][j] < math.inf else ():
            # A vehicle returns empty. Otherwise it has the goods of j, and had room for those of i.
            for load in range(q[j], Q[k] - q[i] + 1) if j else range(q[i] <= Q[k]):
                z = problem.add_variable(f"z_{i}_{j}_{k}_{load}", cat="Binary")
                y[i, j, k] += z
                balance[j, k, load - q[j]] += z
                balance[i, k, load] -= z

    problem += pulp.lpSum(
        (data.unit_costs[k] * d[i][j] + (i == 0) * data.fixed_costs[k]) * y[i, j, k]
        for i, j, k in y
    )
    for customer in customers:
        problem += pulp.lpSum(y[i, j, k] for i, j, k in y if j == customer) == 1
    for (node, _, _), arriving_less_leaving in balance.items():
        if node:
            problem += arriving_less_leaving == 0
    for k, count in enumerate(data.counts):
        if count is not None:
            problem += pulp.lpSum(y.get((0, j, k), 0) for j in customers) <= count
    return problem, y


CAPACITY_INDEXED = hvrp.Formulation("capacity-indexed", capacity_indexed)

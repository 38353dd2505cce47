"""A unit of flow from the depot to each customer, which tells whose goods are on each arc."""

import math

import pulp

import hvrp


def multi_commodity(data: hvrp.Data):
    q, d, Q = data.q, data.d, data.Q
    nodes, customers, types = range(data.n + 1), range(1, data.n + 1), range(len(Q))
    problem = pulp.LpProblem("multi_commodity")
    y = {
        (i, j, k): problem.add_variable(f"y_{i}_{j}_{k}", cat="Binary")
        for i in nodes
        for j in nodes
        for k in types
        if i != j and q[i] + q[j] <= Q[k] and d[i][j] < math.inf
    }
    arcs = [(i, j) for i, j, k in y if k == 0 and j != 0]
    f = {
        (i, j, c): problem.add_variable(f"f_{i}_{j}_{c}", lowBound=0)
        for i, j in arcs
        for c in customers
        if c != i
    }

    problem += pulp.lpSum(
        (data.unit_costs[k] * d[i][j] + (i == 0) * data.fixed_costs[k]) * y[i, j, k]
        for i, j, k in y
    )
    for j in customers:
        problem += pulp.lpSum(y.get((i, j, k), 0) for i in nodes for k in types) == 1
        for k in types:
            problem += pulp.lpSum(y.get((i, j, k), 0) - y.get((j, i, k), 0) for i in nodes) == 0
        for c in customers:
            kept = pulp.lpSum(f.get((i, j, c), 0) - f.get((j, i, c), 0) for i in nodes)
            problem += kept == (1 if j == c else 0)
    for i, j, c in f:
        problem += f[i, j, c] <= pulp.lpSum(y.get((i, j, k), 0) for k in types)
    for i, j in arcs:
        later = pulp.lpSum(q[c] * f[i, j, c] for c in customers if c not in (i, j))
        problem += later <= pulp.lpSum((Q[k] - q[i] - q[j]) * y.get((i, j, k), 0) for k in types)
    for k, count in enumerate(data.counts):
        if count is not None:
            problem += pulp.lpSum(y.get((0, j, k), 0) for j in customers) <= count
    return problem, y


MULTI_COMMODITY = hvrp.Formulation("multi-commodity", multi_commodity)

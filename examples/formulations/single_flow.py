"""One flow for the load on board, which a vehicle's capacity limits on each arc."""

import math

import pulp

import hvrp


def single_flow(data: hvrp.Data):
    q, d, Q = data.q, data.d, data.Q
    nodes, customers, types = range(data.n + 1), range(1, data.n + 1), range(len(Q))
    problem = pulp.LpProblem("single_flow")
    y = {
        (i, j, k): problem.add_variable(f"y_{i}_{j}_{k}", cat="Binary")
        for i in nodes
        for j in nodes
        for k in types
        if i != j and q[i] + q[j] <= Q[k] and d[i][j] < math.inf
    }
    f = {(i, j): problem.add_variable(f"f_{i}_{j}", lowBound=0) for i, j, k in y if k == 0}

    problem += pulp.lpSum(
        (data.unit_costs[k] * d[i][j] + (i == 0) * data.fixed_costs[k]) * y[i, j, k]
        for i, j, k in y
    )
    for j in customers:
        problem += pulp.lpSum(y.get((i, j, k), 0) for i in nodes for k in types) == 1
        for k in types:
            problem += pulp.lpSum(y.get((i, j, k), 0) - y.get((j, i, k), 0) for i in nodes) == 0
        problem += pulp.lpSum(f.get((i, j), 0) - f.get((j, i), 0) for i in nodes) == q[j]
    for i, j in f:
        problem += f[i, j] <= pulp.lpSum(Q[k] * y.get((i, j, k), 0) for k in types)
    for k, count in enumerate(data.counts):
        if count is not None:
            problem += pulp.lpSum(y.get((0, j, k), 0) for j in customers) <= count
    return problem, y


SINGLE_FLOW = hvrp.Formulation("single-flow", single_flow)

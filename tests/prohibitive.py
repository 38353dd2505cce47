"""Small instances whose costs span many orders of magnitude."""

import numpy as np

import hvrp

KINDS = (
    "twins",
    "twins at the depot",
    "most arcs",
    "fixed cost",
    "unit cost",
    "arc that is paid",
    "vehicle that is paid",
    "lone customer who pays",
)


def wide_range(kind, seed, customers=6):
    """Each kind has prohibitive arcs. By turns, twins are 0 or nearly 0 apart."""
    random = np.random.default_rng([seed, KINDS.index(kind)])
    huge, tiny = (999_999_999, 1e12)[seed % 2], (0, 1e-9, 1e-4)[seed % 3]
    nodes = customers + 1
    distances = random.integers(1, 50, (nodes, nodes)).astype(float)
    distances[random.random((nodes, nodes)) < (0.85 if kind == "most arcs" else 0.1)] = huge
    demands = [0, *random.integers(1, 8, customers)]
    fixed = int(random.integers(2)) * random.integers(1, 30, 2)
    unit = random.choice([1, 1.3])
    fleet = [hvrp.VehicleType(20, 2 * fixed[0], unit), hvrp.VehicleType(10, fixed[1])]
    if kind == "twins":
        distances[:, 2] = huge
        distances[1, 2] = distances[2, 1] = tiny
    elif kind == "twins at the depot":
        for node in range(0, customers, 2):
            distances[node, node + 1] = distances[node + 1, node] = tiny
        distances[-2, -1] = distances[-1, -2] = tiny
    elif kind == "most arcs" and seed % 4 < 3:
        for trip in np.array_split(1 + random.permutation(customers), (customers + 1) // 2):
            distances[[0, *trip], [*trip, 0]] = random.choice([tiny, 7, 18, 31], len(trip) + 1)
    elif kind == "fixed cost":
        fleet = [hvrp.VehicleType(30, huge), hvrp.VehicleType(10, 0, unit)]
        distances[0, 1] = distances[1, 0] = distances[1, 2] = tiny
    elif kind == "unit cost":
        fleet.append(hvrp.VehicleType(30, 0, huge))
    elif kind == "arc that is paid":
        distances[:, 2] = huge
    elif kind == "vehicle that is paid":
        fleet = [hvrp.VehicleType(8, fixed[0], unit, count=1), hvrp.VehicleType(12, huge)]
    elif kind == "lone customer who pays":
        demands[1], distances[0, 1] = 20, huge
    np.fill_diagonal(distances, 0)
    return hvrp.Instance(demands, distances, fleet)

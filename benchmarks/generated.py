"""`generated.py FOLDER` writes seeded instances, uniform or clustered, into two folders there.

`small/` has twelve of 60 to 80 customers. `long/` has four of 350 and 900, with long routes.
"""

import itertools
import math
import sys

import numpy as np

import hvrp
from hvrp.problem.instance import VARIANTS

SIDE = 100
# Customers on a full vehicle of middle size.
ROUTE_LENGTHS = (6, 12, 20)
# The seed, the customers, and those on such a vehicle.
LONG = ((100, 350, 20), (101, 350, 40), (102, 900, 40), (103, 900, 20))


def generated(seed: int, size: int | None = None, route_length: int | None = None) -> hvrp.Instance:
    """Any thirty seeds in a row give each layout, route length and variant together once."""
    random = np.random.default_rng(seed)
    customers = size or int(random.integers(60, 81))
    is_clustered = seed % 2 == 0
    length = route_length or ROUTE_LENGTHS[seed % len(ROUTE_LENGTHS)]
    variant = list(VARIANTS)[seed % len(VARIANTS)]
    points = random.uniform(0, SIDE, (customers + 1, 2))
    if is_clustered:
        centres = random.uniform(0.1 * SIDE, 0.9 * SIDE, (random.integers(3, 8), 2))
        points[1:] = random.normal(random.choice(centres, customers), 0.06 * SIDE)
    demands = np.append(0, random.integers(1, 41, customers))

    sizes = np.geomspace(0.55, 1.7, random.integers(3, 6))
    capacities = (sizes * length * demands[1:].mean()).round().tolist()
    fleet = [
        hvrp.VehicleType(
            capacity,
            fixed_cost=round(SIDE * size**1.2 * random.uniform(0.9, 1.1)),
            unit_cost=round(size**0.45, 1),
            count=math.ceil(1.1 * demands.sum() / len(sizes) / capacity),
        )
        for size, capacity in zip(sizes.tolist(), capacities, strict=True)
    ]
    name = f"{seed}-{'clustered' if is_clustered else 'uniform'}-{length}-{variant}"
    instance = hvrp.Instance.from_coordinates(points.round(), demands, fleet, name=name)
    return instance.with_variant(variant)


if __name__ == "__main__":
    for each in map(generated, range(12)):
        hvrp.write_instance(f"{sys.argv[1]}/small/{each.name}.vrp", each)
    for each in itertools.starmap(generated, LONG):
        hvrp.write_instance(f"{sys.argv[1]}/long/{each.customer_count}-{each.name}.vrp", each)

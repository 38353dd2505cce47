"""Small instances that settle a claim. The run computes what they show."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hvrp.problem.instance import Instance, VehicleType


class OnALine(NamedTuple):
    """An instance on a line, with the depot at 0. A type is a capacity and a fixed cost."""

    places: Sequence[int]
    demands: Sequence[int]
    types: Sequence[tuple[int, int]]

    @property
    def instance(self) -> Instance:
        points = [(place, 0) for place in (0, *self.places)]
        fleet = [VehicleType(*each) for each in self.types]
        return Instance.from_coordinates(points, [0, *self.demands], fleet)

    def __str__(self) -> str:
        return f"demands {self.demands} at {self.places} on a line, and the types {self.types}"


HVRP4_BEATS_HVRP5 = OnALine([-3, 2], [2, 3], [(5, 5), (4, 3)])
HVRP5_BEATS_HVRP4 = OnALine([4, -1, 3], [1, 1, 2], [(3, 2)])
LIFTED_HVRP4_BEATS_HVRP6 = OnALine([-3, -2, 2], [1, 1, 3], [(4, 1)])
HVRP6_BEATS_LIFTED_HVRP4 = OnALine([-1, 2, 1], [1, 2, 2], [(5, 6)])

# How many vehicles of capacities 6 and 2 meet every row (24) for a demand of 9.
FRACTIONAL_FLEET = (1.5, 0.5)

# The optimum takes both customers on the large vehicle, and the first also fits the small one.
SHARED_TRIP = OnALine([1, 2], [1, 1], [(2, 3), (1, 2)])

# Both customers on the small vehicle would be cheapest, were it not too small.
OVERLOAD_PAYS = Instance([0, 6, 6], np.full((3, 3), 10), [VehicleType(12, 100), VehicleType(6, 1)])

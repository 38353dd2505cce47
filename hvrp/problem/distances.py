"""Distance matrices from coordinates, and the rounding conventions."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from hvrp.runtime.arrays import Floats
from hvrp.runtime.errors import InputError, unknown_name

EARTH_RADIUS_KM = 6371.0088

ROUNDINGS: dict[str, Callable[[Floats], Floats]] = {
    "none": lambda distances: distances,
    # TSPLIB rounds a half up, where NumPy would round it to the even neighbour.
    "nearest": lambda distances: np.floor(distances + 0.5),
    "up": np.ceil,
    "down": np.floor,
}


def euclidean(points: Floats) -> Floats:
    x, y = points.T
    return np.asarray(np.hypot(x[:, None] - x, y[:, None] - y))


def great_circle(points: Floats) -> Floats:
    """Kilometres between points given as (longitude, latitude) in degrees."""
    longitude, latitude = np.radians(points).T
    haversine = (
        np.sin((latitude[:, None] - latitude) / 2) ** 2
        + np.cos(latitude[:, None])
        * np.cos(latitude)
        * np.sin((longitude[:, None] - longitude) / 2) ** 2
    )
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1))))


def charged(rates: ArrayLike, lengths: ArrayLike) -> Floats:
    """rates * lengths, where a forbidden way stays infinite even at the rate 0."""
    is_forbidden = np.isinf(lengths)
    return np.where(is_forbidden, np.inf, np.multiply(rates, np.where(is_forbidden, 0, lengths)))


def longest(distances: Floats) -> float:
    """The longest arc that is not forbidden."""
    return float(distances.max(where=distances < np.inf, initial=0))


def typical_leg(distances: Floats) -> float:
    """The median length of the way from a place to its nearest other."""
    nearest = distances.min(axis=1, where=distances > 0, initial=np.inf)
    return float(np.median(nearest[nearest < np.inf])) if (nearest < np.inf).any() else 0.0


def round_trips(distances: Floats) -> Floats:
    """For each customer, the length of the shortest way from the depot to it and back."""
    return (_shortest_ways(distances) + _shortest_ways(distances.T))[1:]


def _shortest_ways(distances: Floats) -> Floats:
    """From the depot to each node, by Dijkstra's method."""
    ways = np.where(np.arange(len(distances)) == 0, 0, np.inf)
    done = np.zeros(len(ways))
    for _ in ways:
        node = (ways + done).argmin()
        done[node] = np.inf
        np.minimum(ways, ways[node] + distances[node], out=ways)
    return ways


def convert(distances: Floats, rounding: str, scale: float) -> Floats:
    """Scale the distances, then round them."""
    if rounding not in ROUNDINGS:
        raise unknown_name("rounding", rounding, ROUNDINGS)
    if not 0 < scale <= 1e12:
        raise InputError(f"the distance scale must be a positive number, not {scale}")
    return ROUNDINGS[rounding](distances * scale)

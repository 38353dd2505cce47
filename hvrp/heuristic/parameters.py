"""Every number that steers the heuristic."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Moves(NamedTuple):
    """The shape of a move of ruin and recreate. The compiled loop reads these."""

    mean_removed: float = 7.0  # Customers.
    longest_string: float = 8.0
    blink: float = 0.01  # The chance that an insertion overlooks a better place.
    near: int = 14  # An insertion tries the routes of so many neighbours,
    far: float = 0.1  # and with this chance the first and last arc of all others.
    early_stop: float = 0.9  # The chance that a move is given up once it costs too much.
    # The chances that a move starts by opening a route, by changing a vehicle, or by 2-opt(*).
    new_route: float = 0.04
    other_type: float = 0.15
    two_opt: float = 0.3
    two_opt_tries: int = 6  # Pairs of arcs.
    two_opt_neighbours: int = 12
    two_opt_ruin: float = 0.5  # The strings that follow it are shorter by this factor.
    split: float = 0.1  # The chance that 2-opt* gives a route's tail to a new vehicle.
    misfit: float = 2.0  # After 2-opt*, a load may miss its capacity by so many mean demands.


@dataclass(frozen=True)
class Parameters:
    """A temperature is a share of the cost of an average arc."""

    moves: Moves = field(default_factory=Moves)
    neighbours: int = 100  # Strings are removed from the routes of so many.
    hot: float = 0.6  # For a run from no routes.
    warm: float = 0.25  # For a run from given routes.
    first_heat: float = 0.15  # For the short run that gives the first routes.
    cold: float = 0.017
    moves_per_call: int = 500
    # The penalty for overloads moves by this factor, until so many routes are overloaded on
    # average: at the end of a run, and as a share of all routes at its start.
    penalty_step: float = 1.1
    last_overloads: float = 0.6
    first_overloads: float = 0.2
    # For set partitioning, a run keeps its routes so many times, from this share of it on.
    samples: int = 100
    first_sample: float = 0.3

    # Decomposition. A region has at least so many customers, from a range, and so many routes.
    region_customers: tuple[int, int] = (30, 100)
    region_routes: int = 3
    region_noise: float = 3.0  # A route may seem so many times as far from the centre as it is.
    region_moves: int = 350  # For each customer.
    region_heat: tuple[float, float] = (0.07, 0.5)
    fresh_region: float = 0.25  # The chance that a region starts from no routes.
    region_cold: float = 0.012
    region_share: float = 0.7  # Regions get this share of the time of the run before them.

    # The runs on the whole problem.
    first_moves: int = 30  # For each customer, to get the first routes,
    least_moves: int = 5000  # and at least so many in all.
    run_moves: int = 1000  # For each customer, at 100 customers. Larger problems get more.
    growth: float = 1.25  # The factor on those from round to round,
    most_growth: float = 10.0  # up to this in all.
    # What the runs of a round start from. Annealing is bad at changing the fleet, so all but
    # "nothing" and "guide" keep to about that of the LP. "guide" and "fleet" take the LP's routes.
    first_origins: tuple[str, ...] = ("nothing", "guide", "fleet", "guide", "fleet")
    origins: tuple[str, ...] = ("incumbent", "fleet", "guide", "fleet", "nothing")
    longest_first_run: float = 0.025  # The share of the time left that a run of the first round
    longest_run: float = 0.45  # may take, and a later one.
    shortest_run: float = 0.05  # Seconds.
    worthwhile_run: float = 0.7  # A run is skipped if it has less of the time of the longest.

    # Set partitioning ends each round, and takes at most this share of the round's time.
    partition_share: float = 0.2
    most_met: int = 10_000  # It chooses among so many of the latest routes.

"""Every number that steers branch, cut and price. None of them can make a bound invalid."""

from dataclasses import dataclass
from typing import NamedTuple


class Haste(NamedTuple):
    """Heuristic pricing tries the arcs to few neighbours, and keeps few labels at each customer."""

    neighbours: int
    width: int
    buckets: int
    least_effort: float = 0.0  # It is skipped where an exact pass takes less.


@dataclass(frozen=True)
class Parameters:
    """An effort counts the steps of labelling, some 3e8 a second. Gains are shares of the gap."""

    # Pricing.
    hastes: tuple[Haste, ...] = (Haste(10, 1, 48), Haste(24, 4, 100, 1e6))
    thorough_hastes: tuple[Haste, ...] = (Haste(30, 16, 200, 5e6), Haste(40, 64, 400, 3e7))
    first_memory: int = 8
    first_memory_if_large: int = 4
    large: int = 200  # Customers.
    light_memory: int = 14
    most_memory: int = 24
    most_buckets: int = 800
    most_labels: int = 1_500_000
    high_effort: float = 1e8  # Above this, a node gets no more rank-1 cuts.
    most_effort: float = 2e9  # For one type.
    routes_per_type: int = 60
    few_routes: int = 5  # A pass that finds fewer hands over to a more thorough one.
    many_routes: int = 40  # And one that finds so many, to a hastier one.
    seconds_between_proofs: float = 1.5

    # The master. A box is a share of the dual that it is centred on.
    first_box: float = 0.03
    box_growth: float = 1.1
    box_stall: float = 2e-3  # A share of the LP's value.
    later_box: float = 0.5
    columns_per_row: int = 3
    least_columns: int = 600

    # Cuts.
    min_violation: float = 0.02
    capacity_cuts: int = 30
    few_capacity_cuts: int = 8  # A round with more of them gets no rank-1 cuts.
    capacity_pause: int = 5  # Rounds, after one that found hardly any.
    rank_one_cuts: int = 50  # In one round, of each size.
    rank_one_per_customer: int = 4
    most_rank_one: int = 500
    most_customers_for_rank_one: int = 400
    worthwhile_cuts: float = 0.035
    patience: int = 2
    # A share of the bound. Cuts can close a share of a tiny gap for ever, where a split ends it.
    narrowest_gap: float = 1e-3

    # Fixing arcs, and listing routes.
    fixing_gap: float = 0.03  # A share of the bound.
    shrinkage: float = 0.8  # The gap must fall to this share before the next try.
    listing_labels: int = 200_000  # At least.
    listing_labels_per_effort: float = 0.25
    listed_routes: int = 250_000

    # Branching.
    probes: bool = True
    worthwhile_fleet_branching: float = 0.08
    candidates: int = 16
    finalists: int = 3
    trial_pivots: int = 60

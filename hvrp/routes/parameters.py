"""Every number that steers branch, cut and price. None of them can make a bound invalid."""

from dataclasses import dataclass
from typing import NamedTuple


class HeuristicLevel(NamedTuple):
    """A level of heuristic pricing: it tries fewer arcs and keeps fewer labels."""

    neighbours: int  # Arcs go only to so many nearest customers.
    width: int  # A label is dropped if so many at its customer are cheaper.
    buckets: int  # The loads are cut into so many ranges.
    least_effort: float = 0.0  # The level is skipped where an exact pass takes less effort.


@dataclass(frozen=True)
class Parameters:
    """Effort counts the steps of labelling, some 1e8 a second. Gains are shares of a node's gap."""

    # Pricing. The thorough levels are used only where the LP must be solved exactly.
    quick_levels: tuple[HeuristicLevel, ...] = (
        HeuristicLevel(10, 1, 48),
        HeuristicLevel(24, 4, 100, 1e6),
    )
    thorough_levels: tuple[HeuristicLevel, ...] = (
        HeuristicLevel(30, 16, 200, 5e6),
        HeuristicLevel(40, 64, 400, 3e7),
    )
    first_memory: int = 8  # The size of an ng-neighbourhood at the start.
    first_memory_if_large: int = 4  # The same, with more customers than `large`.
    large: int = 200
    light_memory: int = 14  # The same, for a customer whose demand is tiny.
    most_memory: int = 24  # The size to which it may grow before we branch.
    most_buckets: int = 800  # Ranges of load, in exact pricing.
    most_labels: int = 1_500_000  # In one direction.
    most_labels_if_large: int = 4_000_000
    high_effort: float = 1e8  # Above this, a node gets no more rank-1 cuts.
    most_effort: float = 2e9  # For one type, in one exact pass.
    least_memory: int = 2  # Pricing that is too hard halves the neighbourhoods, down to this.
    routes_per_type: int = 60  # A pass returns at least so many, if there are.
    pool_routes_factor: int = 3  # Pricing by inspection returns so many times as many.
    few_routes: int = 5  # A pass that finds fewer hands over to a more thorough level.
    many_routes: int = 40  # One that finds so many hands over to a quicker level.
    tailing_off: float = 0.01  # A pass that gains less counts as one that found nothing.
    least_pricing_share: float = 0.3  # A level is dropped if its work is less, against the LP's.

    # Where pricing is dear, the last steps of column generation cost more than they gain.
    dear_effort: float = 2e6  # It is dear if an exact pass takes more effort.
    shortfall: float = 0.03  # The bound may then fall short of the LP by this share of the gap,
    stale_shortfall: float = 1.5  # or by so many times that, if it comes from an earlier pass.
    near_threshold: float = 3.0  # A pass also returns routes whose reduced cost is below this,
    near_factor: int = 3  # and so many times as many routes.
    near_candidates: int = 1000  # It chooses them from about so many.

    # Dual ascent at the root, if the simplex method has not converged after so many seconds.
    simplex_trial: float = 0.7
    ascent_share: float = 0.3  # It takes at most this share of the time left,
    ascent_rounds: int = 12  # in stages of so many steps.
    ascent_levels: tuple[int, ...] = (0, 1, 1, *[2] * 9)  # The level of pricing in each stage.
    ascent_stall: float = 1e-3  # It ends once a stage changes its value by less than this share.
    first_step: float = 0.03  # The share by which a dual may rise in a step.
    largest_step: float = 0.2
    step_factor: float = 1.2  # Steps grow or shrink by this, to meet a violation
    first_violation: float = 0.04  # that is this share of a route's cost in the first stage,
    violation_decay: float = 0.6  # and falls by this factor from stage to stage.
    sweeps: int = 30  # Over the routes, in each step.
    ascent_routes: int = 20  # It keeps so many for each customer.
    types_period: int = 4  # Each type is priced once in so many steps.
    most_proofs: int = 5  # Each is followed by a stage with exact pricing, if it lost much.
    lowering_margin: float = 5e-4  # For a proof, known routes keep this share of their cost.
    most_lowerings: int = 10  # At each level of pricing.
    ascent_box_width: float = 0.02  # The master's box around its duals.

    # The master. A box's width is a share of the dual that it is centred on.
    first_box_width: float = 0.03
    box_growth: float = 1.1  # The factor by which a box that binds is widened.
    box_stall: float = 2e-3  # The LP has stalled if it falls by less than this share.
    later_box_width: float = 0.5  # Once the LP has been solved.
    columns_per_row: int = 3  # The master keeps about so many routes for each row,
    least_columns: int = 600  # and at least so many in all.
    most_idle_rounds: int = 50  # After so many without a gain, no route enters twice.

    # The first duals are guessed from a customer's share of a trip and its nearest neighbours.
    guess_neighbours: int = 3
    guess_detour: float = 0.6  # The weight of the way to those neighbours.
    guess_share: float = 0.97  # The duals add up to this share of the incumbent's cost.

    # Cuts.
    min_violation: float = 0.02
    capacity_cuts: int = 30  # The most in one round.
    few_capacity_cuts: int = 8  # A round with more of them gets no rank-1 cuts.
    hardly_any_capacity_cuts: int = 3  # After a round with fewer, their separation pauses
    capacity_pause: int = 5  # for so many rounds.
    rank_one_cuts: int = 50  # The most in one round, of each size.
    rank_one_per_customer: int = 4  # The most in one round that hold one customer.
    most_rank_one: int = 500  # In the master.
    most_customers_for_rank_one: int = 400
    idle_cut_rounds: int = 2  # A cut that was not needed so many times running is dropped.
    worthwhile_cuts: float = 0.035  # A round that gains less has stalled.
    patience: int = 2  # After so many stalled rounds, we branch.
    # The gap that gains are measured against lies between these shares of the bound. With a poor
    # incumbent no gain would count, and cuts can close a share of a tiny gap for ever.
    narrowest_gap: float = 1e-3
    widest_gap: float = 0.02

    # Reduced-cost fixing of arcs, and route enumeration.
    fixing_gap: float = 0.03  # They are tried once the gap is below this share of the bound.
    shrinkage: float = 0.8  # The gap must fall to this share before the next try.
    enumeration_labels: int = 200_000  # Enumeration may use so many labels,
    enumeration_labels_per_effort: float = 0.25  # or more where pricing is dear.
    # A label notes its customers in words of 64 bits. All labels may have so many words.
    most_enumeration_words: int = 3_000_000
    most_pool_routes: int = 250_000  # Of one type.

    # The search without an LP, once all types are enumerated.
    pool_search_routes: int = 30_000  # It is tried on at most so many routes,
    pool_search_shrinkage: float = 0.6  # and again once they have shrunk to this share.
    pool_search_steps: float = 3e8  # It gives up after so many steps.
    remembered_states: int = 2**18  # It keeps the least cost of so many sets of served customers.

    # Branching, and the order of the nodes.
    probes: bool = True  # Whether to branch at once on an unused largest type.
    worthwhile_fleet_branching: float = 0.08  # The gain for which it goes before cuts.
    candidates: int = 16  # Strong branching tries so many on the master as it is,
    trial_pivots: int = 60  # each with so many pivots,
    finalists: int = 3  # and so many of the best with heuristic pricing.
    # A node is put back if its bound is above the next one's by this share of its gap: before its
    # first round of cuts, and after.
    lead_before_cuts: float = 0.25
    lead_after_cuts: float = 0.75

    # The whole search.
    cost_per_customer: float = 100.0  # Costs are rescaled to this, to suit absolute tolerances.
    finest_cost_scale: float = 10.0  # The scale is at most so many ordinary costs of a customer.
    cost_scale_growth: float = 10.0  # Its factor, if the optimum pays a capped cost.
    kept_solutions: int = 8  # The heuristic starts from so many of the master's latest.

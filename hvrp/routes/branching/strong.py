"""Strong branching: try many decisions on the master as it is, and the best few with pricing."""

from typing import NamedTuple

import numpy as np

from hvrp.routes.branching import decisions
from hvrp.routes.branching.decisions import BranchingDecision, OnFleet
from hvrp.routes.column_generation import ColumnGeneration
from hvrp.routes.context import Context
from hvrp.routes.master import MasterSolution
from hvrp.routes.node import Node

# The least gain that counts, as a share of the gap. It keeps a product from being 0.
LEAST_GAIN = 1e-3
# The score of a decision that closes one child, even if the other gains nothing.
ONE_SIDED = 0.25
NEARLY_WHOLE = 0.08


class Branching(NamedTuple):
    decision: BranchingDecision
    children: list[Node]
    score: float  # The geometric mean of the children's gains, as a share of the gap.


def probe(node: Node, solution: MasterSolution) -> BranchingDecision | None:
    """Return the decision on the largest type if it is unused: it takes most of the pricing."""
    types = node.types
    is_unused = len(types) > 1 and solution.fleet[types[0]] < decisions.FRACTIONAL
    return OnFleet(types[0], 0) if is_unused and node.pools[types[0]] is None else None


def on_fleet(solution: MasterSolution) -> list[BranchingDecision]:
    """Return decisions on the fleet; under rank-1 cuts, where trials are dear, only clear ones."""
    return decisions.on_fleet(
        solution, NEARLY_WHOLE if solution.rows.is_rank_one.any() else decisions.FRACTIONAL
    )


def candidates(node: Node, solution: MasterSolution, context: Context) -> list[BranchingDecision]:
    problem, count = context.problem, context.parameters.candidates
    return [
        *on_fleet(solution),
        *decisions.on_types(solution, problem.demands.astype(float), count // 3),
        *decisions.on_edges(solution, node, problem.distances, count - count // 3),
    ] or decisions.on_fleet(solution, decisions.FRACTIONAL)


def best_of(
    offered: list[BranchingDecision],
    generation: ColumnGeneration,
    solution: MasterSolution,
    context: Context,
    gap: float,
    enough: float = 0.0,
) -> Branching | None:
    """Return the best decision and its children, or None if its score is below `enough`."""
    generation.master.solve()
    generation.store()
    node, parameters = generation.node, context.parameters

    def score(values: list[float]) -> float:
        gains = (np.array(values) - solution.cost) / gap
        gains = gains.clip(LEAST_GAIN, 1)
        return max(float(np.sqrt(gains.prod())), ONE_SIDED * gains.max() ** 2)

    def trial(decision: BranchingDecision) -> float:
        context.deadline.check()
        if decision == offered[0] and isinstance(decision, OnFleet):
            return 1.0  # Its gain comes from the children's own fleet cuts, which no trial sees.
        return score(
            [
                generation.master.trial(
                    ~child.admits(node.columns), child.rows, parameters.trial_pivots
                )
                for child in decision.children(node)
            ]
        )

    # Pricing can only lower a child's value, so a finalist may be passed over by its trial.
    trials = sorted(
        ((trial(decision), decision) for decision in offered), key=lambda each: -each[0]
    )
    best = None
    for estimate, decision in trials[: parameters.finalists]:
        if best and estimate <= best.score:
            break
        children, values = children_of(decision, node), []
        for child in children:
            tried = ColumnGeneration(child, context)
            values.append(tried.converge(exact=False).cost)
            tried.store()
        if not best or score(values) > best.score:
            best = Branching(decision, children, score(values))
    return best if best and best.score >= enough else None


def children_of(decision: BranchingDecision, node: Node) -> list[Node]:
    children = list(decision.children(node))
    for child in children:
        child.depth += 1
        child.pools = tuple(pool and pool[child.admits(pool)] for pool in node.pools)
    return children

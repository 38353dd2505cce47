"""Strong branching: try many splits on the master as it is, and the best few with pricing."""

from typing import NamedTuple

import numpy as np

from hvrp.routes.branching import splits
from hvrp.routes.branching.splits import OnFleet, Split
from hvrp.routes.master import Answer
from hvrp.routes.node import Node
from hvrp.routes.relaxation import Context, Relaxation

# The least gain that counts, as a share of the gap. It keeps a product from being 0.
LEAST_GAIN = 1e-3
# The score of a split that closes one child, even if the other gains nothing.
ONE_SIDED = 0.25
NEARLY_WHOLE = 0.08


class Choice(NamedTuple):
    split: Split
    children: list[Node]
    score: float  # The geometric mean of the children's gains, as a share of the gap.


def probe(node: Node, answer: Answer) -> Split | None:
    """An unused type that is larger than all in use takes most of the pricing. It may go."""
    types = node.types
    is_unused = len(types) > 1 and answer.fleet[types[0]] < splits.FRACTIONAL
    return OnFleet(types[0], 0) if is_unused and node.pools[types[0]] is None else None


def on_fleet(answer: Answer) -> list[Split]:
    """Under rank-1 cuts a trial is dear, and a nearly whole fleet does not repay it."""
    return splits.on_fleet(
        answer, NEARLY_WHOLE if answer.rows.is_rank_one.any() else splits.FRACTIONAL
    )


def candidates(node: Node, answer: Answer, context: Context) -> list[Split]:
    problem, count = context.problem, context.parameters.candidates
    return [
        *on_fleet(answer),
        *splits.on_types(answer, problem.demands.astype(float), count // 3),
        *splits.on_edges(answer, node, problem.distances, count - count // 3),
    ] or splits.on_fleet(answer, splits.FRACTIONAL)


def best_of(
    offered: list[Split],
    relaxation: Relaxation,
    answer: Answer,
    context: Context,
    gap: float,
    enough: float = 0.0,
) -> Choice | None:
    """None if no split reaches the score `enough`."""
    relaxation.master.solve()
    relaxation.store()
    node, parameters = relaxation.node, context.parameters

    def score(values: list[float]) -> float:
        gains = (np.array(values) - answer.cost) / gap
        gains = gains.clip(LEAST_GAIN, 1)
        return max(float(np.sqrt(gains.prod())), ONE_SIDED * gains.max() ** 2)

    def trial(split: Split) -> float:
        context.deadline.check()
        if split == offered[0] and isinstance(split, OnFleet):
            return 1.0  # Its gain comes from the children's own fleet cuts, which no trial sees.
        return score(
            [
                relaxation.master.trial(
                    ~child.admits(node.columns), child.rows, parameters.trial_pivots
                )
                for child in split.children(node)
            ]
        )

    # Pricing can only lower a child's value, so a finalist may be passed over by its trial.
    trials = sorted(((trial(split), split) for split in offered), key=lambda each: -each[0])
    best = None
    for estimate, split in trials[: parameters.finalists]:
        if best and estimate <= best.score:
            break
        children, values = children_of(split, node), []
        for child in children:
            tried = Relaxation(child, context)
            values.append(tried.converge(exact=False).cost)
            tried.store()
        if not best or score(values) > best.score:
            best = Choice(split, children, score(values))
    return best if best and best.score >= enough else None


def children_of(split: Split, node: Node) -> list[Node]:
    children = list(split.children(node))
    for child in children:
        child.depth += 1
        child.pools = tuple(pool and pool[child.admits(pool)] for pool in node.pools)
    return children

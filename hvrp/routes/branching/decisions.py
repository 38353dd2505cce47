"""Branching decisions. Each solution of a node is in one of its two children."""

import math
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from hvrp.routes.master import MasterSolution
from hvrp.routes.node import Node
from hvrp.routes.rows import Entering
from hvrp.runtime.arrays import Floats

FRACTIONAL = 1e-4


class BranchingDecision(Protocol):
    def children(self, node: Node) -> tuple[Node, Node]: ...


@dataclass(frozen=True)
class OnFleet:
    """At most so many vehicles of type k, or more."""

    k: int
    count: int

    def children(self, node: Node) -> tuple[Node, Node]:
        return (
            replace(node, rows=node.rows.with_fleet(self.k, 0, self.count)),
            replace(node, rows=node.rows.with_fleet(self.k, self.count + 1, math.inf)),
        )


@dataclass(frozen=True)
class OnEdge:
    """Two customers are not next to each other, or they are."""

    i: int
    j: int

    def children(self, node: Node) -> tuple[Node, Node]:
        arcs, pair = node.arcs.copy(), np.isin(np.arange(node.arcs.shape[1]), (self.i, self.j))
        arcs[:, [self.i, self.j], [self.j, self.i]] = False
        entered_once = Entering(pair, np.ones(len(arcs)), -math.inf, 1, is_cut=False)
        rows = node.rows.having([*node.rows.others, entered_once])
        return replace(node, arcs=arcs), replace(
            node, rows=rows, edges=(*node.edges, (self.i, self.j))
        )


@dataclass(frozen=True)
class OnType:
    """A customer is served by a type smaller than k, or by k or a larger one."""

    customer: int
    k: int

    def children(self, node: Node) -> tuple[Node, Node]:
        children = []
        for barred in (slice(self.k + 1), slice(self.k + 1, None)):
            arcs = node.arcs.copy()
            arcs[barred, self.customer] = arcs[barred, :, self.customer] = False
            children.append(replace(node, arcs=arcs))
        return children[0], children[1]


def on_fleet(solution: MasterSolution, margin: float) -> list[BranchingDecision]:
    """Return a decision for each fractional number of vehicles, the largest type first."""
    fractional = np.flatnonzero(abs(solution.fleet - solution.fleet.round()) > margin).tolist()
    return [OnFleet(k, math.floor(solution.fleet[k])) for k in fractional]


def on_edges(
    solution: MasterSolution, node: Node, lengths: Floats, count: int
) -> list[BranchingDecision]:
    """Return decisions on long edges that are about half used."""
    flow = np.zeros(lengths.shape)
    np.add.at(flow, solution.used.arcs, solution.amounts[:, None])
    flow = np.triu(flow + flow.T, 1)
    flow[0] = 0
    for edge in node.edges:
        flow[edge] = 0
    i, j = np.nonzero((flow > FRACTIONAL) & (abs(flow - 1) > FRACTIONAL))
    length = np.minimum(lengths[i, j], lengths[j, i])
    merit = (0.5 - abs(flow[i, j] - 0.5)) * np.sqrt(length + length.sum() / (len(i) or 1) + 1e-9)
    return [OnEdge(int(i[n]), int(j[n])) for n in np.argsort(-merit, kind="stable")[:count]]


def on_types(solution: MasterSolution, weights: Floats, count: int) -> list[BranchingDecision]:
    """Return decisions on heavy customers whom the larger types about half serve."""
    served = np.zeros((len(weights), len(solution.fleet)))
    np.add.at(
        served, (solution.used.paths, solution.used.types[:, None]), solution.amounts[:, None]
    )
    doubt = 0.5 - abs(served.cumsum(axis=1) - 0.5)
    doubt[0] = 0
    types, doubt = doubt.argmax(axis=1), doubt.max(axis=1)
    best = np.argsort(-doubt * np.sqrt(weights), kind="stable")[:count]
    return [OnType(int(c), int(types[c])) for c in best if doubt[c] > FRACTIONAL]

"""Rank-1 cuts with a limited memory, and the counters that follow them along a route.

A cut gives each of its customers a half, a third or two thirds. A route's coefficient is the number
of wholes that it collects, but it loses its fraction on any edge outside the cut's memory.

The counters of 64 cuts share two words: `low` says at least one part, and `high` two thirds.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.compiled import compiled, inner, lowest_bit

BITS = 64
HALF, THIRD, TWO_THIRDS = range(3)


@dataclass(frozen=True, eq=False)
class RankOne:
    """`edges` has rows (i, j, k): the cut remembers that edge in type k and the smaller ones."""

    customers: tuple[int, ...]
    numerators: tuple[int, ...]
    denominator: int
    edges: Ints

    lower = -np.inf
    is_cut = True

    @property
    def upper(self) -> float:
        return sum(self.numerators) // self.denominator

    @property
    def key(self) -> object:
        return self.customers, self.numerators, self.denominator


class Counters(NamedTuple):
    """Some cuts, for one type."""

    gains: Ints  # For each node, word and kind of part.
    kept: Ints  # For each edge and word.
    halves: Ints
    prices: Floats


class Tables:
    """Many cuts as arrays, from which the counters of any of them are quickly made."""

    def __init__(self, cuts: Sequence[RankOne], nodes: int) -> None:
        self._parts = np.zeros((nodes, 3, len(cuts)), dtype=bool)
        for place, cut in enumerate(cuts):
            kinds = np.array(cut.numerators) * (cut.denominator == 3)
            self._parts[list(cut.customers), kinds, place] = True
        self._edges = np.vstack([np.empty((0, 3), dtype=np.int64), *(cut.edges for cut in cuts)])
        self._owners = np.repeat(np.arange(len(cuts)), [len(cut.edges) for cut in cuts])

    def counters(self, chosen: Ints, prices: Floats, k: int | None) -> Counters:
        """Without a type, the cuts forget nothing."""
        nodes, words = len(self._parts), -(-len(chosen) // BITS)
        flags = np.zeros((nodes, 3, words * BITS), dtype=bool)
        flags[:, :, : len(chosen)] = self._parts[:, :, chosen]
        gains = np.packbits(flags, axis=2, bitorder="little").view("<i8").reshape(nodes, 3, words)
        kept = np.full((nodes, nodes, words), -(k is None), dtype=np.int64)
        if k is not None:
            slots = np.full(self._parts.shape[2], -1)
            slots[chosen] = np.arange(len(chosen))
            _remember(self._edges, slots[self._owners], k, kept)
        halves = np.bitwise_or.reduce(gains[:, HALF], axis=0)
        return Counters(np.ascontiguousarray(gains.transpose(0, 2, 1)), kept, halves, prices)


@compiled
def _remember(edges: Ints, slots: Ints, k: int, kept: Ints) -> None:
    for edge in range(len(edges)):
        if slots[edge] >= 0 and edges[edge, 2] <= k:
            i, j, word = edges[edge, 0], edges[edge, 1], slots[edge] // BITS
            kept[i, j, word] |= 1 << (slots[edge] % BITS)
            kept[j, i, word] = kept[i, j, word]


@inner
def has_bit(words: Ints, row: int, bit: int) -> bool:
    """Whether a bit is set in a row whose words hold `BITS` flags each."""
    return bool(words[row, bit // BITS] >> (bit % BITS) & 1)


@inner
def stepped(low: int, high: int, i: int, j: int, word: int, cuts: Counters) -> tuple[int, int, int]:
    """The counters after the step from i to j, and the cuts that completed a whole."""
    low, high = low & cuts.kept[j, i, word], high & cuts.kept[j, i, word]
    half, third = cuts.gains[j, word, HALF], cuts.gains[j, word, THIRD]
    two_thirds = cuts.gains[j, word, TWO_THIRDS]
    others = ~(third | two_thirds)
    return (
        ((low ^ half) & others) | (third & ~high) | (two_thirds & (~low | high)),
        (high & others) | (third & low & ~high) | (two_thirds & ~low),
        (low & (half | two_thirds)) | (high & third),
    )


@inner
def price_of(flags: int, word: int, prices: Floats) -> float:
    total = 0.0
    while flags:
        total += prices[word * BITS + lowest_bit(flags)]
        flags &= flags - 1
    return total


@compiled
def count_wholes(paths: Ints, chosen: Ints, cuts: Counters, places: Ints, out: Floats) -> None:
    """Add the chosen routes' coefficients to `out`, where the cuts have the columns `places`."""
    for route in chosen:
        for word in range(len(cuts.halves)):
            low, high, i = 0, 0, 0
            for stop in range(paths.shape[1]):
                j = paths[route, stop]
                if not j:
                    break
                low, high, wholes = stepped(low, high, i, j, word, cuts)
                while wholes:
                    out[route, places[word * BITS + lowest_bit(wholes)]] += 1
                    wholes &= wholes - 1
                i = j


@compiled
def reduced_costs(paths: Ints, costs: Floats, cuts: Counters, out: Floats) -> None:
    """The routes' arc costs, and the prices of their wholes."""
    for route in range(len(paths)):
        total, length, i = 0.0, 0, 0
        while paths[route, length]:
            j = paths[route, length]
            total, length, i = total + costs[i, j], length + 1, j
        total += costs[i, 0]
        for word in range(len(cuts.halves)):
            low, high, i = 0, 0, 0
            for stop in range(length):
                j = int(paths[route, stop])
                low, high, wholes = stepped(low, high, i, j, word, cuts)
                total, i = total + price_of(wholes, word, cuts.prices), j
        out[route] = total


def leftovers(paths: Ints, cuts: Counters) -> Counters:
    """The same cuts with routes in place of customers, for `stepped` from 0 to a route.

    A route gains the fraction that it has left beyond its wholes. Each whole that such fractions
    add up to is one that a solution falls short of the cut. The cuts must forget nothing.
    """
    gains = np.empty((len(paths), len(cuts.halves), 3), dtype=np.int64)
    _fill_leftovers(paths, cuts, gains)
    return cuts._replace(gains=gains, kept=np.full((len(paths), 1, len(cuts.halves)), -1))


@compiled
def _fill_leftovers(paths: Ints, cuts: Counters, gains: Ints) -> None:
    for route in range(len(paths)):
        for word in range(len(cuts.halves)):
            low, high, stop = 0, 0, 0
            while paths[route, stop]:
                low, high, _ = stepped(low, high, 0, int(paths[route, stop]), word, cuts)
                stop += 1
            gains[route, word, HALF] = low & cuts.halves[word]
            gains[route, word, THIRD] = low & ~high & ~cuts.halves[word]
            gains[route, word, TWO_THIRDS] = high

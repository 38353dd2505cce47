"""A point of an LP: values for all of a model's columns."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hvrp.model.sets import Graph
from hvrp.model.variables import LOADS, Model
from hvrp.runtime.arrays import Floats, Groups, Ints, distinct_rows
from hvrp.runtime.errors import InputError

MAX_SETS = 20_000_000
NOISE = 1e-9
# What each variable's subscripts are: nodes i and j, and a type k.
SUBSCRIPTS = {
    "a": "ik",
    "b": "ik",
    "x": "ij",
    "y": "ijk",
    "u": "i",
    "v": "ik",
    "f": "ij",
    "g": "ijk",
}


class Nonzeros(NamedTuple):
    """A sparse array: its shape, and the subscripts and values of the elements that are not 0."""

    shape: tuple[int, ...]
    subscripts: tuple[Ints, ...]
    values: Floats


class Values:
    """The paper's variables at a point, as arrays: `y[i, j, k]`, `a[i, k]`, `x[i, j]` and so on.

    Subscripts are the model's, and a variable that does not exist for them is 0.

    Attributes
    ----------
    nodes, types
        The instance's number of each of the model's nodes and types.
    named
        For a formulation of your own: its variables that are not 0, by their names.
    """

    def __init__(self, model: Model, values: Floats) -> None:
        self.nodes, self.types = model.problem.nodes, model.problem.types
        self._source: tuple[Model, Floats] | None = model, values
        self._letters = model.definition.variables
        self._nonzeros: dict[str, Nonzeros] = {}

    def __getattr__(self, letter: str) -> Floats:
        if letter not in SUBSCRIPTS or letter not in self._letters:
            raise AttributeError(f"the point has no {letter!r}", name=letter, obj=self)
        shape, subscripts, values = self.nonzeros(letter)
        array = np.zeros(shape)
        array[subscripts] = values
        if self._source:  # Cached for the searches, but not in a detached copy, which stays small.
            setattr(self, letter, array)
        return array

    @property
    def letters(self) -> list[str]:
        return [each for each in SUBSCRIPTS if each in self._letters]

    @cached_property
    def named(self) -> dict[str, float]:
        assert self._source
        model, values = self._source
        pairs = zip(model.own_names, values.tolist(), strict=False)
        return {name: value for name, value in pairs if abs(value) > NOISE}

    def nonzeros(self, letter: str) -> Nonzeros:
        if letter not in self._nonzeros:
            assert self._source
            model, values = self._source
            index = getattr(model, {"a": "NK", "b": "NK", "x": "A", "y": "AK", **LOADS}[letter])
            found = getattr(model, letter).value(values)
            kept = np.flatnonzero(abs(found) > NOISE)
            subscripts = tuple(key[kept] for key in index)
            self._nonzeros[letter] = Nonzeros(index.positions.shape, subscripts, found[kept])
        return self._nonzeros[letter]

    def entries(self) -> Iterator[tuple[str, dict[str, int], float]]:
        """Each variable that is not 0, with its subscripts in the instance's numbers."""
        for letter in self.letters:
            _, subscripts, values = self.nonzeros(letter)
            for *keys, value in zip(*subscripts, values.tolist(), strict=True):
                named = zip(SUBSCRIPTS[letter], keys, strict=True)
                yield (
                    letter,
                    {s: int((self.types if s == "k" else self.nodes)[n]) for s, n in named},
                    value,
                )
        yield from ((name, {}, value) for name, value in self.named.items())

    def detached(self) -> "Values":
        """Return a copy that holds no reference to the model, whose memory can then be freed."""
        assert self._source
        copy = Values(*self._source)
        _ = copy.named, [copy.nonzeros(letter) for letter in copy.letters]
        copy._source = None
        return copy


class Point(Values):
    """What a family's `separate` gets: the arrays of `Values`, and the `model` that they are of."""

    def __init__(self, model: Model, values: Floats) -> None:
        super().__init__(model, values)
        self.model, self.values = model, values
        self.graph = Graph(model, values)
        self._connected = {1: np.arange(1, model.n + 1)[:, None]}

    def connected_sets(self, size: int) -> Ints:
        """Return the sets of `size` customers that used arcs connect, one sorted set a line."""
        if size not in self._connected:
            smaller = self.connected_sets(size - 1)
            by_node, neighbours = self._neighbours
            place, edge = by_node.members(smaller.ravel())
            if len(place) > MAX_SETS:
                raise InputError(f"there are too many sets of {size}; try --method cuts")
            grown = np.sort(np.column_stack([smaller[place // (size - 1)], neighbours[edge]]))
            self._connected[size] = distinct_rows(grown[(np.diff(grown) > 0).all(axis=1)])
        return self._connected[size]

    @cached_property
    def _neighbours(self) -> tuple[Groups, Ints]:
        ends = np.column_stack([key[self.graph.arcs] for key in self.model.arcs.keys[:2]])
        ends = ends[ends[:, 0] > 0]
        edges = distinct_rows(np.vstack([ends, ends[:, ::-1]]))
        return Groups(edges[:, 0], self.model.n + 1), edges[:, 1]

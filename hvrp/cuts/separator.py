"""Finds violated rows of families beyond those that they list, ours and the user's alike."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from hvrp.cuts import greedy, set_search
from hvrp.cuts.searches import SEARCHES, polytope_of
from hvrp.model import catalogue
from hvrp.model.algebra import Rows
from hvrp.model.family import Family, allowed_members
from hvrp.model.formulation import Formulation
from hvrp.model.guards import checked_offer
from hvrp.model.point import Point
from hvrp.model.sets import Graph, Sets
from hvrp.model.variables import Model
from hvrp.runtime.arrays import Flags, Floats, Ints
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.progress import State

# In a tree, the other families cost more time than they save.
IN_TREE = (26, 29, 34, "rounded-capacity", "fleet-polytope")
MIN_VIOLATION = 1e-4
ROWS_PER_SEARCH = 15
LONGEST_ORDER = 5  # The most customers in a cycle or a path, since all their orders are tried.
# Separation ends when this many passes together have gained less than this share.
STALL_PASSES, STALL_GAIN = 15, 1e-5


def usual_cuts(formulation: Formulation, *, in_tree: bool) -> list[Family]:
    """Return the built-in families that have a search of their own and fit the formulation."""
    formulation.check_has_variables("take cuts")
    families = map(catalogue.family, IN_TREE if in_tree else SEARCHES)
    return [each for each in families if formulation.number in each.formulations]


class Search:
    """The search for one family, with one value of its `each`."""

    def __init__(self, graph: Graph, family: Family, parameter: tuple[int, ...]) -> None:
        self.family, self._graph, self.parameter = family, graph, parameter
        self.is_ours = catalogue.is_papers(family)
        ours = SEARCHES.get(family.number or family.name) if self.is_ours else None
        self.separate = family.separate or ours
        m = graph.model
        self._members = np.isin(np.arange(m.n + 1), allowed_members(family, m, parameter))
        # A user's function need not work on sets that are smaller than it lists.
        self._least = 1 if self.is_ours or family.separate else min(family.sizes or [1])
        self._most = LONGEST_ORDER if family.along else m.n

    def violated(self, point: Point, deadline: Deadline, *, thorough: bool) -> list[Rows]:
        """Return violated rows. The slow greedy search runs only if `thorough`."""
        if self.separate:
            sets, offered = self.offers(point)
            worst = (rows.take(_worst(rows.violations(point.values))) for rows in offered)
            return [*filter(len, worst), *self._best(point, sets)]
        found = self._best(point, greedy.likely_sets(point))
        if found or not thorough:
            return found

        def violations(sets: Flags) -> Floats:
            deadline.check()
            return self._violations(point, sets)

        return self._best(point, greedy.grown_and_shrunk(point, self._members, violations))

    def offers(self, point: Point) -> tuple[Flags, list[Rows]]:
        """The sets and the rows that `separate` returns."""
        assert self.separate
        returned = self.separate(point, *self.parameter)
        if self.is_ours and isinstance(returned, np.ndarray):
            return returned, []
        offers = checked_offer(returned, point.model)
        listed = [each for each in offers if not isinstance(each, Rows)]
        sets = np.zeros((len(listed), point.model.n + 1), dtype=bool)
        for flags, members in zip(sets, listed, strict=True):
            flags[list(members)] = True
        return sets, [each for each in offers if isinstance(each, Rows)]

    def usable(self, sets: Flags) -> Flags:
        """Return the distinct sets of an allowed size, once cut down to the allowed customers."""
        sets = set_search.distinct(sets & self._members)
        return sets[(self._least <= sets.sum(axis=1)) & (sets.sum(axis=1) <= self._most)]

    def _best(self, point: Point, sets: Flags) -> list[Rows]:
        sets = self.usable(sets)
        violations, size = self._violations(point, sets), sets.sum(axis=1)
        # Of two equally violated sets, the one with the shorter row is preferred.
        best = _worst(violations, np.sqrt(np.minimum(size, point.model.n + 1 - size)))
        batches = [rows for _, rows in self._rows(self._graph, sets[best])]
        if self.family.along:
            return [rows.take(_worst(rows.violations(point.values))) for rows in batches]
        return batches

    def _violations(self, point: Point, sets: Flags) -> Floats:
        """Return the violation of each set's worst row, or -inf if its size is not allowed."""
        found, size = np.full(len(sets), -np.inf), sets.sum(axis=1)
        tried = np.flatnonzero((self._least <= size) & (size <= self._most))
        for places, rows in self._rows(point.graph, sets[tried]):
            by_set = rows.violations(point.values).reshape(len(places), -1)
            found[tried[places]] = by_set.max(axis=1)
        return found

    def _rows(self, graph: Graph, sets: Flags) -> Iterator[tuple[Ints, Rows]]:
        """The rows of some sets, in batches, with the places of those sets."""
        rows_of = partial(self.family.rows_of, graph.model)
        if self.is_ours and not self.family.along and len(sets):
            yield np.arange(len(sets)), rows_of(Sets.from_flags(graph, sets), *self.parameter)
            return
        # A user's function may count on all the sets of a batch having one size.
        sizes = sets.sum(axis=1)
        for size in np.unique(sizes):
            places = np.flatnonzero(sizes == size)
            table = self.family.in_each_order(np.nonzero(sets[places])[1].reshape(-1, size))
            yield places, rows_of(Sets.from_table(graph, table), *self.parameter)


def searches_of(model: Model, families: Iterable[Family]) -> list[Search]:
    graph = Graph(model)
    return [Search(graph, each, value) for each in families for value in each.parameters(model)]


def _worst(violations: Floats, lengths: Floats | float = 1.0) -> Ints:
    """Return the positions of the few largest violations per length, without negligible ones."""
    best = np.argsort(-violations / lengths, kind="stable")[:ROWS_PER_SEARCH]
    return best[violations[best] > MIN_VIOLATION]


class Separator:
    """Gives the solve loop violated rows, until it finds none or they no longer help."""

    def __init__(
        self, model: Model, families: Sequence[Family], deadline: Deadline, state: State
    ) -> None:
        self._model, self._deadline, self._state = model, deadline, state
        self._costs: list[float] = []
        chosen = {each.name: each for each in families}
        fleet = catalogue.FLEET_POLYTOPE.name
        if fleet in chosen and not chosen[fleet].source and not polytope_of(model.problem):
            state.notes.append(f"{fleet} was left out: there are too many fleets to list")
            del chosen[fleet]
        self.searches = searches_of(model, chosen.values())
        state.notes.append(f"separated: {' '.join(map(short_name, chosen.values())) or 'nothing'}")

    def __call__(self, point: Point) -> list[Rows]:
        self._costs.append(cost := float(self._model.costs @ point.values) + self._model.constant)
        if (
            len(self._costs) > STALL_PASSES
            and cost - self._costs[-STALL_PASSES - 1] <= STALL_GAIN * cost
        ):
            return []
        found = []
        for search in self.searches:
            self._deadline.check()
            for rows in search.violated(point, self._deadline, thorough=True):
                self._state.cuts[short_name(search.family)] += len(rows)
                found.append(rows)
        return found


def short_name(family: Family) -> str:
    return family.label.partition(":")[0]

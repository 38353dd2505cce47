"""Tries what separation will add: rows of larger sets, and all that `separate` returns."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from hvrp.cuts.separator import LONGEST_ORDER, Search, searches_of
from hvrp.lp.highs import Highs
from hvrp.lp.loop import solve_relaxation
from hvrp.model.algebra import Rows
from hvrp.model.catalogue import added_families, with_constraints
from hvrp.model.family import Family
from hvrp.model.point import Point
from hvrp.model.sets import Graph
from hvrp.runtime.deadline import Deadline, Stopped
from hvrp.runtime.progress import State
from hvrp.workbench.instances import Case
from hvrp.workbench.table import Batch, Table, batch_of

POINTS_PER_CASE = 4

TableOf = Callable[[Case], Table]


def on_larger_sets(family: Family, most: int) -> Family:
    """The family with the sizes up to `most` that a search meets, and that it does not list."""
    listed = family.sizes or ()
    sizes = range(min(listed, default=1), 1 + (LONGEST_ORDER if family.along else most))
    return replace(family, sizes=[size for size in sizes if size not in listed])


class Offers:
    """The rows that a family's search gives at some points of the LP of a stage."""

    def __init__(self, family: Family, formulation: int, stage: str) -> None:
        self._family, self._formulation = family, formulation
        self._stated = with_constraints(formulation, added_families(formulation, stage))
        self.was_violated = False

    def __call__(self, case: Case) -> Table:
        model, deadline = case.model(self._formulation), Deadline()
        searches, batches, points = searches_of(model, [self._family]), list[Batch](), [0]

        def separator(point: Point) -> list[Rows]:
            offered = [batch for each in searches for batch in _batches(each, point)]
            batches.extend(offered)
            points[0] += 1
            broken = [
                b.rows for b in offered if b.rows.violations(point.values).max(initial=0) > 1e-4
            ]
            self.was_violated |= bool(broken)
            return broken if points[0] < POINTS_PER_CASE else []

        with suppress(Stopped):
            solve_relaxation(
                model, self._stated, Highs(deadline), deadline, State(), separator=separator
            )
        return Table(case, model, batches)


def _batches(search: Search, point: Point) -> Iterator[Batch]:
    sets, offered = search.offers(point)
    yield from (Batch(rows, search.parameter) for rows in offered)
    sets, family = search.usable(sets), search.family
    for size in np.unique(sets.sum(axis=1)):
        table = np.nonzero(sets[sets.sum(axis=1) == size])[1].reshape(-1, size)
        yield batch_of(family, Graph(point.model), search.parameter, family.in_each_order(table))

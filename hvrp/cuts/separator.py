"""Separates the paper's families for sets of any size, and two families that it only points to."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from hvrp.cuts import set_search
from hvrp.cuts.fleet_polytope import FleetPolytope, minimal_fleets
from hvrp.model import catalogue
from hvrp.model.algebra import Numbers, Rows
from hvrp.model.family import Family
from hvrp.model.formulation import Formulation
from hvrp.model.inequalities import divisors
from hvrp.model.pools import Point
from hvrp.model.sets import Graph, Sets
from hvrp.model.variables import Model
from hvrp.runtime.arrays import Flags, Floats, ceil_div
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import InputError, unknown_name
from hvrp.runtime.progress import State

FLEET_POLYTOPE = "fleet-polytope"
MIN_VIOLATION = 1e-4
ROWS_PER_SEARCH = 15
# Separation ends when this many passes together have gained less than this share.
STALL_PASSES, STALL_GAIN = 15, 1e-5


def rounded_capacity(m: Model, S: Sets, Q: int) -> Rows:
    """Σ_k ⌈Q[k] / Q⌉ Y^k(N_0 - S : S) >= ⌈q(S) / Q⌉: (32) rounded, as (24) rounds (23)."""
    return S.entering.total(ceil_div(m.Q[S.entering.k], Q)) >= ceil_div(S.demand, Q)


ROUNDED_CAPACITY = Family(
    "rounded-capacity", rounded_capacity, catalogue.IN_Y, sizes=(), each=lambda m: divisors(m.Q)
)


class Flows:
    """The arcs that a point uses, with a way to find promising sets for each family."""

    def __init__(self, point: Point) -> None:
        self.model = model = point.model
        self.i, self.j, self.k = (key[point.graph.arcs] for key in model.arcs)
        self.amount = model.travel.take(point.graph.arcs).value(point.values)

    def matrix(self, factor: Numbers = 1.0) -> Floats:
        weights = np.zeros((self.model.n + 1, self.model.n + 1))
        np.add.at(weights, (self.i, self.j), factor * self.amount)
        return weights

    @cached_property
    def knit(self) -> Flags:
        return set_search.closely_knit(self.matrix(), self.model.q, 2 * self.model.Q1)

    @cached_property
    def _short(self) -> Flags:
        return set_search.short_of_vehicles(self.matrix(), self.model.q, self.model.Q1)

    def for_subtour(self) -> Flags:
        return np.vstack([self._short, self.knit])

    def for_subtour_by_type(self, k: int) -> Flags:
        m, weights = self.model, self.matrix(self.k == k)
        # What other types serve of a customer is slack in (28), like an arc from the depot.
        weights[0, 1:] += 1 - weights.sum(axis=0)[1:]
        found = set_search.short_of_vehicles(weights, m.q, int(m.Q[k]))
        return np.vstack([found, self.knit]) & (m.q <= m.Q[k])

    def for_multistar(self, k: int | None = None) -> Flags:
        """The exact optimum of (30), (32) or (33), which (34), (35) or (36) dominates, and more."""
        m, counts = self.model, 1.0 if k is None else self.k == k
        room = self.matrix(counts * (m.Q[self.k] - m.q[self.i] - m.q[self.j]))
        successors = self.matrix(counts * m.q[self.j]).sum(axis=1)
        return np.vstack([set_search.most_profitable(room, successors), self.knit])

    def for_rounded_capacity(self, Q: int) -> Flags:
        weights = self.matrix(ceil_div(self.model.Q[self.k], Q).astype(float))
        return set_search.short_of_vehicles(weights, self.model.q, Q)


SEARCHES: dict[Family, Callable[..., Flags]] = {
    catalogue.family(26): Flows.for_subtour,
    catalogue.family(27): Flows.for_subtour,
    catalogue.family(28): Flows.for_subtour_by_type,
    catalogue.family(29): Flows.for_subtour,
    catalogue.family(34): Flows.for_multistar,
    catalogue.family(35): Flows.for_multistar,
    catalogue.family(36): Flows.for_multistar,
    ROUNDED_CAPACITY: Flows.for_rounded_capacity,
}


def choose_cuts(
    formulation: Formulation, names: Iterable[str | int] | None
) -> tuple[list[Family], bool]:
    """The families over sets to separate, and whether to separate Φ."""
    if names is None:
        formulation.check_has_variables("take cuts")
        return [family for family in SEARCHES if formulation.number in family.formulations], True
    wanted = [
        str(name).lower().strip("() ") for name in ([names] if isinstance(names, str) else names)
    ]
    known = {
        key: family
        for family in SEARCHES
        for key in (str(family.number or family.name), family.name)
    }
    families = []
    for name in wanted:
        if name in known:
            known[name].check_fits(formulation)
            families.append(known[name])
        elif name != FLEET_POLYTOPE:
            raise unknown_name(
                "cut", name, [*(family.title for family in SEARCHES), FLEET_POLYTOPE]
            )
    if not wanted:
        raise InputError("name at least one family to separate")
    return list(dict.fromkeys(families)), FLEET_POLYTOPE in wanted


class Separator:
    """Gives the solve loop violated rows, until it finds none or they no longer help."""

    def __init__(
        self, model: Model, names: Iterable[str | int] | None, deadline: Deadline, state: State
    ) -> None:
        self._families, wants_polytope = choose_cuts(model.definition, names)
        self._model, self._graph, self._deadline = model, Graph(model), deadline
        self._costs: list[float] = []
        labels = [str(family.number or family.name) for family in self._families]
        fleets = minimal_fleets(model.problem) if wants_polytope else None
        self._polytope = None if fleets is None else FleetPolytope(fleets, deadline)
        if self._polytope:
            labels.append(FLEET_POLYTOPE)
        elif wants_polytope:
            state.notes.append(f"{FLEET_POLYTOPE} was left out: there are too many fleets to list")
        state.notes.append(f"separated: {' '.join(labels) or 'nothing'}")

    def __call__(self, point: Point) -> list[Rows]:
        self._costs.append(cost := float(self._model.costs @ point.values))
        if (
            len(self._costs) > STALL_PASSES
            and cost - self._costs[-STALL_PASSES - 1] <= STALL_GAIN * cost
        ):
            return []
        found = list(self._over_sets(point))
        trips = self._model.trips
        if self._polytope and (facet := self._polytope.violated_facet(trips.value(point.values))):
            found.append((facet.weights * trips).sum() >= facet.least)
        return found

    def _over_sets(self, point: Point) -> Iterator[Rows]:
        model, flows = self._model, Flows(point)
        for family in self._families:
            for parameter in family.parameters(model):
                self._deadline.check()
                sets = set_search.distinct(SEARCHES[family](flows, *parameter))
                if not len(sets):
                    continue
                tried = family.rows(model, Sets.from_flags(point.graph, sets), *parameter)
                violations = tried.violations(point.values)
                # Of two equally violated sets, the one with the shorter row is the better buy.
                size = sets.sum(axis=1)
                merit = violations / np.sqrt(np.minimum(size, model.n + 1 - size))
                best = np.argsort(-merit, kind="stable")[:ROWS_PER_SEARCH]
                best = best[violations[best] > MIN_VIOLATION]
                if len(best):
                    yield family.rows(model, Sets.from_flags(self._graph, sets[best]), *parameter)

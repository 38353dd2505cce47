"""Named sets of rows, and the small instances on which their LPs are solved."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from hvrp.model import catalogue
from hvrp.model.family import Family
from hvrp.workbench.implication import Relaxation
from hvrp.workbench.instances import Case, random_cases, standard_cases
from hvrp.workbench.table import Table

# How many instances of each number of customers.
CASES = {2: 4, 3: 12, 4: 12, 5: 8}
EVERY_SIZE = range(1, max(CASES) + 1)
DEGREE_ROWS = (2, 3, 4, 10, 14, 15, 16)

# A family, or the number or name of one of the paper's.
Name = int | str | Family


class System(NamedTuple):
    """Rows in the variables of a formulation."""

    name: str
    formulation: int
    families: Sequence[Family]

    def table(self, case: Case) -> Table:
        return Table.of(self.families, case, self.formulation)

    def least(self, case: Case, *, integer: bool = False) -> float:
        """Return the least cost on a case, or infinity if the rows leave no point."""
        table = self.table(case)
        return (
            Relaxation(table, integer=integer).minimum(table.model.costs) + case.problem.lone_cost
        )


def family(name: Name) -> Family:
    """A constraint or a family of the paper, for sets of every size."""
    if isinstance(name, Family):
        return name
    constraints = {each.number: each for each in catalogue.CONSTRAINTS}
    found = constraints[name] if name in constraints else catalogue.family(name)
    return found.with_sizes(EVERY_SIZE) if found.sizes else found


def title(*families: Family) -> str:
    return " with ".join(
        each.name if each.number is None else f"({each.number})" for each in families
    )


def stated(formulation: int, *added: Name) -> System:
    """Return a formulation's rows with those `added`. A lifting replaces its constraint."""
    families = list(map(family, added))
    name = f"HVRP{formulation}" + f" with {title(*families)}" * bool(added)
    return System(name, formulation, catalogue.with_constraints(formulation, families))


def without_loads(formulation: int, *added: Name) -> System:
    """The formulation's equations on arcs and types, and nothing else but `added`."""
    families = list(map(family, added))
    kept = [each for each in stated(formulation).families if each.number in DEGREE_ROWS]
    return System(title(*families), formulation, [*kept, *families])


def on_set(whole: Family, customers: Sequence[int]) -> Family:
    """The family's rows for this one set."""
    if whole.sizes is None:
        return whole
    allowed = whole.members or (lambda m, *_: m.N.keys[0])
    return replace(
        whole,
        sizes=[len(customers)],
        members=lambda m, *k: np.intersect1d(allowed(m, *k), customers),
    )


@cache
def many_cases() -> tuple[Case, ...]:
    """Return `cases`, whose counterexamples are the plainest, then those of `hvrp validate`."""
    return (*cases(), *standard_cases())


@cache
def cases() -> tuple[Case, ...]:
    """Return seeded instances, smallest first, with one unit cost and no limit on the fleet."""

    def is_plain(case: Case) -> bool:
        problem = case.problem
        is_free = problem.has_one_unit_cost and not problem.limited.any()
        return is_free and problem.capacities[0] <= 100 and not problem.lone_routes

    found = (islice(filter(is_plain, random_cases(n)), count) for n, count in CASES.items())
    return tuple(sorted(chain(*found), key=lambda case: (case.n, case.problem.demands.sum())))

"""A named family of rows."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache
from inspect import Parameter, signature
from itertools import permutations
from typing import Any, Literal, Self

import numpy as np

from hvrp.model.algebra import Rows
from hvrp.model.formulation import FORMULATIONS, Formulation, Key, Source, find_formulation, titles
from hvrp.model.point import Point
from hvrp.model.sets import Graph, Sets
from hvrp.model.variables import Model, example_problem, missing_variable
from hvrp.runtime.arrays import Ints
from hvrp.runtime.errors import InputError, unknown_name

LONGEST_ORDER = 8


@dataclass(frozen=True)
class Family:
    """A family of constraints or valid inequalities.

    Parameters
    ----------
    name
        Names the family in results, and its rows in exported models.
    rows
        `rows(m)` returns the rows. With `sizes` it is `rows(m, S)` and returns one row a set.
        With `each` it takes one more argument. It may be None if `separate` returns rows.
    formulations
        Those of the paper that can take the family. A user's formulation takes it if it has the
        variables that the family uses. A list of names alone limits it to those formulations.
    sizes
        For a family over sets of customers: the sizes of the sets.
    on_demand
        Whether the fast path adds only violated rows. Families over sets always work that way.
    each
        Gives the values of the last argument of `rows`, such as the vehicle types.
    members
        `members(m, value)` gives the customers that sets may hold. The default is all.
    splits
        A promise that a set's row holds whenever the set falls into parts that no used arc joins,
        and the parts' rows hold. It spares the fast path from trying every set.
    along
        "cycles" or "paths": each set gets a row for every such order of its members, in which
        `S.member` then lists them.
    separate
        `separate(point)` gets a `Point`, and with `each` that value too. It returns what to try:
        sets of customers, or `Rows`, or a list of either. Only what is violated is added.
    any_size
        Whether to search for violated rows beyond those listed: with `separate`, or else with our
        greedy search over sets. It is true of a family that lists none.
    number, replaces
        The equation number in the paper, and that of the constraint which this family lifts.
    source
        Set for a family that was read from a file.
    """

    name: str
    rows: Callable[..., Rows] | None
    formulations: Sequence[Key] = FORMULATIONS
    _: KW_ONLY
    sizes: Sequence[int] | None = None
    on_demand: bool = False
    each: Callable[[Model], Iterable[int]] | None = None
    members: Callable[[Model, int], Ints] | None = None
    splits: bool = False
    along: Literal["cycles", "paths"] | None = None
    separate: Callable[..., Any] | None = None
    any_size: bool = False
    number: int | None = None
    replaces: int | None = None
    source: Source | None = None

    def __post_init__(self) -> None:
        if self.sizes is None and self.separate and _arity(self.rows) > 1 + bool(self.each):
            object.__setattr__(self, "sizes", ())
        if self.rows is None or (isinstance(self.sizes, list | tuple) and not self.sizes):
            object.__setattr__(self, "any_size", True)

    @property
    def title(self) -> str:
        return self.name if self.number is None else f"({self.number}) {self.name}"

    @property
    def label(self) -> str:
        """The family as `--family` spells it."""
        sizes = "" if self.sizes is None else ":" + ",".join(map(str, self.sizes))
        sizes = ":any" if self.any_size else sizes
        return f"{self.name if self.source else self.number or self.name}{sizes}"

    def with_sizes(self, sizes: Iterable[int]) -> Self:
        sizes = tuple(sorted(set(sizes)))
        if self.sizes is None:
            raise InputError(f"family {self.title} is not over sets, so it takes no sizes")
        if not sizes or sizes[0] < 1:
            raise InputError(f"the set sizes of family {self.title} must be at least 1")
        return replace(self, sizes=sizes, any_size=False)

    def for_any_size(self) -> Self:
        if self.sizes is None and self.rows and not self.separate:
            raise InputError(f"family {self.title} is not over sets, and has no separate function")
        return replace(self, any_size=True)

    def rows_of(self, model: Model, *arguments: Any) -> Rows:
        """Calls `rows`, and checks what it returns."""
        if self.rows is None:
            raise InputError(f"family {self.title} has no rows for sets, so it must separate rows")
        rows = self.rows(model, *arguments)
        if not isinstance(rows, Rows):
            raise InputError(f"family {self.title} must return a comparison of expressions")
        if self.sizes is not None and len(rows) != len(arguments[0]):
            raise InputError(f"family {self.title} must return one row for each set")
        return rows

    def rows_per_set(self, size: int) -> int:
        return 1 if self.along is None else len(_orders(self.along, size))

    def in_each_order(self, sets: Ints) -> Ints:
        """Repeat each line of `sets` in every order that `along` asks for, so one for each row."""
        if self.along is None:
            return sets
        return sets[:, _orders(self.along, sets.shape[1])].reshape(-1, sets.shape[1])

    def parameters(self, model: Model) -> list[tuple[int, ...]]:
        """Return the last arguments of each call of `rows`: one value of `each`, or none."""
        return [()] if self.each is None else [(value,) for value in self.each(model)]

    def fits(self, formulation: Formulation) -> bool:
        if formulation.is_papers:
            return formulation.key in self.formulations
        # A family for arcs with a type would misread arcs without one.
        numbers = FORMULATIONS if "y" in formulation.variables else (1, 2)
        is_meant = not {formulation.key, *numbers}.isdisjoint(self.formulations)
        return bool(formulation.variables) and is_meant and not self._lacks_variable(formulation)

    def check_fits(self, formulation: Key | Formulation) -> None:
        formulation = find_formulation(formulation)
        formulation.check_has_variables(f"take family {self.title}")
        if not self.fits(formulation):
            able = titles(self.formulations)
            raise InputError(f"{formulation.title} cannot take family {self.title}; {able} can")

    def _lacks_variable(self, formulation: Formulation) -> bool:
        """Whether the family, tried on a tiny instance, uses a variable the formulation lacks."""
        size = min(max(self.sizes or [3]), 50)
        model = Model(example_problem(size + 1), formulation)
        sets = (
            [] if self.sizes is None else [Sets.from_table(Graph(model), model.N.keys[0][None, 1:])]
        )
        try:
            for parameter in self.parameters(model):
                if self.rows:
                    self.rows(model, *sets, *parameter)
                if self.separate:
                    self.separate(Point(model, np.full(model.column_count, 0.5)), *parameter)
        except Exception as error:  # Any other fault is left for the real call to report.
            return bool(missing_variable(error.__cause__ or error))
        return False


def allowed_members(family: Family, model: Model, parameter: tuple[int, ...]) -> Ints:
    """Return the customers that the family's sets may hold."""
    return family.members(model, *parameter) if family.members else model.N.keys[0]


def _arity(function: object) -> int:
    """How many arguments a function needs."""
    parameters = signature(function).parameters.values() if callable(function) else ()
    return sum(each.default is Parameter.empty for each in parameters)


@cache
def _orders(along: str, size: int) -> Ints:
    """Return the orders in which a cycle or a path can visit `size` members, one in each line."""
    if along not in ("cycles", "paths"):
        raise unknown_name("value of along", along, ("cycles", "paths"))
    if size > LONGEST_ORDER:
        raise InputError(f"there are too many {along} of {size}; the limit is {LONGEST_ORDER}")
    # A cycle is the same from wherever it starts.
    return np.array([each for each in permutations(range(size)) if along == "paths" or not each[0]])

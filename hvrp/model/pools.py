"""A family's rows on one model: all of them, or only those that a point violates."""

import math
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, combinations, islice

import numpy as np

from hvrp.model.algebra import Rows
from hvrp.model.family import Family, allowed_members
from hvrp.model.point import MAX_SETS, Point
from hvrp.model.sets import Graph, Sets
from hvrp.model.variables import Model
from hvrp.runtime.arrays import Floats, Ints, distinct_rows
from hvrp.runtime.errors import InputError

TOLERANCE = 1e-7
MAX_LISTED_ROWS = 3_000_000
MAX_LISTED_ENTRIES = 40_000_000


class Pool:
    """The rows of a family for one value of its parameter."""

    def __init__(self, model: Model, family: Family, parameter: tuple[int, ...]) -> None:
        self.model, self.family, self.parameter = model, family, parameter
        self.on_demand = family.on_demand or family.sizes is not None
        self._given: set[Hashable] = set()

    def __len__(self) -> int:
        raise NotImplementedError

    def everything(self) -> Iterator[tuple[Rows, Iterable[str]]]:
        """Yield all rows in batches, each batch with the names of its rows."""
        raise NotImplementedError

    def violated(self, point: Point, limit: int, *, thorough: bool) -> Rows | None:
        """Return the most violated rows not yet given. Unless `thorough`, some may be missed."""
        raise NotImplementedError

    def worst_violation(self, point: Point) -> float:
        """The largest relative violation among all rows."""
        raise NotImplementedError

    def forget(self) -> None:
        """Let rows be given a second time, since in a tree the solver drops idle ones."""
        self._given.clear()

    def _build(self, *sets: Sets) -> Rows:
        return self.family.rows_of(self.model, *sets, *self.parameter)

    def _names(self, subscripts: Iterable[Sequence[int]]) -> Iterator[str]:
        number = f"eq{self.family.number}" if self.family.number else "row"
        prefix = re.sub(r"[^A-Za-z0-9]", "_", f"{number}_{self.family.name}")
        return ("_".join(map(str, (prefix, *each, *self.parameter))) for each in subscripts)

    def _choose(self, violations: Floats, keys: Ints, limit: int) -> Ints:
        """Return the positions of the worst rows, but none twice, or noise could loop forever."""
        violated = np.flatnonzero(violations > TOLERANCE)
        chosen: list[int] = []
        for position in violated[np.argsort(-violations[violated], kind="stable")]:
            key = keys[position].tobytes()
            if key not in self._given:
                self._given.add(key)
                chosen.append(position)
                if len(chosen) == limit:
                    break
        return np.array(chosen, dtype=np.int64)


class PlainPool(Pool):
    """A family that is short enough to evaluate whole."""

    @cached_property
    def rows(self) -> Rows:
        return self._build()

    def __len__(self) -> int:
        return len(self.rows)

    def everything(self) -> Iterator[tuple[Rows, Iterable[str]]]:
        yield self.rows, self._names(self._subscripts())

    def violated(self, point: Point, limit: int, *, thorough: bool) -> Rows | None:
        chosen = self._choose(self.rows.violations(point.values), np.arange(len(self)), limit)
        return self.rows.take(chosen) if len(chosen) else None

    def worst_violation(self, point: Point) -> float:
        return float(self.rows.violations(point.values).max(initial=0))

    def _subscripts(self) -> Iterator[Sequence[int]]:
        keys = self.rows.subscripts or self.rows.body.index or (np.arange(len(self)),)
        yield from zip(*(key.tolist() for key in keys), strict=True)


class SetPool(Pool):
    """A family over all sets, cycles or paths of one size."""

    def __init__(self, graph: Graph, family: Family, parameter: tuple[int, ...], size: int) -> None:
        super().__init__(graph.model, family, parameter)
        self.graph, self.size = graph, size
        self._per_set = family.rows_per_set(size)
        self.customers = allowed_members(family, self.model, parameter)

    def __len__(self) -> int:
        return min(math.comb(len(self.customers), self.size) * self._per_set, 2**62)

    def everything(self) -> Iterator[tuple[Rows, Iterable[str]]]:
        for table in map(self.family.in_each_order, self._supersets([[]])):
            yield self._build(Sets.from_table(self.graph, table)), self._names(table.tolist())

    def violated(self, point: Point, limit: int, *, thorough: bool) -> Rows | None:
        table, violations = self._violated_sets(point, self._candidates(point, thorough))
        chosen = self._choose(violations, table, limit)
        return self._build(Sets.from_table(self.graph, table[chosen])) if len(chosen) else None

    def worst_violation(self, point: Point) -> float:
        _, violations = self._violated_sets(point, self._candidates(point, thorough=True))
        return float(violations.max(initial=0))

    def entry_estimate(self) -> int:
        """About how many coefficients all the rows have."""
        first = self._build(Sets.from_table(self.graph, self.customers[None, : self.size]))
        return len(self) * sum(len(piece.row) for piece in first.entries())

    def _candidates(self, point: Point, thorough: bool) -> Iterator[Ints]:
        if not len(self):
            return
        yield from self._connected(point, self.size)
        if thorough and not self.family.splits:
            yield from self._supersets([[]])
        elif thorough:
            # A violated set that is not connected has a connected part that is violated too.
            for size in range(1, self.size):
                parts, _ = self._violated_sets(point, self._connected(point, size))
                yield from self._supersets(_as_sets(parts) if self.family.along else parts.tolist())

    @property
    def _batch(self) -> int:
        return max(1, 2_000_000 // (self.model.n + 100) // self._per_set)

    def _connected(self, point: Point, size: int) -> Iterator[Ints]:
        table = point.connected_sets(size)
        if self.family.members is not None:
            table = table[np.isin(table, self.customers).all(axis=1)]
        for start in range(0, len(table), self._batch):
            yield table[start : start + self._batch]

    def _supersets(self, parts: list[list[int]]) -> Iterator[Ints]:
        """Yield, in batches, the sets of this pool's size that contain each of `parts`."""
        for part in parts:
            others = [each for each in self.customers.tolist() if each not in part]
            missing = self.size - len(part)
            if math.comb(len(others), missing) * self._per_set > MAX_SETS:
                raise InputError(
                    f"family {self.family.title} has more than {MAX_SETS:,} sets of {self.size} "
                    "to try; choose smaller sizes, or a search with --method cuts"
                )
            rests = combinations(others, missing)
            while batch := list(islice(rests, self._batch)):
                table = np.fromiter(chain.from_iterable(batch), dtype=np.int64).reshape(-1, missing)
                yield np.sort(np.hstack([table, np.tile(np.array(part, int), (len(table), 1))]))

    def _violated_sets(self, point: Point, tables: Iterable[Ints]) -> tuple[Ints, Floats]:
        found, amounts = [], []
        for table in map(self.family.in_each_order, tables):
            violations = self._build(Sets.from_table(point.graph, table)).violations(point.values)
            found.append(table[violations > TOLERANCE])
            amounts.append(violations[violations > TOLERANCE])
        if not found:
            return np.empty((0, self.size), dtype=np.int64), np.empty(0)
        return np.vstack(found), np.concatenate(amounts)


def _as_sets(orders: Ints) -> list[list[int]]:
    return distinct_rows(np.sort(orders)).tolist() if len(orders) else []


def pools_of(model: Model, families: Iterable[Family]) -> list[Pool]:
    """Return the pools of a user's formulation's own rows, and then those of the families."""
    graph = Graph(model)
    pools: list[Pool] = []
    own = (Family(model.definition.name, lambda _, r=rows: r) for rows in model.own_rows)
    for family in (*own, *families):
        for parameter in family.parameters(model):
            if family.sizes is not None:
                pools.extend(SetPool(graph, family, parameter, size) for size in family.sizes)
            elif family.rows is not None:
                pools.append(PlainPool(model, family, parameter))
    return pools


def check_can_list(pools: Sequence[Pool]) -> None:
    """Refuse a model that is too large to write out whole."""
    rows = sum(map(len, pools))
    if rows > MAX_LISTED_ROWS:
        size = f"{rows:,} rows, more than the limit of {MAX_LISTED_ROWS:,}"
    elif (
        sum(p.entry_estimate() for p in pools if isinstance(p, SetPool) and len(p))
        > MAX_LISTED_ENTRIES
    ):
        size = f"more coefficients than the limit of {MAX_LISTED_ENTRIES:,}"
    else:
        return
    raise InputError(f"the whole model has {size}; choose an earlier stage, or the fast path")

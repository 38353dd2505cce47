"""Turns the duals of an LP into multipliers for the paper's rows: see docs/audit.md."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hvrp.lp.restricted import EPSILON, Duals, cheapest_entering_arcs
from hvrp.model import catalogue
from hvrp.model.algebra import Rows
from hvrp.model.family import Family
from hvrp.model.variables import FLOW_LIMITS, Model
from hvrp.runtime.arrays import Floats, Ints
from hvrp.runtime.errors import InputError

COUNT = 0  # Stands for the equation number of the rows that limit the fleet.
# Multipliers with this many digits, and their differences, can be written exactly.
DIGITS = 14


class Multipliers(NamedTuple):
    """The multipliers of some rows. `names` has their equation numbers, then their subscripts."""

    names: tuple[Ints, ...]
    values: Floats


def named(families: Sequence[Family]) -> list[Family]:
    """Return the families with each row's name in a certificate as that row's subscripts."""
    papers = {(each.number, each.rows) for each in (*catalogue.CONSTRAINTS, *catalogue.FAMILIES)}
    for family in families:
        if (family.number, family.rows) not in papers or family.any_size:
            raise InputError(
                f"family {family.title} gets no certificate: the checker builds each row itself, "
                "and knows only the paper's (2) to (51), on sets of listed sizes"
            )
    return list(map(_named, families))


def _named(family: Family) -> Family:
    def rows(m: Model, *arguments: Any) -> Rows:
        built = family.rows_of(m, *arguments)
        equation = np.broadcast_to(family.number or COUNT, len(built))
        if family.sizes is None:
            return built.over(equation, *(built.subscripts or built.body.index or ()))
        sets, *parameter = arguments
        if family.number == 29:
            equation = np.where((sets.size >= 3) & (sets.demand <= m.Q1), 29, 27)
        members = sets.member.reshape(len(sets), -1).T
        return built.over(equation, *members, *(np.full(len(sets), k) for k in parameter))

    return replace(family, rows=rows)


def certified(model: Model, duals: Duals) -> tuple[float, list[Multipliers]]:
    """Return the bound, net of rounding errors and without lone customers, and its multipliers."""
    names = [batch.names for batch in duals.batches]
    equations = np.concatenate([each[0] for each in names])
    units = np.concatenate([np.full(len(b.right_sides), b.unit) for b in duals.batches])
    multipliers = np.where(np.isin(equations, FLOW_LIMITS), 0, duals.values / units)
    is_flow = np.isin(equations, (46, 49))
    decimals = _decimals(multipliers[is_flow])
    multipliers[is_flow] = _rounded(multipliers[is_flow], decimals)
    flows = _Flows(model, multipliers[is_flow], decimals) if is_flow.any() else None

    def least_reduced_costs() -> Floats:
        scaled = duals._replace(values=multipliers * units)
        reduced = scaled.reduced_costs(model) - scaled.rounding_errors(model)
        return flows.settled(reduced) if flows else reduced

    # The checker does not know that one arc enters each customer, so the rows that say it take
    # over what is negative on the arcs.
    shifts = cheapest_entering_arcs(model, least_reduced_costs())
    is_entering = np.isin(equations, (3,) if "y" not in model.definition.variables else (10, 15))
    customers = np.concatenate([each[min(1, len(each) - 1)] for each in names])
    multipliers[is_entering] += shifts[customers[is_entering]]

    reduced = least_reduced_costs()
    gains = multipliers * units * duals.right_sides
    claim = math.fsum(gains) - 8 * EPSILON * float(abs(gains).sum())
    for block in model.blocks:
        claim += block.upper * float(reduced[block.span].clip(max=0).sum()) * (1 + 1e-9)
    parts = np.split(multipliers, np.cumsum([len(each[0]) for each in names])[:-1])
    found = list(map(Multipliers, names, parts))
    if flows:
        found += flows.multipliers(reduced)
    return claim, found


class _Flows:
    """Multipliers for the limits on each arc's flow, which leave the flow a reduced cost of 0.

    They are the best that go with those of (46) or (49), so the solver's own are not needed.
    """

    def __init__(self, model: Model, delivery: Floats, decimals: int) -> None:
        self._model, self._is_untyped = model, "f" in model.definition.variables
        i, j, k = model.AK
        prices = np.zeros((model.n + 1, len(model.Q)))
        if self._is_untyped:
            prices[1:] = delivery[:, None]
        else:
            prices[model.NK.keys] = delivery
        self._rates, self._decimals = prices[i, k] - prices[j, k], decimals
        self._light = model.q[j] * self._rates
        self._limit = np.minimum(self._light, (model.Q[k] - model.q[i]) * self._rates)
        self._error = 8 * EPSILON * model.Q[k] * (abs(prices[i, k]) + abs(prices[j, k]))
        self._arcs = next(block for block in model.blocks if block.is_arc)

    def settled(self, reduced: Floats) -> Floats:
        """Add the limits' multipliers into the reduced costs. Split loads include them already."""
        if not self._model.has_split_loads:
            reduced[self._arcs.span] += self._limit - self._error
            reduced[self._model.blocks[-1].span] = 0
        return reduced

    def multipliers(self, settled: Floats) -> list[Multipliers]:
        model, rates = self._model, self._rates
        # A lower limit counts only on an arc that would be too cheap without it.
        counts = (rates < 0) | (settled[self._arcs.span] < self._light + self._error)
        i, j, k = model.AK
        if self._is_untyped:
            arc = model.A.position(i, j)
            counts = (np.bincount(arc, counts) > 0)[arc] & (k == 0)
        upper, lower, *subscripts = (47, 48, i, j) if self._is_untyped else (50, 51, i, j, k)
        names = (np.where(rates < 0, upper, lower), *map(np.asarray, subscripts))
        values = _rounded(rates[counts], self._decimals)
        return [Multipliers(tuple(each[counts] for each in names), values)]


def _decimals(values: Floats) -> int:
    return DIGITS - math.ceil(math.log10(abs(values).max(initial=0) or 1))


def _rounded(values: Floats, decimals: int) -> Floats:
    """Round each value to the double nearest to its decimal, which NumPy's rounding may miss."""
    return np.array([round(value, decimals) for value in values.tolist()])

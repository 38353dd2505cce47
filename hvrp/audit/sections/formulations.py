"""Sections 2 to 3.1: preprocessing, the six formulations and their sizes, and the MTZ bounds."""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise, permutations, product
from random import Random
from typing import NamedTuple

import numpy as np

from hvrp.api.bounds import bound
from hvrp.audit.claims import Claims, Finding, Trial, agrees, cited, holds
from hvrp.audit.systems import cases, stated
from hvrp.audit.trials import at_most, dominates, is_formulation, optimum, same
from hvrp.formats.reader import read_instance
from hvrp.model.family import Family
from hvrp.model.formulation import FORMULATIONS
from hvrp.model.pools import pools_of
from hvrp.model.variables import Model
from hvrp.problem import bundled
from hvrp.problem.instance import Instance, VehicleType
from hvrp.problem.preprocess import preprocess
from hvrp.workbench.instances import Case

claim = Claims()
NO_TRIPS = Family("a = 0", lambda m: m.a.sum() <= 0)


class Size(NamedTuple):
    binary: int
    continuous: int
    rows: int

    @property
    def variables(self) -> int:
        return self.binary + self.continuous

    def is_below(self, other: "Size") -> bool:
        return self.variables < other.variables and self.rows < other.rows


def stated_sizes(n: int, K: int, A: int, AK: int, s: int) -> dict[int, Size]:
    """Return the sizes by the paper's formulas, from n, |K|, |A|, |AK| and s = Σ_i |K_i|."""
    return {
        1: Size(A + s, n, A + 3 * n + 1),
        2: Size(A + 2 * s, n, A + 4 * n + 1),
        3: Size(AK + 2 * s, n, 2 * n + K + A + 2 * s),
        4: Size(AK + 2 * s, s, AK + 3 * s + K + n),
        5: Size(AK + 2 * s, A, 2 * (A + n + s) + K),
        6: Size(AK + 2 * s, AK, n + K + 2 * AK + 3 * s),
    }


def size_of(instance: Instance, formulation: int) -> Size:
    model = Model(preprocess(instance), formulation)
    binary = sum(len(block.index) for block in model.blocks if block.is_binary)
    rows = sum(map(len, pools_of(model, stated(formulation).families)))
    return Size(binary, model.column_count - binary, rows)


@claim("1", "Growing sizes", "From HVRP1 to HVRP4, variables and constraints grow in number.")
def growing_sizes() -> Finding:
    sizes = [[size_of(read_instance(name), f) for f in (1, 2, 3, 4)] for name in bundled.NAMES]
    grow = sum(all(a.is_below(b) for a, b in pairwise(row)) for row in sizes)
    return holds(
        Trial(grow == len(sizes), f"Both grow at each step on {grow} of the 12 instances.")
    )


@claim("5", "Extreme sizes", "HVRP1 is the smallest formulation, and HVRP6 the largest.")
def extreme_sizes() -> Finding:
    sizes = [[size_of(read_instance(name), f) for f in FORMULATIONS] for name in bundled.LARGE]
    count = sum(
        all(first.is_below(each) and each.is_below(last) for each in others)
        for first, *others, last in sizes
    )
    return holds(
        Trial(count == len(sizes), f"In variables and rows, on {count} of the 8 large instances.")
    )


@claim("2", "Preprocessing", "The reductions keep the optimum, and leave distinct capacities.")
def preprocessing() -> Finding:
    random, kept, reduced, count = Random(0), 0, 0, 200
    for _ in range(count):
        divisor = random.choice([1, 2, 3])
        demands = [divisor * random.randint(1, 6) for _ in range(4)]
        capacities = [
            random.randint(1, 30),
            random.randint(1, 30),
            max(demands) + random.randrange(9),
        ]
        fleet = [VehicleType(each, random.randint(0, 30)) for each in capacities]
        distances = [[random.randint(1, 20) for _ in range(5)] for _ in range(5)]
        instance = Instance([0, *demands], distances, fleet)
        case = Case(instance)
        left = stated(1).least(case, integer=True) if case.n else case.problem.lone_cost
        are_distinct = bool((np.diff(case.problem.capacities) < 0).all())
        kept += are_distinct and same(left, optimum(instance))
        reduced += bool(preprocess(instance).steps)
    told = (
        f"HVRP1 after them meets brute force before them on {kept} of {count} instances; "
        f"{reduced} of those were reduced."
    )
    return holds(Trial(kept == count, told))


def _formulates(formulation: int) -> Finding:
    return holds(is_formulation(stated(formulation)))


def _has_its_size(formulation: int) -> Finding:
    counted, printed = [], []
    for instance in map(read_instance, bundled.NAMES):
        problem = preprocess(instance)
        q, Q = problem.demands.tolist(), problem.capacities.tolist()
        pairs = [q[i] + q[j] for i, j in permutations(range(len(q)), 2) if j]
        A, AK = (sum(load <= c for load in pairs for c in types) for types in (Q[:1], Q))
        s = sum(demand <= c for demand in q[1:] for c in Q)
        counted.append(size_of(instance, formulation))
        printed.append(stated_sizes(len(q) - 1, len(Q), A, AK, s)[formulation])
    right = sum(first == second for first, second in zip(counted, printed, strict=True))
    told = (
        f"They give our counts on {right} of the 12 instances; on instance 3, {tuple(counted[0])}."
    )
    return holds(Trial(counted == printed, told))


for number in FORMULATIONS:
    section, name = "3" if number <= 4 else "4", f"HVRP{number}"
    claim(section, name, f"{name} is a formulation of the problem.")(partial(_formulates, number))
    formulas = "The formulas for its binary variables, continuous variables and rows."
    claim(section, f"Size of {name}", formulas)(partial(_has_its_size, number))


@claim("3", "Orders of size", "Variables and rows grow with the square of n. The variables of "
       "HVRP3 to 6, and the rows of HVRP4 and 6, also grow with the types.")  # fmt: skip
def orders_of_size() -> Finding:
    def counted(n: int, types: int, formulation: int) -> tuple[int, int]:
        fleet = [VehicleType(k + 2, k) for k in range(types)]
        size = size_of(Instance([0] + [1] * n, np.ones((n + 1, n + 1)), fleet), formulation)
        return size.variables, size.rows

    def powers(formulation: int, n: int, types: int) -> list[int]:
        pairs = zip(counted(n, types, formulation), counted(60, 4, formulation), strict=True)
        return [round(math.log2(doubled / plain)) for doubled, plain in pairs]

    of_n, of_types = (
        [powers(f, *doubled) for f in FORMULATIONS] for doubled in ((120, 4), (60, 8))
    )
    stated_powers = [[int(f >= 3), int(f in (4, 6))] for f in FORMULATIONS]
    return holds(
        Trial(of_n == [[2, 2]] * 6, f"Doubling n gives the powers {of_n} for variables and rows."),
        Trial(of_types == stated_powers, f"Doubling the types gives {of_types}."),
    )


@claim("3", "Unit costs", "HVRP3 and HVRP4 extend to costs per distance that differ by type.")
def unit_costs() -> Finding:
    def priced(instance: Instance) -> Case:
        fleet = [replace(t, unit_cost=3 / (k + 1)) for k, t in enumerate(instance.vehicle_types)]
        return Case(Instance(instance.demands, instance.distances, fleet))

    among = [priced(case.instance) for case in cases()[::2]]
    return holds(*(is_formulation(stated(f), among) for f in (3, 4)))


@claim("3", "Earlier models", "HVRP1 and 2 are smaller than the models of [12], [28] and [29], "
       "and (17), (47) and (48) are stronger than their rows there.")  # fmt: skip
def earlier_models() -> Finding:
    return cited("the text of those three papers")


@claim("3", "(11) and (7)", "The capacity rows of HVRP2 are stronger than those of HVRP1.")
def stronger_capacity_rows() -> Finding:
    return holds(dominates(11, 7, 2), dominates(7, 11, 2).negated)


@claim("3.1", "Theorem 1", "The LP bounds of HVRP1 to HVRP4 never fall from one to the next.")
def theorem_1() -> Finding:
    return holds(*(at_most(stated(f), stated(f + 1)) for f in (1, 2, 3)))


@claim("3.1", "No trips", "On instances 3 to 6, the plain MTZ relaxations are optimal at a = 0.")
def no_trips() -> Finding:
    def value(name: str, formulation: int, *added: Family) -> float:
        solved = bound(read_instance(name), formulation, "base", families=added, solver="highs")
        return solved.lower_bound or math.nan  # A failed solve equals no other.

    pairs = list(product(bundled.SMALL, (1, 2, 3, 4)))
    count = sum(same(value(*pair, NO_TRIPS), value(*pair)) for pair in pairs)
    return agrees(Trial(count == len(pairs), f"Fixing a = 0 keeps {count} of the 16 bounds."))


@claim("3.1", "Proposition 1", "If HVRP1's LP is optimal at a = 0, the four bounds are equal.")
def proposition_1() -> Finding:
    met = [c for c in cases() if same(stated(1, NO_TRIPS).least(c), stated(1).least(c))]
    equal = sum(all(same(stated(1).least(c), stated(f).least(c)) for f in (2, 3, 4)) for c in met)
    told = f"They are on {equal} of the {len(met)} small instances that meet the condition."
    return holds(Trial(0 < equal == len(met), told))

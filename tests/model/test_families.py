"""The families that no table uses, against the paper's formulas written as plain loops."""

import itertools
import math

import numpy as np
import pytest
from support import lp, solved_by_pulp, tiny

import hvrp
from hvrp.problem.preprocess import preprocess


class Paper:
    """The paper's symbols, over random values for the variables of an exported model."""

    def __init__(self, instance, problem):
        reduced, random = preprocess(instance), np.random.default_rng(0)
        self.q, self.Q = reduced.demands.tolist(), reduced.capacities.tolist()
        self.N, self.K = range(1, len(self.q)), range(len(self.Q))
        self.values = {}
        for variable in problem.variables():
            variable.varValue = random.random()
            letter, *subscripts = variable.name.split("_")
            self.values[(letter, *subscripts)] = variable.varValue
        # An arc of x counts as one of the largest type.
        self.arcs = [
            (*map(int, key[1:3]), int(key[3]) if key[0] == "y" else 0, value)
            for key, value in self.values.items()
            if key[0] in ("x", "y")
        ]

    def get(self, *key):
        return self.values.get(tuple(map(str, key)), 0)

    def multistar(self, S, coefficient, only=None):
        arcs = [arc for arc in self.arcs if only in (None, arc[2])]
        left = sum(coefficient(i, k) * y for i, j, k, y in arcs if i not in S and j in S)
        share = {
            j: 1 if only is None else self.get("a", j, only) + self.get("b", j, only) for j in S
        }
        right = sum(self.q[j] * share[j] for j in S)
        return left - right - sum(self.q[j] * y for i, j, _, y in arcs if i in S and j not in S)

    def sigma(self, S):
        def value(i, k):
            after = [
                self.q[j]
                for tail, j, kind, _ in self.arcs
                if tail in S and j not in S and kind == k
            ]
            return min(self.Q[k] - self.q[i], sum(self.q[j] for j in S) + max(after, default=0))

        return value

    def rows(self, number, S):
        """Left side less right side."""
        load = sum(self.q[j] for j in S)
        if number == 28:
            return [
                sum(y for i, j, kind, y in self.arcs if i in S and j in S and kind == k)
                - (len(S) - math.ceil(load / self.Q[k]))
                for k in self.K
                if all(self.q[j] <= self.Q[k] for j in S)
            ]
        if number in (30, 31):
            return [self.multistar(S, lambda i, k: self.Q[0] - self.q[i])]
        coefficient = self.sigma(S) if number >= 34 else lambda i, k: self.Q[k] - self.q[i]
        return [
            self.multistar(S, coefficient, k) for k in (self.K if number in (33, 36) else [None])
        ]


def rows_of(problem, number):
    return sorted(
        row.value() for row in problem.constraints() if row.name.startswith(f"eq{number}_")
    )


@pytest.mark.parametrize("number", [28, 30, 31, 32, 33, 34, 35, 36])
@pytest.mark.parametrize("seed", range(4))
def test_families_over_sets(number, seed):
    instance = tiny(seed, customers=6)
    formulation = 2 if number in (30, 34) else 3
    problem = hvrp.build_problem(instance, formulation, "base", families=[f"{number}:1,2,4"])
    paper = Paper(instance, problem)
    sets = (S for size in (1, 2, 4) for S in itertools.combinations(paper.N, size))
    expected = sorted(row for S in sets for row in paper.rows(number, S))
    assert rows_of(problem, number) == pytest.approx(expected)


def test_23():
    problem = hvrp.build_problem(tiny(0), 1, "base", families=[23])
    paper = Paper(tiny(0), problem)
    carried = sum(paper.Q[k] * paper.get("a", i, k) for i in paper.N for k in paper.K)
    assert rows_of(problem, 23) == pytest.approx([carried - sum(paper.q)])


@pytest.mark.parametrize("seed", range(8))
def test_38_is_as_strong_as_a_row_for_every_subset_of_types(seed):
    instance = tiny(seed, customers=7)
    problem = hvrp.build_problem(instance, 1, "covering")
    paper, v = Paper(instance, problem), problem.variablesDict()
    q, Q = paper.q, paper.Q
    for i, j, _, _ in (arc for arc in paper.arcs if arc[0]):
        fitting = [k for k in paper.K if q[i] <= Q[k]]
        for size in range(len(fitting) + 1):
            for types in itertools.combinations(fitting, size):
                least = min((Q[k] for k in types if q[i] + q[j] <= Q[k]), default=Q[0])
                problem += v[f"u_{j}"] >= (
                    v[f"u_{i}"]
                    + q[j]
                    - Q[0] * (1 - v[f"x_{i}_{j}"])
                    + sum((Q[0] - Q[k]) * v[f"a_{i}_{k}"] for k in types)
                    + (least - q[i] - q[j]) * v[f"x_{j}_{i}"]
                )
    assert lp(instance, 1, "covering", [38]) == pytest.approx(solved_by_pulp(problem))

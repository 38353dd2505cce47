"""Tiny random instances, their optimum by brute force, and ways to run our programs."""

import itertools
import math
import os
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import numpy as np
import psutil
import pulp

import hvrp
from hvrp.lp.cbc import cbc_programs
from hvrp.model.catalogue import STAGES

ROOT = Path(__file__).parent.parent
VARIANTS = ("fsmf", "fsmd", "fsmfd", "hvrp", "hd")
NO_STAGES = {stage: [] for stage in STAGES}
HVRP = [sys.executable, "-m", "hvrp"]
# In instance 20, the literal HVRP6 keeps either solver busy for a long time.
SLOW_BOUND = ["bound", "golden20", "--literal"]


@cache
def tiny(seed, variant="fsmf", customers=5):
    """Asymmetric and tight. By turns with a divisor, a dominated type and a lone customer."""
    random = np.random.default_rng([seed, customers])
    while True:
        demands = random.integers(1, 8, customers)
        capacities = np.sort(random.choice(np.arange(4, 17), 3, replace=False))
        fixed = np.sort(random.integers(1, 60, 3))
        if seed % 4 == 1:
            demands, capacities = 3 * demands, 3 * capacities + random.integers(0, 3, 3)
        if seed % 4 == 2:
            fixed[0] = fixed[1] + 5
        if seed % 4 == 3:
            demands[0] = capacities[-1]
        units, counts = random.integers(5, 25, 3) / 10, random.integers(1, customers // 2 + 2, 3)
        fleet = [
            hvrp.VehicleType(*figures)
            for figures in zip(
                capacities.tolist(), fixed.tolist(), units, counts.tolist(), strict=True
            )
        ]
        weights = {"fixed_cost_weight": 0.5, "distance_weight": 2} if seed % 3 == 2 else {}
        distances = random.uniform(1, 30, (customers + 1, customers + 1))
        try:
            instance = hvrp.Instance([0, *demands], distances, fleet, **weights)
        except hvrp.InputError:
            continue
        if optimum(instance) < math.inf:
            return instance.with_variant(variant)


@cache
def optimum(instance):
    """By dynamic programming over sets of customers. It shares no code with the package."""
    customers, d = range(1, len(instance.demands)), instance.distances

    @cache
    def path(last, others):
        rests = (path(at, others - {at}) + d[at, last] for at in others)
        return min(rests, default=d[0, last])

    @cache
    def trip_length(members):
        return min(path(last, members - {last}) + d[last, 0] for last in members)

    @cache
    def cheapest(left, counts):
        if not left:
            return 0.0
        first, *others = sorted(left)
        best = math.inf
        for size in range(len(left)):
            for rest in itertools.combinations(others, size):
                trip = frozenset((first, *rest))
                load = sum(instance.demands[c] for c in trip)
                for k, kind in enumerate(instance.vehicle_types):
                    if counts[k] and load <= kind.capacity + 1e-9:
                        cost = instance.fixed_cost_weight * kind.fixed_cost
                        cost += instance.distance_weight * kind.unit_cost * trip_length(trip)
                        fewer = (*counts[:k], counts[k] - 1, *counts[k + 1 :])
                        best = min(best, cost + cheapest(left - trip, fewer))
        return best

    fleet = tuple(math.inf if kind.count is None else kind.count for kind in instance.vehicle_types)
    return cheapest(frozenset(customers), fleet)


def unpackable():
    """The fleet has room for the total demand, but not for these parcels."""
    return hvrp.Instance([0, 4, 4, 4], np.ones((4, 4)), [hvrp.VehicleType(7, 1, count=2)])


def scattered(seed, customers, fleet=((30, 20), (50, 45), (90, 100))):
    random = np.random.default_rng(seed)
    points, demands = random.uniform(0, 50, (customers + 1, 2)), random.integers(3, 20, customers)
    return hvrp.Instance.from_coordinates(
        points, [0, *demands], [hvrp.VehicleType(*t) for t in fleet]
    )


def solved_by_pulp(problem):
    """The optimum of a PuLP problem, through PuLP's own call of CBC."""
    problem.solve(pulp.COIN_CMD(path=cbc_programs()[0], msg=False, gapRel=0))
    assert problem.sol_status == pulp.LpSolutionOptimal
    return problem.objective.value()


def without_rows(full, *numbers):
    """A PuLP problem less the rows of some equations."""
    problem = pulp.LpProblem("part")
    problem.setObjective(full.objective)
    for row in full.constraints():
        if not row.name.startswith(tuple(f"eq{number}_" for number in numbers)):
            problem += row
    assert problem.numConstraints() < full.numConstraints()
    return problem


def lp(instance, formulation, stage="base", families=(), **options):
    result = hvrp.bound(
        instance, formulation, stage, families=families, **{"solver": "highs"} | options
    )
    assert result.status == "optimal"
    return result.lower_bound


def run(*arguments, env=None, program=HVRP, **options):
    environment = os.environ | {key: str(value) for key, value in (env or {}).items()}
    command = [*program, *map(str, arguments)]
    return subprocess.run(
        command, env=environment, capture_output=True, text=True, timeout=300, **options
    )


def fake_cbc(folder, script):
    """A shell script that stands in for CBC, and may call the real one as $REAL."""
    path = folder / "cbc"
    path.write_text(f"#!/bin/sh\nREAL='{cbc_programs()[0]}'\n{script}\n")
    path.chmod(0o755)
    return path


def wait_for(condition, seconds=120):
    end = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.02)
    return outcome


def descendants(process, name):
    found = []
    for child in psutil.Process(process.pid).children(recursive=True):
        try:
            if child.name() == name:
                found.append(child)
        except psutil.NoSuchProcess:
            continue
    return found


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True

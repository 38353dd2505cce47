"""Branch and cut on SCIP, against dynamic programming."""

import json
import math
import signal
import subprocess
from dataclasses import replace
from itertools import combinations

import numpy as np
import psutil
import pytest
from models import example
from support import HVRP, VARIANTS, optimum, scattered, tiny, unpackable, wait_for

import hvrp
from hvrp.api import portfolio, solutions
from hvrp.cli import main
from hvrp.heuristic.annealing import Annealer

pytest.importorskip("pyscipopt")
MODELS = [1, 2, 3, 4, 5, 6, "subtour-y", "subtour-x"]
slow = pytest.mark.slow


def poor_start(problem, deadline, state, incumbent, seed):
    """Routes from a few random moves, or with an odd seed none at all."""
    if seed % 2 == 0:
        Annealer(problem, deadline, incumbent, seed).run(20, 60, (), 0.6)


@pytest.fixture(autouse=True)
def from_a_poor_start(monkeypatch, request):
    if "heuristic" not in request.node.name:
        monkeypatch.setattr(portfolio, "find_start", poor_start)


def varied(seed, variant, customers):
    """By turns symmetric, and with a fifth of the arcs forbidden."""
    instance, random = tiny(seed, variant, customers), np.random.default_rng(seed)
    d = instance.distances
    forbidden = (random.random(d.shape) < 0.2 * (seed % 3 > 0)) & ~np.eye(len(d), dtype=bool)
    d = np.where(forbidden, np.inf, d)
    return replace(instance, distances=np.maximum(d, d.T) if seed % 4 < 2 else d)


def assert_proved(instance, model, seed=0, **options):
    found = hvrp.solve(
        instance, formulation=model, solver="scip", seed=seed, time_limit=600, **options
    )
    if optimum(instance) == math.inf:
        assert found.status == "infeasible"
    else:
        assert (found.status, found.cost) == ("optimal", pytest.approx(optimum(instance)))
        assert found.root_bound <= found.lower_bound <= optimum(instance) + 1e-6
    return found


def fitting(instance):
    has_unit_costs = len({kind.unit_cost for kind in instance.vehicle_types}) > 1
    return [each for each in MODELS if not has_unit_costs or each not in (1, 2, "subtour-x")]


@pytest.mark.parametrize("model", [*MODELS, "single-flow"])
def test_each_model_on_a_few_customers(model):
    for seed in range(4):
        formulation = example(model) if model == "single-flow" else model
        assert_proved(varied(seed, "fsmf", 5), formulation, seed, stage="base")


@slow
@pytest.mark.parametrize(("seed", "customers"), list(enumerate([8, 8, 9, 9, 10, 8, 10, 11, 9, 12])))
def test_no_false_proof(seed, customers):
    instance = varied(seed, VARIANTS[seed % 5], customers)
    for model in fitting(instance):
        assert_proved(instance, model, seed // 2)


def test_an_infeasible_instance_and_a_prohibitive_cost():
    assert_proved(unpackable(), "subtour-y")
    instance = tiny(0)
    d = instance.distances.copy()
    d[1, 2:4] = 1e9
    assert_proved(replace(instance, distances=d), 6)
    d[:, 1] = 1e9
    forced = replace(instance, distances=d)
    found = hvrp.solve(forced, formulation=6, solver="scip")
    assert found.lower_bound <= optimum(forced) + 1e-3
    assert found.status == "feasible" or found.cost == pytest.approx(optimum(forced), abs=1e-3)


def test_a_users_family_is_separated_in_the_tree():
    def separate(point):
        return [each for size in (2, 3) for each in combinations(range(1, point.model.n + 1), size)]

    family = hvrp.Family(
        "enter", lambda m, S: S.entering.total() >= -(-S.demand // m.Q1), separate=separate
    )
    found = assert_proved(scattered(1, 8), "subtour-y", 1, stage="base", cuts=[family])
    assert set(found.cuts) == {"enter", "lazy"}
    assert found.nodes > 1


@pytest.mark.parametrize("calls", [1, 6])
def test_an_error_in_a_callback_is_one_line_and_no_proof(calls):
    left = iter(range(calls))
    broken = hvrp.Family("broken", None, separate=lambda point: [][next(left) :])
    with pytest.raises(hvrp.SolverError, match="separation failed: StopIteration"):
        hvrp.solve(scattered(1, 8), formulation=3, solver="scip", stage="base", cuts=[broken])


def test_the_heuristic_gives_the_start_and_the_limit_holds(capsys):
    arguments = ["golden15", "--formulation=6", "--solver=scip", "--time-limit=2", "--json"]
    assert main(["solve", *arguments]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["status"] == "feasible"
    assert any("started from our heuristic" in note for note in found["notes"])


@slow
def test_ctrl_c_gives_the_routes():
    portfolio.compile_loops()
    command = [*HVRP, "solve", "golden03", "--formulation=1", "--solver=scip", "--time-limit=900"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        wait_for(lambda: psutil.Process(process.pid).cpu_times().user > 7)
        process.send_signal(signal.SIGINT)
        said = process.communicate(timeout=60)[0]
    assert process.returncode == 130
    assert all(words in said for words in ("stopped without a proof", "interrupted"))


def test_without_scip_one_line_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setattr(solutions, "find_spec", lambda name: None)
    assert main(["solve", "golden03", "--formulation=6", "--solver=scip"]) == 4
    assert "pip install 'hvrp[scip]'" in capsys.readouterr().err

"""Solving under a clock, on awkward instances, and from other programs."""

import json
import os
import pty
import signal
import subprocess
import sys
import termios
import threading

import numpy as np
import pytest
from subsets import best_cost, medium
from support import HVRP, optimum, run, scattered

import hvrp
from hvrp import VehicleType
from hvrp.runtime.compiled import KERNELS


@pytest.mark.parametrize("workers", [1, 2, 4])
def test_any_number_of_workers_proves_the_optimum_and_shows_the_way(workers):
    instance, seen = medium(3, "hvrp"), []
    found = hvrp.solve(instance, workers=workers, watch=lambda *standing: seen.append(standing))
    assert (found.status, found.bound_from) == ("optimal", "routes")
    assert seen[-1] == pytest.approx((best_cost(instance),) * 2, rel=1e-6)
    assert len(seen) > 2


@pytest.mark.parametrize("workers", [0, -1, 1.5])
def test_wrong_workers(workers):
    with pytest.raises(hvrp.InputError, match="workers must be"):
        hvrp.solve(medium(0), workers=workers)


@pytest.mark.parametrize("call", [hvrp.solve, lambda *a, **k: hvrp.bound(*a, method="routes", **k)])
def test_a_stopped_run_has_a_bound_and_leaves_nothing_computing(call):
    result = call(scattered(0, 300), time_limit=0.5)
    assert result.status != "optimal"
    assert result.lower_bound > 0
    assert result.bound_from == "routes" or f"the bound is the {result.bound_from}" in " ".join(
        result.notes
    )
    assert not [thread for thread in threading.enumerate() if thread.name == "hvrp"]


def test_nothing_is_compiled_once_the_clock_runs():
    for kind in ("plane", "asymmetric"):
        hvrp.solve(medium(2, "hd", kind, 15))
    assert {len(kernel.signatures) for kernel in KERNELS} == {1}


def test_one_truck_that_is_exactly_full():
    random = np.random.default_rng(0)
    demands = [0, *random.uniform(20, 900, 9).round(3)]
    instance = hvrp.Instance.from_coordinates(
        random.uniform(0, 99, (10, 2)), demands, [VehicleType(24000, 500, count=1)]
    )
    found = hvrp.solve(instance)
    assert (found.status, len(found.routes), found.cost) == (
        "optimal",
        1,
        pytest.approx(optimum(instance)),
    )


def test_no_packing_beside_prohibitive_arcs():
    distances = np.random.default_rng(0).integers(1, 50, (8, 8)) * 1.0
    distances[1, 2] = distances[3, 0] = 1e9
    instance = hvrp.Instance([0, *[30] * 7], distances, [VehicleType(80, 9, count=3)])
    assert hvrp.solve(instance).status == "infeasible"


def test_an_optimum_that_pays_a_prohibitive_cost():
    distances = np.random.default_rng(0).integers(1, 50, (8, 8))
    fleet = [VehicleType(3, 0, 1.4, count=2), VehicleType(2, 1e9, 1.3, count=3)]
    instance = hvrp.Instance([0, 2, 1, 1, 2, 1, 1, 2], distances, fleet)
    found = hvrp.solve(instance)
    assert (found.status, found.cost) == ("optimal", pytest.approx(optimum(instance), abs=1e-3))


def test_all_routes_tie():
    demands = [0, *np.random.default_rng(0).integers(700, 9000, 13)]
    instance = hvrp.Instance(demands, np.ones((14, 14)), [VehicleType(10**5, 84, 0, count=1)])
    assert hvrp.bound(instance, method="routes").lower_bound == pytest.approx(84)


@pytest.mark.parametrize("demands", [[1, 10**8, 10**8], [1, 2, 3, 777, 2850, 1702, 2916, 948]])
def test_light_orders_do_not_set_the_number_of_buckets(demands):
    points = np.random.default_rng(0).uniform(0, 99, (len(demands) + 1, 2))
    fleet = [VehicleType(2 * max(demands), 30), VehicleType(max(demands), 9)]
    instance = hvrp.Instance.from_coordinates(points, [0, *demands], fleet)
    result = hvrp.bound(instance, method="routes")
    assert (result.status, result.lower_bound) == (
        "optimal",
        pytest.approx(optimum(instance), rel=1e-6),
    )


@pytest.mark.slow
def test_a_script_without_a_main_guard_compiles_once_and_outside_its_limit(tmp_path):
    script = "import hvrp\nprint(hvrp.solve(hvrp.read_instance('golden03'), time_limit=10).cost)\n"
    (tmp_path / "script.py").write_text(script)
    for is_first in (True, False):
        ended = run(
            tmp_path / "script.py", program=[sys.executable], env={"NUMBA_CACHE_DIR": tmp_path}
        )
        assert round(float(ended.stdout), 2) == 961.03
        assert ("compiling once" in ended.stderr) == is_first


def test_a_cache_that_cannot_be_written_gives_way_to_the_next(tmp_path, monkeypatch):
    from hvrp.runtime import compiled

    (tmp_path / "__pycache__").touch()
    monkeypatch.setattr(compiled, "PACKAGE", tmp_path)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "mine"))
    assert compiled.cache_folder.__wrapped__().parent == tmp_path / "mine/hvrp"


@pytest.mark.slow
def test_a_terminal_sees_the_gap_and_ctrl_c_gives_the_routes_so_far(tmp_path):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    command, shown = [*HVRP, "solve", "golden20", "--json", "-o", tmp_path / "a.sol"], b""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs) as process:
        os.close(theirs)
        while b", gap " not in shown:
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        found = json.loads(process.communicate()[0])
    os.close(ours)
    assert (process.returncode, found["status"]) == (130, "feasible")
    assert "interrupted before the time limit" in found["notes"]
    instance = hvrp.read_instance("golden20")
    assert hvrp.check(instance, hvrp.read_solution(tmp_path / "a.sol", instance).routes).feasible


@pytest.mark.parametrize("seed", range(3))
def test_loads_from_grams_to_tonnes_are_solved_to_the_optimum(seed):
    random = np.random.default_rng(seed)
    demands = [0, *(10 ** random.uniform(0, 6.8, 10)).astype(int)]
    fleet = [VehicleType(9_000_000, 90), VehicleType(900_000, 40), VehicleType(120, 5)]
    instance = hvrp.Instance(demands, random.integers(1, 99, (11, 11)), fleet)
    found = hvrp.solve(instance)
    assert (found.status, found.cost) == ("optimal", pytest.approx(best_cost(instance)))


def test_a_failure_of_the_master_loses_neither_routes_nor_bound(monkeypatch):
    def fail(self):
        raise hvrp.SolverError("no luck")

    monkeypatch.setattr("hvrp.routes.master.Master.solve", fail)
    instance = medium(3, "fsmf")
    found = hvrp.solve(instance, time_limit=2)
    assert found.lower_bound < best_cost(instance) <= found.cost + 1e-6
    assert (found.status, found.bound_from) == ("feasible", "lp")
    assert "the bound from routes ended early: no luck" in found.notes

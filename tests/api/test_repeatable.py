"""With one worker and one seed, counted work alone steers a run."""

import json
import random
import time

import pytest
from subsets import medium
from support import run, scattered

import hvrp


def outcome(solution):
    return solution.routes, solution.lower_bound, solution.root_bound, solution.nodes


@pytest.fixture
def busy_machine(monkeypatch):
    """Returns a function that makes real time leap ahead at random, as under a heavy load."""

    def start():
        real, lost, leaps = time.monotonic, [0.0], random.Random(0)

        def monotonic():
            lost[0] += 2 * (leaps.random() < 0.002)
            return real() + lost[0]

        monkeypatch.setattr(time, "monotonic", monotonic)

    return start


@pytest.mark.parametrize(
    ("instance", "options", "status"),
    [
        (lambda: scattered(0, 150), {"work_limit": 1.5}, "feasible"),
        (lambda: hvrp.read_instance("golden17", variant="hvrp"), {"work_limit": 3}, "feasible"),
        (lambda: hvrp.read_instance("golden15", variant="hd"), {"time_limit": 1e6}, "optimal"),
        (lambda: medium(1, "hvrp", customers=15), {"work_limit": 0.3, "formulation": 3}, None),
        (
            lambda: hvrp.read_instance("golden03"),
            {"work_limit": 1.5, "formulation": 4, "solver": "scip"},
            "feasible",
        ),
    ],
)
def test_a_run_repeats_on_a_busy_machine(busy_machine, instance, options, status):
    first = hvrp.solve(instance(), workers=1, seed=7, **options)
    busy_machine()
    second = hvrp.solve(instance(), workers=1, seed=7, **options)
    assert outcome(first) == outcome(second)
    assert status in (first.status, None)
    assert not [note for note in first.notes if "may not repeat" in note]


def test_another_process_repeats_it_and_another_seed_does_not(tmp_path):
    hvrp.write_instance(path := tmp_path / "a.vrp", scattered(1, 200))
    flags = ["--workers=1", "--work-limit=0.5", "--json"]
    ours = [
        hvrp.solve(hvrp.read_instance(path), workers=1, work_limit=0.5, seed=seed)
        for seed in (0, 1)
    ]
    theirs = json.loads(run("solve", path, *flags).stdout)
    assert (theirs["cost"], theirs["lower_bound"]) == (ours[0].cost, ours[0].lower_bound)
    assert (theirs["work_limit"], theirs["time_limit"]) == (0.5, None)
    assert ours[0].routes != ours[1].routes


@pytest.mark.parametrize(
    "options",
    [{"workers": 1, "work_limit": 1e6, "time_limit": 0.3}, {"workers": 2, "work_limit": 0.3}],
)
def test_a_run_that_may_not_repeat_says_so(options):
    notes = hvrp.solve(scattered(0, 200), **options).notes
    assert [note for note in notes if "may not repeat" in note]


@pytest.mark.parametrize("limit", [0, -1, float("inf"), float("nan")])
def test_a_wrong_work_limit(limit):
    with pytest.raises(hvrp.InputError, match="work limit must be"):
        hvrp.solve(medium(0), work_limit=limit)

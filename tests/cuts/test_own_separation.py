"""A user's family over sets of any size, against listing every set."""

import csv
import pickle
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from support import ROOT, lp, optimum, scattered, tiny

import hvrp
from hvrp.cli import main
from hvrp.model.user_file import load_files
from hvrp.workbench import judge, separation
from hvrp.workbench.instances import standard_cases

INSTANCE = scattered(4, 9, fleet=((30, 40), (60, 50)))
EVERY_SIZE = range(2, 10)


def enough_vehicles(m, S):
    return S.entering.total() >= -(-S.demand // m.Q1)


def all_sets(point):
    return [s for size in EVERY_SIZE for s in combinations(range(1, point.model.n + 1), size)]


def pairs_as_rows(point):
    m = point.model
    i, j = np.nonzero(np.triu(point.x + point.x.T)[1:, 1:])
    return m.x[i + 1, j + 1] + m.x[j + 1, i + 1] <= 1


CAPACITY = hvrp.Family("capacity", enough_vehicles, sizes=[2])


@pytest.mark.parametrize("name", ["capacity", "no-return-sets"])
def test_the_greedy_search_comes_close_to_listing_every_set(name):
    _, with_each = load_files([ROOT / "examples/study/families.py"]).families
    family = CAPACITY if name == "capacity" else with_each
    instance = scattered(0, 9, fleet=((40, 10), (90, 20)))
    before = lp(instance, 3, families=[family])
    listed = lp(instance, 3, families=[family.with_sizes(EVERY_SIZE)], literal=True)
    searched = lp(instance, 3, method="cuts", cuts=[family])
    assert listed > before + 0.01
    assert before + 0.9 * (listed - before) <= searched <= listed + 1e-6
    assert lp(instance, 3, families=[family.for_any_size()], solver="cbc") > before + 0.01


def test_the_search_finds_a_set_that_no_search_of_ours_looks_for():
    def odd_ones(m, S):
        wrong = np.bincount(S.owner, 1 - 2 * (S.member % 2))
        return m.a.sum().take(np.zeros(len(S), int)) + wrong >= 0.5

    # Only the set of all five odd customers asks for 5.5 trips.
    family = hvrp.Family("odd", odd_ones, sizes=[2])
    point = hvrp.bound(
        scattered(4, 9, ((200, 9),)), 6, "base", families=[family.for_any_size()]
    ).point
    assert point.a.sum() == pytest.approx(5.5)


def test_separate_may_return_sets_or_rows_and_only_violated_ones_count():
    listed = lp(INSTANCE, 3, "base", [CAPACITY.with_sizes(EVERY_SIZE)], literal=True)
    exact = hvrp.Family("capacity", enough_vehicles, separate=all_sets)
    result = hvrp.bound(INSTANCE, 3, "base", families=[exact], solver="highs")
    assert (result.lower_bound, result.families) == (pytest.approx(listed), ("capacity:any",))
    assert result.solved_rows < result.rows + 200
    rows = hvrp.Family("pairs", None, separate=pairs_as_rows)
    assert lp(INSTANCE, 1, families=[rows]) == pytest.approx(lp(INSTANCE, 1, families=["26:2"]))


def test_any_for_the_papers_families():
    assert lp(INSTANCE, 3, families=["29:any"]) > lp(INSTANCE, 3, families=[29]) + 0.01
    for name in ("30:any", "33:any", "52:any", "rounded-capacity", "fleet-polytope"):
        formulation = 1 if name == "30:any" else 3
        assert (
            lp(tiny(0), formulation) - 1e-6
            <= lp(tiny(0), formulation, families=[name])
            <= optimum(tiny(0))
        )
    for options in ({"literal": True}, {"certificate": "proof.json"}):
        with pytest.raises(hvrp.InputError):
            hvrp.bound(INSTANCE, 3, families=["29:any"], **options)
    with pytest.raises(hvrp.InputError, match="not over sets"):
        hvrp.bound(INSTANCE, families=["24:any"])


@pytest.mark.parametrize("formulation", range(1, 7))
def test_the_point_is_a_solution_of_the_lp_with_its_cost(formulation):
    instance = tiny(3)  # It has a lone customer, so the model numbers the nodes in another way.
    result = pickle.loads(pickle.dumps(hvrp.bound(instance, formulation, solver="highs")))
    point, d = result.point, instance.distances
    assert point.x.sum(axis=0)[1:] == pytest.approx(1)
    fixed = np.array([kind.fixed_cost for kind in instance.vehicle_types])[point.types]
    lone = sorted(set(range(6)) - set(point.nodes))
    cost = (point.x * d[np.ix_(point.nodes, point.nodes)]).sum()
    cost += (point.a * (fixed + d[point.nodes, :1])).sum()
    assert cost + len(lone) * fixed[0] + (d[0, lone] + d[lone, 0]).sum() == pytest.approx(
        result.lower_bound
    )
    assert hasattr(point, "y") == (formulation >= 3)


def test_the_point_as_a_file_in_the_users_ids_and_as_a_picture(tmp_path):
    (stops := tmp_path / "stops.csv").write_text(
        "id,x,y,demand\ndepot,0,0,0\nAnn,3,4,1\nBob,0,5,1\n"
    )
    (fleet := tmp_path / "fleet.csv").write_text("name,capacity,fixed_cost\nbike,1,50\nvan,2,60\n")
    files = [f"--point={tmp_path}/point.csv", f"--plot={tmp_path}/point.svg"]
    assert main(["bound", str(stops), f"--fleet={fleet}", *files]) == 0
    rows = list(csv.DictReader((tmp_path / "point.csv").read_text().splitlines()))
    arcs = [row for row in rows if row["variable"] == "y"]
    assert {row["type"] for row in arcs} == {"van"}
    assert {row["j"] for row in arcs} == {"Ann", "Bob"}
    assert sum(float(row["value"]) for row in arcs) == pytest.approx(2)
    assert (tmp_path / "point.svg").stat().st_size


def test_the_command_takes_a_users_cut(capsys):
    file = ROOT / "examples/study/families.py"
    options = ["--method=cuts", "--cut=no-return-sets", f"--families-from={file}", "--solver=highs"]
    assert (
        main(
            [
                "bound",
                str(ROOT / "examples/customers.csv"),
                f"--fleet={ROOT}/examples/fleet.csv",
                *options,
            ]
        )
        == 0
    )
    assert "separated: no-return-sets" in capsys.readouterr().out


@pytest.fixture
def few_cases(monkeypatch):
    cases = {edge: standard_cases(edge=edge)[::12] for edge in (False, True)}
    monkeypatch.setattr(judge, "standard_cases", lambda edge=False: cases[edge])
    monkeypatch.setattr(separation, "POINTS_PER_CASE", 2)


@pytest.mark.slow
def test_validate_tries_what_a_search_would_add(few_cases):
    # True of pairs alone.
    only_pairs = hvrp.Family("pairs", lambda m, S: S.inside.total() <= 1, [3], sizes=[2])
    result = hvrp.validate(only_pairs)
    assert (result.passed, result.valid_for_any_size) == (True, False)
    for searched in (only_pairs.for_any_size(), replace(only_pairs, separate=all_sets)):
        example = hvrp.validate(searched).counterexample
        assert (example.where, example.left) == ("S = {1, 2, 3}", 2)
    assert hvrp.validate(replace(CAPACITY, formulations=[3])).valid_for_any_size

    rows = hvrp.Family("pairs", None, [1], separate=pairs_as_rows)
    result = hvrp.validate(rows)
    assert (result.valid, result.implied) == (True, False)
    wrong = replace(rows, separate=lambda point: point.model.x <= 0.5)
    assert hvrp.validate(wrong).valid is False
    with pytest.raises(hvrp.InputError, match=r"test_own_separation.py:\d+: .*customers' numbers"):
        hvrp.validate(replace(only_pairs, separate=lambda point: [[0, 1]]))

"""The way of large LPs, on small ones, against the simplex method on the whole LP."""

import threading
from dataclasses import replace

import numpy as np
import psutil
import pytest
from support import lp, scattered, tiny, unpackable

import hvrp
from hvrp import verify
from hvrp.cli import main
from hvrp.lp import ascent, highs, loop
from hvrp.lp.restricted import Batch, ListedBatch
from hvrp.model.catalogue import added_families, with_constraints
from hvrp.model.pools import pools_of
from hvrp.problem.preprocess import preprocess
from hvrp.runtime.deadline import Stopped


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(loop, "LARGE", 0)
    monkeypatch.setattr(ascent, "STEPS", 40)


@pytest.mark.parametrize("formulation", range(1, 7))
def test_rows_give_the_same_coefficients_listed_or_not(formulation):
    model = hvrp.Model(preprocess(tiny(0)), formulation, split_loads=True)
    random = np.random.default_rng(0)
    place = random.integers(-1, 3, model.column_count)
    families = with_constraints(formulation, added_families(formulation, "lifted"))
    for pool in pools_of(model, families):
        for rows, _ in pool.everything():
            duals, results = random.normal(size=len(rows)), []
            for batch in (Batch(rows), ListedBatch(rows)):
                matrix, costs = np.zeros((len(rows), 3)), np.zeros(model.column_count)
                row, column, value = batch.on_columns(place)
                np.add.at(matrix, (row, column), value)
                batch.subtract(duals, costs)
                results.append(np.append(matrix, costs))
            assert results[0] == pytest.approx(results[1])


@pytest.mark.parametrize(("formulation", "solver"), [(5, "highs"), (6, "highs"), (6, "cbc")])
def test_the_bounds_rise_to_the_lps_value(large, formulation, solver):
    instance, bounds = scattered(3, 14), []
    result = hvrp.bound(
        instance, formulation, solver=solver, progress=lambda _, b: bounds.append(b)
    )
    exact = lp(instance, formulation, result.stage, literal=True)
    assert result.status == "optimal"
    assert result.lower_bound == pytest.approx(exact, rel=1e-7)
    assert 0.98 * exact < bounds[len(ascent.SOFTNESS) - 1] <= exact + 1e-7


def test_counts_and_forbidden_arcs(large):
    instance = tiny(1, "hvrp")
    instance = replace(instance, distances=np.where(np.eye(6, k=1), np.inf, instance.distances))
    assert lp(instance, 6) == pytest.approx(lp(instance, 6, literal=True))
    assert hvrp.bound(unpackable(), solver="highs").status == "infeasible"


def test_the_exact_checker_accepts_the_bound_of_rough_duals(large, tmp_path):
    def stop(rounds, bound):
        if rounds == 8:
            raise Stopped

    result = hvrp.bound(scattered(3, 14), certificate=tmp_path / "proof", progress=stop)
    assert (result.status, result.bound_from, result.solved_columns) == ("stopped", "lp", 0)
    claimed = verify.verify((tmp_path / "proof").read_text()).claimed
    assert float(claimed) == pytest.approx(result.lower_bound, abs=1e-6)


def test_highs_as_a_program_gives_the_same(monkeypatch):
    monkeypatch.setattr(highs, "MOST_ENTRIES_IN_PROCESS", 0)
    assert lp(tiny(0), 6, literal=True) == pytest.approx(lp(tiny(0), 6))
    assert hvrp.bound(unpackable(), solver="highs", literal=True).status == "infeasible"


@pytest.mark.slow
@pytest.mark.parametrize("formulation", [5, 6])
def test_nothing_computes_after_the_return(formulation):
    before = set(psutil.Process().children())
    instance = hvrp.read_instance("golden20")
    result = hvrp.bound(instance, formulation, solver="highs", literal=True, time_limit=2)
    assert result.status == "stopped"
    assert set(psutil.Process().children()) <= before
    assert "hvrp" not in [thread.name for thread in threading.enumerate()]


@pytest.mark.parametrize(("solver", "is_told"), [([], True), (["--solver", "highs"], False)])
def test_a_hopeless_cbc_is_named(monkeypatch, capsys, solver, is_told):
    for module in ("hvrp.lp.solvers", "hvrp.api.bounds"):
        monkeypatch.setattr(f"{module}.MOST_FOR_CBC", 50)
    main(["bound", "golden03", "--time-limit", "1e-9", *solver])
    assert ["use --solver highs" in said for said in capsys.readouterr()] == [is_told] * 2

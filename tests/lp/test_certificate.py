"""Our certificates before the exact checker, which shares no code with the model."""

import json
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from support import optimum, scattered, tiny, unpackable

import hvrp
from hvrp import VehicleType, verify
from hvrp.api.bounds import usable_formulations
from hvrp.cli import main
from hvrp.model import catalogue
from hvrp.runtime.deadline import Stopped


@pytest.fixture
def path(tmp_path):
    return tmp_path / "certificate.json"


def accepted(path, instance, *model, within=1e-6, **options):
    result = hvrp.bound(instance, *model, certificate=path, **{"solver": "highs"} | options)
    assert result.status == "optimal"
    claimed = verify.verify(path.read_text()).claimed
    assert abs(claimed - Fraction(result.lower_bound)) < within
    return json.loads(path.read_text())


@pytest.mark.parametrize("formulation", range(1, 7))
@pytest.mark.parametrize(("solver", "literal"), [("cbc", False), ("highs", False), ("highs", True)])
def test_every_path_gives_an_accepted_certificate(path, formulation, solver, literal):
    document = accepted(path, scattered(1, 9), formulation, solver=solver, literal=literal)
    assert all(row["multiplier"] for row in document["rows"])
    assert "coordinates" in document["instance"]


@pytest.mark.parametrize("family", catalogue.FAMILIES, ids=lambda family: str(family.number))
def test_every_family_of_the_paper_counts_in_some_certificate(path, family):
    def counts(seed):
        instance = scattered(seed, 7) if seed % 2 else tiny(seed)
        rows = accepted(path, instance, family.formulations[0], "base", families=[family])["rows"]
        return any(row["equation"] == family.number for row in rows)

    assert any(map(counts, range(20)))


@pytest.mark.parametrize("seed", range(7))
def test_preprocessing_counts_and_forbidden_arcs(path, seed):
    instance, random = tiny(seed, "hvrp" if seed % 2 else "fsmf"), np.random.default_rng(seed)
    demands = instance.demands * (np.arange(6) != 2 + seed % 5)
    distances = np.where(random.random((6, 6)) < 0.15, np.inf, instance.distances)
    instance = replace(instance, demands=demands, distances=distances)
    for formulation in usable_formulations(instance):
        assert accepted(path, instance, formulation, "lifted")["lower_bound"] <= optimum(instance)


@pytest.mark.parametrize("formulation", [1, 4, 5, 6])
@pytest.mark.parametrize(("load", "cost"), [(100_003, 1e6), (0.001, 1e-5)])
@pytest.mark.parametrize("literal", [False, True])
def test_scaling_is_undone(path, formulation, load, cost, literal):
    plain = scattered(2, 6)
    fleet = [VehicleType(t.capacity * load, t.fixed_cost * cost) for t in plain.vehicle_types]
    instance = hvrp.Instance((plain.demands * load).round(6), plain.distances * cost, fleet)
    accepted(path, instance, formulation, literal=literal, within=1e-6 * cost)


@pytest.mark.parametrize(("scale", "key"), [(1, "coordinates"), (0.1, "distances")])
def test_a_distance_that_might_round_either_way_is_written_out(path, scale, key):
    points, fleet = [(0, 0), (15, 20), (7, 90)], [VehicleType(2)]
    instance = hvrp.Instance.from_coordinates(
        points, [0, 1, 1], fleet, rounding="nearest", distance_scale=scale
    )
    assert key in accepted(path, instance)["instance"]


def test_lone_customers_need_no_rows(path):
    instance = hvrp.Instance([0, 5, 6], np.full((3, 3), 0.1), [VehicleType(6, 0.7)])
    assert accepted(path, instance)["rows"] == []


def test_a_stopped_run_certifies_what_it_has(path):
    def stop(rounds, bound):
        proved.append(bound)
        raise Stopped

    proved = []
    result = hvrp.bound(scattered(1, 30), solver="highs", certificate=path, progress=stop)
    assert result.status == "stopped"
    assert float(verify.verify(path.read_text()).claimed) == pytest.approx(proved[0], abs=1e-6)


def test_an_infeasible_instance_gets_none(path):
    assert "no certificate" in hvrp.bound(unpackable(), certificate=path).notes[-1]
    assert not path.exists()


def raise_the_claim(document):
    document["lower_bound"] += 1e-6


def flip_a_sign(document):
    next(row for row in document["rows"] if row["equation"] == 50)["multiplier"] *= -1


def lighten_a_demand(document):
    document["instance"]["demands"][1] -= 2


def shorten_a_distance(document):
    document["instance"]["coordinates"][1] = document["instance"]["coordinates"][0]


def drop_a_row(document):
    document["rows"].remove(max(document["rows"], key=lambda row: row["multiplier"]))


def invent_a_row(document):
    document["rows"][0]["subscripts"] = [99]


@pytest.mark.parametrize(
    "change",
    [raise_the_claim, flip_a_sign, lighten_a_demand, shorten_a_distance, drop_a_row, invent_a_row],
)
def test_a_changed_certificate_is_rejected(path, change):
    change(document := accepted(path, scattered(1, 9)))
    path.write_text(json.dumps(document))
    assert main(["verify", str(path)]) == 1


def test_a_slip_in_the_model_is_caught(path, monkeypatch):
    """(24) asks for one vehicle too many."""
    right = catalogue.family(24)

    def slipped(m):
        rows = right.rows(m)
        return (rows.body >= 1).over(*rows.subscripts)

    wrong = replace(right, rows=slipped)
    monkeypatch.setattr(catalogue, "FAMILIES", (wrong,))
    result = hvrp.bound(scattered(1, 9), 6, "base", families=[24], certificate=path)
    assert result.status == "optimal"
    with pytest.raises(verify.Rejected, match="above the proved"):
        verify.verify(path.read_text())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"families": [hvrp.Family("mine", lambda m: 1 / 0)]}, "mine gets no certificate"),
        ({"families": [hvrp.Family("mine", lambda m: 1 / 0, number=23)]}, "no certificate"),
        *(({"method": method}, "--method lp") for method in ("cuts", "routes", "radial")),
    ],
)
def test_what_the_checker_cannot_know_is_refused_at_once(path, options, cause):
    with pytest.raises(hvrp.InputError, match=cause):
        hvrp.bound(tiny(0), certificate=path, **options)


def test_the_commands(path, capsys):
    assert main(["bound", "golden03", "--certificate", str(path)]) == 0
    assert main(["verify", str(path)]) == 0
    assert "verified: 'golden03' costs at least 931.042" in capsys.readouterr().out
    assert main(["verify", str(path), str(path.parent / "none"), "--json"]) == 2
    good, missing = json.loads(capsys.readouterr().out)["certificates"]
    assert (good["status"], missing["status"]) == ("verified", "unreadable")
    assert good["claimed"] == pytest.approx(931.0422, abs=1e-4)

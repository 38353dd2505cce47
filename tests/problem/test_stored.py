"""Files that a release wrote. They are never regenerated: every later release must open them."""

import json
from dataclasses import asdict

import pytest
import yaml
from support import ROOT

import hvrp
from hvrp.pipeline.config import Config
from hvrp.pipeline.jobs.bounds import bound_jobs

STORED = ROOT / "tests/stored/format1"


@pytest.mark.parametrize(
    ("kind", "name"), [(hvrp.Bound, "bound.json"), (hvrp.Solution, "solution.json")]
)
def test_results_open_whole(kind, name):
    stored = json.loads((STORED / name).read_text())
    loaded = json.loads(json.dumps(asdict(kind.load(STORED / name))))
    assert {key: loaded[key] for key in stored} == stored


def test_a_solution_file_opens():
    instance = hvrp.read_instance("golden03")
    checked = hvrp.check(instance, hvrp.read_solution(STORED / "golden03.sol", instance).routes)
    assert (checked.feasible, round(checked.cost, 2)) == (True, 961.03)


def test_a_config_opens():
    config = Config(yaml.safe_load((STORED / "config.yaml").read_text()))
    assert len(bound_jobs(config, "small", "large")) == 168


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-20], "not whole JSON"),
        (lambda text: "", "not whole JSON"),
        (lambda text: "[]", "no format version"),
        (lambda text: text.replace('"optimal"', '"fine"'), "status is missing or wrong"),
        (lambda text: json.dumps(json.loads(text) | {"lower_bound": float("nan")}), "lower_bound"),
        (lambda text: json.dumps(json.loads(text) | {"lower_bound": None}), "without a bound"),
        (lambda text: json.dumps(json.loads(text) | {"format_version": 99}), "later release"),
    ],
)
def test_a_damaged_result_is_named(tmp_path, damage, cause):
    (path := tmp_path / "a.json").write_text(damage((STORED / "bound.json").read_text()))
    with pytest.raises(hvrp.InputError, match=f"a.json.*{cause}"):
        hvrp.Bound.load(path)

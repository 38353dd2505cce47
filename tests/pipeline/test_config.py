import copy
import json
import shutil
from pathlib import Path

import pytest
import yaml
from support import ROOT, run

import hvrp
from hvrp.pipeline.collecting.bounds import facts_about
from hvrp.pipeline.config import Config, schema
from hvrp.pipeline.jobs import beyond
from hvrp.pipeline.jobs.bounds import bound_jobs
from hvrp.pipeline.jobs.reports import Outputs
from hvrp.pipeline.jobs.runs import run_jobs


def jobs(config, *groups):
    return bound_jobs(Config(config), *groups)


def test_the_shipped_config_asks_for_the_papers_168_jobs():
    assert (len(jobs({}, "small")), len(jobs({}, "large"))) == (120, 48)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"solvre": "cbc"}, "unknown key 'solvre'; choose from solver"),
        ({"small": {"stage": {}}}, "small: unknown key 'stage'"),
        ({"small": {"stages": {"bsae": [1]}}}, "'bsae' is not one of"),
        ({"large": {"stages": {"base": [7]}}}, "large.stages.base: unknown formulation 7"),
        ({"beyond": {"instances": ["golden99"]}}, "beyond.instances.0: 'golden99' is not one of"),
        ({"stages": {"base": {"add": [23]}}}, "stages.base: another stage has this name"),
        ({"stages": {"a/b": {"add": [23]}}}, "'a/b' is not a letter and then"),
        ({"stages": {"a": {"after": "b", "add": [23]}}}, "stages.a.after: unknown stage 'b'"),
        ({"stages": {"a": {"after": "a", "add": [23]}}}, "in a circle: a after a"),
        ({"stages": {"a": {"add": ["mine"]}}}, "stages.a.add: unknown family 'mine'"),
        ({"stages": {"a": {"add": [23]}}, "small": {"stages": {"a": [1]}}}, "under own.stages"),
        ({"families": ["none.py"]}, "none.py: cannot read"),
        ({"own": {"instances": ["nowhere/*.vrp"]}}, "no instance file matches"),
        ({"own": {"instances": [{"file": "a", "upper_bound": "best"}]}}, "`solve`, or a .sol"),
        ({"own": {"runs": {"a": {}}}}, "own.runs: there is nothing to run them on"),
        ({"own": {"runs": {"a": {"command": "./a"}}}}, "is not a list of a program"),
        ({"own": {"runs": {"a": {"command": ["a", {"seed": None}]}}}}, "in quotes"),
        ({"own": {"runs": {"a": {"command": ["a"], "stage": "base"}}}}, "not for a command"),
        ({"own": {"runs": {"a": {"formulation": 7}}}}, "own.runs.a: unknown formulation 7"),
        ({"own": {"runs": {"a": {"cores": 1, "workers": 2}}}}, "give one of them"),
        ({"time_limit": -1}, "time_limit"),
        ({"own": {"instances": [{"file": "a", "upperbound": 1}]}}, "unknown key 'upperbound'"),
        ({"own": {"instances": ["a/x.vrp", "b/x.vrp"]}}, "two instances are named 'x'"),
    ],
)
def test_a_wrong_config(config, message):
    with pytest.raises(hvrp.InputError, match=message):
        Config(config)


def places(value, path=()):
    """The path of keys to each value in a config."""
    items = enumerate(value[:1]) if isinstance(value, list) else ()
    for key, item in value.items() if isinstance(value, dict) else items:
        yield (*path, key)
        yield from places(item, (*path, key))


def keys_of(part):
    """The keys that a schema allows."""
    for key, value in part.items() if isinstance(part, dict) else ():
        yield from value if key == "properties" else ()
        yield from keys_of(value)


@pytest.mark.slow
def test_a_wrong_value_for_any_key_is_one_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    entry = {"file": "examples/customers.csv", "fleet": "examples/fleet.csv", "name": "a"}
    entry |= {"distances": "d.csv", "depot": 0, "columns": {"demand": "q"}, "upper_bound": 1}
    entry |= {"ignore_columns": ["x"], "sheets": {"fleet": 1}, "variant": "hd", "rounding": "up"}
    entry |= {"distance_scale": 1, "decimal": "point", "fixed_cost_weight": 1, "distance_weight": 1}
    entry |= {"encoding": "utf-8", "depot_at": [0, 0], "metric": "euclidean", "fleet_rows": "types"}
    entry |= {"units": {}, "cells": {}, "headers": {}, "skip_rows": [], "keep_rows": []}
    vehicle = {"name": "van", "capacity": 9, "fixed_cost": 1, "unit_cost": 1, "count": 1}
    entry |= {"transpose": [], "vehicles": [vehicle]}
    right = {
        "solver": "cbc",
        "literal": False,
        "time_limit": 1,
        "families": ["examples/study/families.py"],
        "stages": {"mine": {"after": "base", "add": [23]}},
        "small": {"instances": ["golden03"], "stages": {"base": [1]}},
        "large": {"instances": ["golden13"], "stages": {"base": [1]}},
        "own": {
            "instances": [entry],
            "stages": {"mine": [1]},
            "solve_time_limit": 1,
            "cited": None,
        },
        "beyond": {"instances": ["golden03"], "integer_instances": [], "time_limits": {"cuts": 1}},
    }
    ours = {"time_limit": 1, "grace": 1, "cores": 1, "workers": 1, "memory_mb": 1}
    ours |= {"formulation": 3, "stage": "base", "family": [23], "solver": "scip", "cut": 29}
    ours["work_limit"] = 1
    right["own"] |= {"seeds": [1], "runs": {"ours": ours, "theirs": {"command": ["true"]}}}
    right["beyond"]["larger_integer_instances"] = ["golden13"]
    allowed = schema.config_schema()
    assert set(keys_of(allowed)) <= {path[-1] for path in places(right)}
    refused = 0
    for *parents, key in places(right):
        for wrong in (None, -1, "golden99", [[0]], {"a": {}}):
            part = given = copy.deepcopy(right)
            for parent in parents:
                part = part[parent]
            part[key] = wrong
            try:
                config = Config(given)
                Outputs(config), beyond.results(config), bound_jobs(config, "small", "large", "own")
                [list(run_jobs(config, each)) for each in config.run_sets.values()]
            except hvrp.InputError as error:
                assert "\n" not in str(error)
                refused += 1
    assert refused > 150


def test_words_from_the_command_line_become_values():
    job = jobs({"literal": "true", "time_limit": "30", "solver": "highs"}, "small")[0]
    assert all(flag in job.arguments for flag in ("--literal", "--time-limit=30", "--solver=highs"))


def test_resources_follow_the_size(tmp_path):
    nodes = "".join(f"{n} {n} 0 {min(n, 1)}\n" for n in range(501))
    (path := tmp_path / "big.txt").write_text(f"500\n{nodes}v 1 9 1\nv 2 20 3\n")
    config = {"own": {"instances": [str(path)]}}
    small, big = jobs(config, "small")[0], jobs(config, "own")[0]
    assert big.memory_mb > 1.5 * small.memory_mb
    assert big.minutes > 2 * small.minutes
    on_highs = jobs(config | {"solver": "highs"}, "own")[5]
    assert small.memory_mb < on_highs.memory_mb < big.memory_mb
    assert on_highs.minutes < big.minutes


def test_a_checkout_whose_config_lacks_keys_gets_the_shipped_values(tmp_path, monkeypatch):
    shipped = yaml.safe_load((ROOT / "config.yaml").read_text())
    shutil.copytree(ROOT / "workflow/schemas", tmp_path / "workflow/schemas")
    (tmp_path / "config.yaml").write_text("solver: cbc\n")
    monkeypatch.setattr(schema, "ROOT", tmp_path)
    assert Config({}).values == shipped


def test_an_own_stage_brings_its_start_and_nothing_else():
    stages = {"second": {"after": "first", "add": ["28:2,4"]}, "idle": {"add": [23]}}
    stages["first"] = {"after": "subtour", "add": [23]}
    own = {"instances": ["golden03"], "stages": {"second": [1, 6]}}
    config = Config({"stages": stages, "own": own})
    asked = {stage: [each.key for each in listed] for stage, listed in config.asked["own"].items()}
    assert asked == {"subtour": [1, 6], "first": [1, 6], "second": [1, 6]}
    assert config.unused_stages() == ["idle"]
    flags = [
        [flag for flag in job.arguments if flag.startswith(("--stage", "--family"))]
        for job in bound_jobs(config, "own")[-2:]
    ]
    assert flags == [
        ["--stage=subtour", "--family=23"],
        ["--stage=subtour", "--family=23", "--family=28:2,4"],
    ]
    tables = [path.rpartition("/")[2] for path in Outputs(config).tables("own", "md")]
    assert tables == ["table04.md", "table08.md", "stage_first.md", "stage_second.md"]
    assert len(bound_jobs(config, "small", "large")) == 168


def test_stages_that_a_config_without_own_ones_omits_keep_their_shipped_values():
    assert len(Config({"own": {"stages": {"base": [1]}}}).asked["own"]) == 7


@pytest.fixture
def sets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "sets").mkdir()
    for name in ("n10.vrp", "n9.vrp", "odd [1].vrp"):
        shutil.copy(ROOT / "data/golden1984/golden03.vrp", folder / name)
    shutil.copy(ROOT / "tests/stored/format1/golden03.sol", folder / "n9.sol")
    (folder / "README.md").write_text("Three copies.")
    return folder


def own(*entries):
    return Config({"own": {"instances": list(entries)}}).instances["own"]


def upper_bound(entry, notes):
    return facts_about(Config({}), entry, notes).upper_bound


def test_patterns_and_folders(sets):
    for source in ("sets", "sets/*", "**/*.vrp", str(sets / "*.vrp")):
        entries = own({"file": source, "rounding": "up"})
        assert [each.name for each in entries] == ["n9", "n10", "odd [1]"]
        assert {each.read().rounding for each in entries} == {"up"}
    assert [each.name for each in own("sets/odd [1].vrp")] == ["odd [1]"]
    both = own("sets/n9*", {"file": "sets/n9*", "name": "up", "rounding": "up"})
    assert [each.name for each in both] == ["n9", "up n9"]
    with pytest.raises(hvrp.InputError, match="one upper_bound for the 3 files"):
        own({"file": "sets", "upper_bound": 5})


def test_a_solution_beside_an_instance_is_checked_and_costed_by_us(sets):
    solution, notes = (sets / "n9.sol").read_text(), []
    (sets / "n9.sol").write_text(solution.replace("961.025716", "1"))
    (sets / "n10.sol").write_text(solution.replace("#1: 7", "#1: 8"))
    costs = [upper_bound(each, notes) for each in own("sets")]
    assert costs == [pytest.approx(961.025716), None, None]
    (note,) = notes
    assert "n10.sol: the solution is infeasible: route 1: load 23" in note
    assert upper_bound(own({"file": "sets/n9.vrp", "upper_bound": 999})[0], notes) == 999


def test_an_entry_takes_the_options_for_tables_and_hands_them_to_its_jobs(tmp_path):
    stops, fleet = tmp_path / "stops.csv", tmp_path / "fleet.csv"
    stops.write_text("id,x,y,Crates,ready time\n1,3,4,2,8\n007,0,0,0,0\n2,6,8,3,9\n")
    fleet.write_text("capacity,fixed_cost\n5,10\n")
    entry = {"file": str(stops), "fleet": str(fleet), "depot": "007"}
    entry |= {"columns": {"demand": "Crates"}, "ignore_columns": ["ready time"]}
    job = jobs({"own": {"instances": [entry]}}, "own")[0]
    assert job.instance.read().demands.tolist() == [0, 2, 3]
    ended = run("info", *job.instance.arguments, cwd=tmp_path)
    assert ended.returncode == 0, ended.stderr


def test_answers_about_tables_work_as_on_the_command_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "days").mkdir()
    (tmp_path / "stops.csv").write_text("id,x,y,demand\na,3,4,2\nb,6,8,7\n")
    (tmp_path / "depot.csv").write_text("x,y\n0,0\n")
    for day, depot in {"monday": "depot: ../depot.csv", "tuesday": "depot_at: [-3, -4]"}.items():
        text = f"format_version: 1\nfile: ../stops.csv\n{depot}\nvehicles: [{{capacity: 9}}]\n"
        (tmp_path / f"days/{day}.yaml").write_text(text)
    entries = Config({"own": {"instances": ["days/*.yaml"]}}).instances["own"]
    assert [each.name for each in entries] == ["monday", "tuesday"]
    assert [Path(file).name for file in entries[0].files] == ["stops.csv", "depot.csv"]
    for entry, leg in zip(entries, (5, 10), strict=True):
        facts = json.loads(run("info", "--json", *entry.arguments).stdout)
        assert facts["first_places"][1]["from_depot"] == entry.read().distances[0, 1] == leg

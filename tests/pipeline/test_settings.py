import shutil
from dataclasses import replace

import pytest
import yaml
from support import ROOT, run

import hvrp
from hvrp.pipeline import config
from hvrp.pipeline.contents import Contents
from hvrp.pipeline.settings import Settings
from hvrp.pipeline.upper_bounds import upper_bound


def test_the_shipped_config_asks_for_the_papers_168_jobs():
    assert (len(Settings({}).jobs("small")), len(Settings({}).jobs("large"))) == (120, 48)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"solvre": "cbc"}, "unknown key 'solvre'; choose from solver"),
        ({"small": {"stage": {}}}, "small: unknown key 'stage'"),
        ({"small": {"stages": {"bsae": [1]}}}, "'bsae' is not one of"),
        ({"large": {"stages": {"base": [7]}}}, "7 is not one of"),
        ({"own": {"instances": ["x{1}.vrp"]}}, "braces"),
        ({"stages": {"base": {"add": [23]}}}, "stages.base: another stage has this name"),
        ({"stages": {"a/b": {"add": [23]}}}, "'a/b' is not a letter and then"),
        ({"stages": {"a": {"after": "b", "add": [23]}}}, "stages.a.after: unknown stage 'b'"),
        ({"stages": {"a": {"after": "a", "add": [23]}}}, "in a circle: a after a"),
        ({"stages": {"a": {"add": ["mine"]}}}, "stages.a.add: unknown family 'mine'"),
        ({"stages": {"a": {"add": [23]}}, "small": {"stages": {"a": [1]}}}, "under own.stages"),
        ({"families": ["none.py"]}, "none.py: cannot read"),
        ({"own": {"instances": ["nowhere/*.vrp"]}}, "no instance file matches"),
        ({"own": {"instances": [{"file": "a", "upper_bound": "best"}]}}, "`solve`, or a .sol"),
        ({"time_limit": -1}, "time_limit"),
        ({"own": {"instances": [{"file": "a", "upperbound": 1}]}}, "unknown key 'upperbound'"),
        ({"own": {"instances": ["a/x.vrp", "b/x.vrp"]}}, "two instances are named 'x'"),
    ],
)
def test_a_wrong_config(config, message):
    with pytest.raises(hvrp.InputError, match=message):
        Settings(config)


def test_words_from_the_command_line_become_values():
    job = Settings({"literal": "true", "time_limit": "30", "solver": "highs"}).jobs("small")[0]
    assert all(flag in job.arguments for flag in ("--literal", "--time-limit=30", "--solver=highs"))


def test_resources_follow_the_size_and_only_short_jobs_are_grouped(tmp_path):
    nodes = "".join(f"{n} {n} 0 {min(n, 1)}\n" for n in range(501))
    (path := tmp_path / "big.txt").write_text(f"500\n{nodes}v 1 9 1\nv 2 20 3\n")
    settings = Settings({"own": {"instances": [str(path)]}})
    small, big = settings.jobs("small")[0], settings.jobs("own")[0]
    assert big.memory_mb > 2 * small.memory_mb
    assert big.minutes > 2 * small.minutes
    assert (small.cluster_group, big.cluster_group) == ("short", None)
    on_highs = replace(big, solver="highs", formulation=6)
    assert small.memory_mb < on_highs.memory_mb < big.memory_mb
    assert on_highs.minutes < big.minutes


def test_a_checkout_whose_config_lacks_keys_gets_the_shipped_values(tmp_path, monkeypatch):
    shipped = yaml.safe_load((ROOT / "config.yaml").read_text())
    shutil.copytree(ROOT / "workflow/schemas", tmp_path / "workflow/schemas")
    (tmp_path / "config.yaml").write_text("solver: cbc\n")
    monkeypatch.setattr(config, "ROOT", tmp_path)
    assert Settings({}).config == shipped


def test_an_own_stage_brings_its_start_and_nothing_else():
    stages = {"second": {"after": "first", "add": ["28:2,4"]}, "idle": {"add": [23]}}
    stages["first"] = {"after": "subtour", "add": [23]}
    own = {"instances": ["golden03"], "stages": {"second": [1, 6]}}
    settings = Settings({"stages": stages, "own": own})
    assert settings.asked["own"] == {"subtour": [1, 6], "first": [1, 6], "second": [1, 6]}
    assert settings.unused_stages() == ["idle"]
    flags = [
        [flag for flag in job.arguments if flag.startswith(("--stage", "--family"))]
        for job in settings.jobs("own")[-2:]
    ]
    assert flags == [
        ["--stage=subtour", "--family=23"],
        ["--stage=subtour", "--family=23", "--family=28:2,4"],
    ]
    tables = [path.rpartition("/")[2] for path in Contents(settings).tables("own", "md")]
    assert tables == ["table04.md", "table08.md", "stage_first.md", "stage_second.md"]
    assert len(settings.jobs("small", "large")) == 168


def test_stages_that_a_config_without_own_ones_omits_keep_their_shipped_values():
    assert len(Settings({"own": {"stages": {"base": [1]}}}).asked["own"]) == 7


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
    return Settings({"own": {"instances": list(entries)}}).subjects["own"]


def test_patterns_and_folders(sets):
    for source in ("sets", "sets/*", "**/*.vrp", str(sets / "*.vrp")):
        subjects = own({"file": source, "rounding": "up"})
        assert [each.name for each in subjects] == ["n9", "n10", "odd [1]"]
        assert {each.read().rounding for each in subjects} == {"up"}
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
    job = Settings({"own": {"instances": [entry]}}).jobs("own")[0]
    assert job.subject.read().demands.tolist() == [0, 2, 3]
    ended = run("info", *job.subject.flags, job.subject.source, cwd=tmp_path)
    assert ended.returncode == 0, ended.stderr

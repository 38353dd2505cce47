import pytest

import hvrp
from hvrp.pipeline.settings import Settings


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

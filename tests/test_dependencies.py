import re
import tomllib

from support import ROOT


def test_every_dependency_has_a_lower_limit():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    names = {re.match(r"[\w-]+", each)[0] for each in listed}
    assert names == {each.partition(">=")[0] for each in listed if ">=" in each}

"""The tutorial's commands run, and print what it shows."""

import re
import shlex

import pandas as pd
import pytest
from support import ROOT, run


@pytest.mark.slow
def test_the_tutorial(checkout):
    page = (ROOT / "docs/tutorial.md").read_text()
    steps = re.findall(r"```sh\n(.*?)```\n\n```text\n(.*?)```", page, re.S)
    assert len(steps) == 3
    for commands, shown in steps:
        printed = ""
        for line in commands.splitlines():
            command = [checkout.python, "-m", *shlex.split(line, comments=True)]
            ended = run(program=command, cwd=checkout.path)
            assert ended.returncode == ("exit code 1" in line), ended.stderr
            printed += ended.stdout
        assert set(shown.splitlines()) <= set(printed.splitlines())

    (function,) = re.findall(r"```python\n(.*?)```", page, re.S)
    assert function in checkout.text("examples/study/families.py")
    results = pd.read_csv(checkout.path / "results/own/bounds.csv")
    for name, rows in results.groupby("instance"):
        gaps = [f"{gap:.2f}" for gap in rows.sort_values("formulation", kind="stable")["gap"]]
        assert f"| {int(name[-2:])} | {' | '.join(gaps)} |" in page

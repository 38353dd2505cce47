"""The tutorial's commands run, and print what it shows."""

import re
import shlex

import pandas as pd
import pytest
from support import ROOT, run

PAGE = (ROOT / "docs/tutorial.md").read_text()


@pytest.mark.slow
def test_the_tutorial(checkout):
    page = PAGE.partition("## A whole formulation")[0]
    steps = re.findall(r"```sh\n(.*?)```\n\n```text\n(.*?)```", page, re.S)
    assert len(steps) == 5
    for commands, shown in steps:
        printed = ""
        for line in commands.splitlines():
            command = [checkout.python, "-m", *shlex.split(line, comments=True)]
            ended = run(program=command, cwd=checkout.path)
            assert ended.returncode == ("exit code 1" in line), ended.stderr
            printed += ended.stdout
        assert set(shown.splitlines()) <= set(printed.splitlines())

    function, family = re.findall(r"```python\n(.*?)```", page, re.S)
    assert all(each in checkout.text("examples/study/families.py") for each in (function, family))
    results = pd.read_csv(checkout.path / "results/own/bounds.csv")
    for name, rows in results.groupby("instance"):
        gaps = [f"{gap:.2f}" for gap in rows.sort_values("formulation", kind="stable")["gap"]]
        assert f"| {int(name[-2:])} | {' | '.join(gaps)} |" in page


@pytest.mark.slow
def test_the_table_of_formulations(checkout):
    (command,) = re.findall(r"snakemake .*formulations/config.yaml", PAGE)
    ended = run(program=[checkout.python, "-m", *shlex.split(command)], cwd=checkout.path)
    assert ended.returncode == 0, ended.stderr
    lines = checkout.text("reports/own/tables/table01.md").splitlines()
    header, _, *rows, _ = ([cell.strip() for cell in line.split("|")] for line in lines[2:])
    assert len(rows) == 6
    for _, name, _, *cells, _ in (header, *rows):
        assert f"| {name} | {' | '.join(cells)} |" in PAGE

"""The tables and the figure of runs, from invented results."""

import shutil

import pandas as pd
import pytest
from studies import invented_runs

from hvrp.pipeline import paths
from hvrp.pipeline.collecting.runs import COLUMNS
from hvrp.pipeline.config import Config
from hvrp.pipeline.jobs.reports import Outputs
from hvrp.pipeline.reports import steps
from hvrp.reporting.plots.runs import runs_profile
from hvrp.reporting.runs import Runs, by_instance, summary

FIELDS = ("instance", "run", "status", "cost", "lower_bound", "wall_seconds", "bound_from")
JOBS = [
    ("a", "exact", "optimal", 100.0, 100.0, 1.0, "routes"),
    ("a", "exact", "optimal", 100.0, 100.0, 3.0, "routes"),
    ("a", "other", "feasible", 110.0, 90.0, 7.0, "stated"),
    ("a", "other", "failed", None, None, 0.0, None),
    ("b", "exact", "feasible", 60.0, 45.0, 7.0, "routes"),
    ("b", "other", "feasible", 50.0, None, 0.0, None),
]
ROWS = [
    dict.fromkeys(COLUMNS) | {"cores": 1, "time_limit": 7} | dict(zip(FIELDS, job, strict=True))
    for job in JOBS
]
RUNS = Runs(
    pd.DataFrame(ROWS, dtype=object), {"a": 100, "b": None}, ["exact", "other"], {"a": "Ann"}
)


def test_the_table_by_instance():
    table = by_instance(RUNS)
    assert table.header[2:] == ["Known", "Best", "Mean", "Gap", "F. gap", "Time", "Status"]
    assert table.styled(lambda cell: cell, "<{}>") == [
        ["a", "exact", "100.00 [1]", "<100.00>", 100, 0, 0, 2, "optimal"],
        ["", "other", "", 110, 110, 10, "18.18*", 3.5, "1/2 failed"],
        ["b", "exact", None, 60, 60, 20, 25, 7, "feasible"],
        ["", "other", "", "<50.00>", 50, 0, None, 0, "feasible"],
    ]
    assert all(words in table.caption for words in ("[1] is cited from Ann", "* Stated by"))


def test_the_summary():
    # The shifted means are the cube roots of 2 * 4 * 8 and of 8 * 8 * 1, less 1.
    assert summary(RUNS).rows == [
        ["exact", "1", "7", "3 / 3", "2", "1 / 2", "6.67", "3.33", "3.00"],
        ["other", "1", "7", "2 / 3", "0*", "1 / 2", "5.00", "10.00*", "3.00"],
    ]


def test_the_figure_counts_only_proofs_and_valid_routes():
    by_time, by_gap = runs_profile(RUNS).axes
    assert [round(line.get_ydata()[-1]) for line in by_time.lines] == [67, 0]
    assert [round(line.get_ydata()[-1]) for line in by_gap.lines] == [100, 67]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
@pytest.mark.parametrize(("instances", "runs"), [(3, 1), (100, 6)])
def test_any_size_fits_the_page(instances, runs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outputs = Outputs(Config({"own": {"instances": ["golden03"], "runs": {"a": {}}}}))
    steps.runs(invented_runs(instances, runs), outputs)
    steps.document(outputs, "runs")
    assert (tmp_path / paths.document("runs")).exists()
    table = (tmp_path / "reports/own/tables/runs.html").read_text()
    assert table.count("<tr>") == 1 + instances * runs
    assert "&lt;b&gt;" in table

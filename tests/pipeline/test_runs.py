"""Runs of solvers: what we make of each way in which a program can answer."""

import json
import os
import shutil
import signal
import sys
from pathlib import Path

import pandas as pd
import psutil
import pytest
from support import ROOT, descendants, is_gone, optimum, run, tiny, wait_for

import hvrp
from hvrp.pipeline.collecting.runs import load_runs
from hvrp.pipeline.config import Config
from hvrp.pipeline.jobs.reports import Outputs
from hvrp.pipeline.jobs.runs import run_jobs
from hvrp.reporting.runs import findings

SINGLES = "".join(f"Route #{n}: {n}\n" for n in range(1, 21))
OPTIMAL = (ROOT / "tests/stored/format1/golden03.sol").read_text()
BEST = 961.025716


def writing(text, then=""):
    return {"command": ["sh", "-c", f'printf %s "$1" > "$0"; {then}', "{solution}", text]}


@pytest.fixture
def results(tmp_path, monkeypatch):
    """Runs the jobs as the pipeline would, and gives each run's row."""
    monkeypatch.chdir(tmp_path)

    def results(runs, instance="golden03"):
        config = Config({"own": {"instances": [instance], "runs": runs}})
        for job in run_jobs(config, config.run_sets["own"]):
            step, order = job.arguments
            program = [sys.executable, "-m", job.module]
            ended = run(step, "--workers=1", order, program=program, env={"PYTHONPATH": ROOT})
            assert ended.returncode == 0, ended.stderr
        loaded = load_runs(config, config.run_sets["own"])
        results.findings = "\n".join(findings(loaded))
        return {row["run"]: row for row in loaded.rows}

    return results


@pytest.mark.parametrize(
    ("stated", "status", "reason", "has_cost"),
    [
        (writing(OPTIMAL.replace("961.025716", "1")), "feasible", None, True),
        (writing(OPTIMAL + "Lower bound: 961.0257\nNodes: 3"), "stated optimal", None, True),
        (writing(OPTIMAL, "exit 7"), "failed", "exit code 7", True),
        (writing(OPTIMAL.replace("#1: 7", "#1: 8")), "invalid", "route 1: load 23", False),
        (writing("Route #1: one"), "invalid", "solution.sol:1: a customer is not", False),
        (writing(OPTIMAL + "Lower bound: nan"), "invalid", "lower_bound is not a number", False),
        (writing("Lower bound: 900"), "no solution", "it wrote no routes", False),
        ({"command": ["true"]}, "no solution", "it wrote no routes", False),
        ({"command": ["sh", "-c", "kill 0"]}, "failed", "signal 15", False),
        ({"command": ["./absent"]}, "failed", "cannot start ./absent", False),
    ],
)
def test_each_answer_is_a_row(results, stated, status, reason, has_cost):
    row = results({"a": stated})["a"]
    assert row["status"] == status
    assert reason in row["reason"] if reason else row["reason"] is None
    assert row["cost"] == (pytest.approx(BEST) if has_cost else None)
    assert (row["solution"] is not None) >= has_cost


def test_an_overrun_is_ended_with_its_children_and_its_solution_counts(results):
    detached = "(setsid sh -c 'echo $$ > pid; exec sleep 1000' &); trap '' TERM; sleep 1000"
    row = results({"a": writing(OPTIMAL, detached) | {"time_limit": 0.5, "grace": 0.5}})["a"]
    assert (row["status"], round(row["cost"], 2)) == ("overran", 961.03)
    assert not psutil.pid_exists(int(Path("pid").read_text()))


def test_claims_are_held_to_all_checked_costs(results):
    rows = results(
        {"liar": writing(SINGLES + "Lower bound: 1000"), "best": writing(OPTIMAL)},
        {"file": "golden03", "upper_bound": 1100},
    )
    assert (rows["liar"]["status"], rows["liar"]["bound_from"]) == ("feasible", "stated")
    assert (
        "WARNING: liar on golden03: its lower bound 1000 is above the cost 961" in results.findings
    )
    assert "NEW BEST on golden03: best found 961.02" in results.findings
    golden = hvrp.read_instance("golden03")
    assert hvrp.check(golden, hvrp.read_solution(rows["best"]["solution"], golden).routes).feasible


def test_a_program_gets_the_exact_instance_and_its_arguments_as_text(results):
    script = 'cp "$0" given.vrp; printf "%s\\n" "$@" > arguments'
    texts = ["$(touch x) *", "007", "{other}", "{seed}-{seconds}-{cores}", "{best_known}"]
    entry = {"file": "golden13", "variant": "hvrp"}
    results({"a": {"command": ["sh", "-c", script, "{instance}", *texts]}}, entry)
    assert Path("arguments").read_text().splitlines() == [*texts[:3], "1-60-1", "3185.09"]
    vrplib = pytest.importorskip("vrplib")
    given, golden = (
        vrplib.read_instance("given.vrp"),
        hvrp.read_instance("golden13", variant="hvrp"),
    )
    assert (given["edge_weight"] == golden.distances).all()
    assert set(given["vehicles_unit_distance_cost"]) == {t.unit_cost for t in golden.vehicle_types}


def test_types_that_the_written_file_numbers_in_another_way(results):
    Path("stops.csv").write_text("id,x,y,demand\n0,0,0,0\n1,3,4,5\n2,0,5,5\n")
    Path("fleet.csv").write_text("capacity,fixed_cost,count\n9,1,0\n5,10,1\n20,100,1\n")
    answers = {
        "typed": "Route #1: 1 2\nVehicle types: 2",
        "by vehicle": "Route #2: 1 2",
        "plain": "Route #1: 1 2",
    }
    rows = results(
        {name: writing(text) for name, text in answers.items()},
        {"file": "stops.csv", "fleet": "fleet.csv"},
    )
    assert [row["cost"] for row in rows.values()] == pytest.approx([110 + 10**0.5] * 3)


@pytest.mark.slow
def test_memory_and_cpu_time_include_the_children(results):
    child = f"{sys.executable} -c 'x = b\"1\" * 300_000_000; sum(range(30_000_000))'; true"
    rows = results({"heavy": {"command": ["sh", "-c", child]}, "light": {"command": ["true"]}})
    assert rows["light"]["peak_memory_mb"] < 20 < 300 < rows["heavy"]["peak_memory_mb"] < 400
    assert rows["heavy"]["cpu_seconds"] > rows["light"]["cpu_seconds"]


@pytest.mark.parametrize("runs", [{}, {"runs": {"ours": {}}}])
def test_the_reports_of_runs_stay_only_while_the_config_has_runs(tmp_path, monkeypatch, runs):
    monkeypatch.chdir(tmp_path)
    reports = [Path("reports/own/tables/runs.md"), Path("reports/own/runs_findings.txt")]
    reports[0].parent.mkdir(parents=True)
    for path in reports:
        path.touch()
    Outputs(Config({"own": {"instances": ["golden03"], **runs}})).remove_outdated()
    assert [path.exists() for path in reports] == [bool(runs)] * 2


def test_what_makes_a_run_outdated(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def origins(**changes):
        own = {"instances": ["golden03"], "runs": {"a": {"command": ["./a", "b.py"]}, "ours": {}}}
        config = Config({"own": own | changes})
        return [json.dumps(job.origin()) for job in run_jobs(config, config.run_sets["own"])]

    seen = [origins()]
    assert set(seen[0]) < set(origins(seeds=[1, 2]))
    for change in ("echo 1 > a", "chmod +x a", "echo 2 > a", "echo 1 > b.py", "echo 2 > b.py"):
        os.system(change)
        seen.append(origins())
    assert [len(set(each)) for each in zip(*seen, strict=True)] == [5, 1]


@pytest.mark.slow
def test_a_folder_of_instances_to_a_pdf_after_being_killed(checkout):
    for seed, variant in ((0, "hvrp"), (2, "fsmfd")):
        hvrp.write_instance(checkout.path / f"sets/tiny{seed}.vrp", tiny(seed, variant))
    (checkout.path / "stuck").touch()
    (checkout.path / "settings.txt").write_text("1")
    broken = (
        'echo >> "$0"; [ -e stuck ] && [ $(wc -l < "$0") = 2 ] && sleep 1000; echo oops; exit 3'
    )
    pyvrp = [
        "{python}",
        "examples/solvers/with_pyvrp.py",
        "{instance}",
        "{solution}",
        "0.2",
        "{seed}",
    ]
    runs = {
        "ours": {},
        "HVRP1": {"formulation": 1},
        "PyVRP": {"command": pyvrp},
        "a/b & $x_1": {"command": ["sh", "-c", broken, "calls.txt", "--from=settings.txt"]},
    }
    checkout.configure(own={"instances": ["sets"], "runs": runs})
    process = checkout.start("runs")
    (stuck,) = wait_for(lambda: descendants(process, "sleep"), seconds=400)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    wait_for(lambda: is_gone(stuck))
    (checkout.path / "stuck").unlink()

    def finished():
        return {p: p.stat().st_mtime_ns for p in checkout.path.glob("results/runs/*/*/*/*.json")}

    before = finished()
    checkout.snakemake("--unlock")
    said = checkout.snakemake("runs_pdf" if shutil.which("pdflatex") else "runs", cores=8)
    assert before.items() < finished().items()
    assert not checkout.solved()
    assert "a/b & $x_1 on tiny0 and in 1 more jobs: failed: it ended with exit code 3" in said
    rows = pd.read_csv(checkout.path / "results/own/runs.csv").set_index(["instance", "run"])
    assert len(rows) == 6
    for name in ("tiny0", "tiny2"):
        best = optimum(hvrp.read_instance(checkout.path / f"sets/{name}.vrp"))
        ours, peer, bad = (rows.loc[name, each] for each in ("ours", "PyVRP", "a/b & $x_1"))
        assert (ours["status"], ours["cost"]) == ("optimal", pytest.approx(best))
        assert ours["nodes"] >= 1
        assert ours["root_bound"] <= ours["lower_bound"]
        assert peer["cost"] >= best - 1e-6
        assert "oops" in checkout.text(bad["log"])
    assert r"\textbf{" in checkout.text("reports/own/tables/runs.tex")

    before = finished()
    (checkout.path / "settings.txt").write_text("2")
    checkout.snakemake("runs")
    assert sum(at != before[path] for path, at in finished().items()) == 2


@pytest.mark.slow
def test_no_core_is_given_twice(checkout):
    script = "mkdir $0/$$; sleep 1; ls $0 | wc -l >> counts; rmdir $0/$$"
    (checkout.path / "running").mkdir()
    cores = len(os.sched_getaffinity(0))
    command = {"command": ["sh", "-c", script, "running"], "cores": cores}
    checkout.configure(own={"instances": ["golden03"], "seeds": [1, 2, 3], "runs": {"a": command}})
    checkout.snakemake("runs", cores=4 * cores)
    assert checkout.text("counts").split() == ["1"] * 3
    assert set(pd.read_csv(checkout.path / "results/own/runs.csv")["cores"]) == {cores}


def test_a_saved_instance_and_a_work_limit_reach_the_run(results, tmp_path):
    for name in ("six.csv", "six.yaml"):
        shutil.copy(ROOT / "examples" / name, tmp_path)
    entry = {"file": "six.yaml", "skip_rows": ["id=C"], "units": {"demand": 0.5}}
    row = results({"counted": {"work_limit": 20}}, entry)["counted"]
    same = hvrp.read_instance("six.yaml", skip_rows=["id=C"], units={"demand": 0.5})
    assert (row["instance"], row["time_limit"], same.demands.sum()) == ("six", 200, 11)
    assert (row["status"], row["cost"]) == ("optimal", pytest.approx(optimum(same)))

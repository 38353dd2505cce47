"""Real runs of Snakemake."""

import csv
import os
import pty
import shutil
import signal
import subprocess
import sys
import termios
from contextlib import suppress

import psutil
import pytest
from support import NO_STAGES, descendants, fake_cbc, is_gone, run, wait_for

import hvrp

pytestmark = pytest.mark.slow


def rows(checkout, name):
    return list(csv.DictReader(checkout.text(name).splitlines()))


def cbc_with_large_job(tmp_path, action):
    """A CBC that does `action` when a job on instance 15 calls it."""
    script = f'grep -qa golden15 /proc/$PPID/cmdline && {action}\nexec "$REAL" "$@"'
    return {"HVRP_CBC": str(fake_cbc(tmp_path, script))}


def test_a_run_and_what_makes_it_run_again(checkout):
    assert "5 of 168 gaps equal to the printed digit, 163 not run" in checkout.snakemake()
    assert [row["status"] for row in rows(checkout, "results/bounds.csv")] == ["optimal"] * 5
    assert "961.03 &      76.77 &       5.28" in checkout.text("reports/tables/table01.tex")
    assert "on the fast path" in checkout.text("reports/tables/table10.tex")
    for fact in ("Python", "solver cbc", "golden03.vrp", "cores", "time_limit"):
        assert fact in checkout.text("reports/provenance.md")
    solved = checkout.solved()
    assert "Nothing to be done" in checkout.snakemake()
    checkout.snakemake("--report", "report.html")
    assert "Crosses mark the published values" in checkout.text("report.html")

    before = checkout.gap_reports()["gap_by_stage.png"]
    checkout.edit("hvrp/reporting/plots/style.py", '"font.size": 8', '"font.size": 9')
    checkout.snakemake()
    assert checkout.gap_reports()["gap_by_stage.png"] != before
    assert checkout.solved() == solved

    checkout.edit(
        "hvrp/model/inequalities.py", ">= ceil_div(m.q.sum(), Q)", ">= ceil_div(m.q.sum(), Q) - 1"
    )
    said = checkout.snakemake(succeeds=False)
    assert "FAILED" in said
    assert "off: Table 2, golden03, HVRP1: published 11.76" in said
    assert "Table 2, golden03, HVRP6" in checkout.text("reports/comparison.md")
    assert not (checkout.path / "reports/verdict.txt").exists()


def test_a_stopped_job_is_never_tabulated(checkout, tmp_path):
    checkout.configure(time_limit=6)
    once = f"{{ [ -e {tmp_path}/once ] || ! touch {tmp_path}/once; }} && exec sleep 1000"
    said = checkout.snakemake(succeeds=False, env=cbc_with_large_job(tmp_path, once))
    assert "Table 9, golden15, HVRP1: published 11.33, ours stopped" in said
    for table in ("table09.tex", "table10.md"):
        assert "stopped" in checkout.text(f"reports/tables/{table}")
    stopped = rows(checkout, "results/bounds.csv")[-1]
    assert (stopped["status"], stopped["lower_bound"], stopped["gap"]) == ("stopped", "", "")
    assert float(stopped["bound_when_stopped"]) > 0


def test_with_keep_going_a_failed_job_costs_only_its_own_result(checkout, tmp_path):
    checkout.configure(
        large={"instances": ["golden15", "golden16"], "stages": {"lifted-no-multistar": [1]}}
    )
    said = checkout.snakemake(
        "--keep-going", succeeds=False, env=cbc_with_large_job(tmp_path, "exit 9")
    )
    assert "CBC crashed with exit code 9" in said
    assert [row["status"] for row in rows(checkout, "results/bounds.csv")][-3:] == [
        "optimal",
        "failed",
        "optimal",
    ]
    assert all(
        word in checkout.text("reports/tables/table09.md")
        for word in ("failed", "7.68", "incomplete")
    )
    solved = checkout.solved()
    checkout.snakemake()
    assert solved.items() < checkout.solved().items()
    assert "11.33" in checkout.text("reports/tables/table09.md")


def test_resuming_after_sigkill_gives_the_same_reports_as_any_other_run(checkout, tmp_path):
    process = checkout.start(env=cbc_with_large_job(tmp_path, "exec sleep 1000"))
    wait_for(
        lambda: (
            descendants(process, "sleep")
            and (checkout.path / "reports/tables/table01.tex").exists()
        )
    )
    (stuck,) = descendants(process, "sleep")
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    wait_for(lambda: is_gone(stuck))
    solved = checkout.solved()
    assert len(solved) == 4

    checkout.snakemake("--unlock")
    checkout.snakemake(cores=8)
    assert solved.items() < checkout.solved().items()
    resumed = checkout.gap_reports()
    assert len(resumed) == 33
    for folder in ("results", "reports", ".snakemake"):
        shutil.rmtree(checkout.path / folder)
    checkout.snakemake(cores=1)
    assert checkout.gap_reports() == resumed


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_the_run_leaves_nothing_behind(checkout, tmp_path, number):
    process = checkout.start("large", env=cbc_with_large_job(tmp_path, "exec sleep 1000"))
    wait_for(lambda: descendants(process, "sleep"))
    family = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, number)
    process.wait()
    wait_for(lambda: all(map(is_gone, family)))
    assert not list(checkout.scratch.glob("hvrp-*"))
    assert not checkout.solved()


def test_sigterm_to_snakemake_alone_says_that_it_waits(checkout, tmp_path):
    with (tmp_path / "said").open("w") as said:
        env = cbc_with_large_job(tmp_path, "exec sleep 1000")
        process = checkout.start("large", env=env, output=said)
    try:
        wait_for(lambda: descendants(process, "sleep"))
        process.terminate()
        wait_for(lambda: "after finishing currently running" in (tmp_path / "said").read_text())
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def test_a_search_that_sigterm_interrupts_runs_again(checkout):
    entry = {"file": "golden20", "upper_bound": "solve"}
    own = {"instances": [entry], "stages": NO_STAGES, "solve_time_limit": 1000}
    checkout.configure(own=own)
    process = checkout.start("own")

    def is_searching():
        family = psutil.Process(process.pid).children(recursive=True)
        return any(each.cpu_times().user > 3 for each in family)

    wait_for(is_searching)
    family = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, signal.SIGTERM)
    process.wait()
    wait_for(lambda: all(map(is_gone, family)))
    assert "rule upper_bound" in checkout.snakemake("own", "--dry-run")


def test_a_damaged_result_is_solved_again(checkout):
    checkout.snakemake("large")
    (path,) = checkout.solved()
    path.write_text(path.read_text()[:100])
    checkout.snakemake("large")
    assert hvrp.Bound.load(path).gap == pytest.approx(11.33, abs=0.005)


def test_only_jobs_that_solve_go_out_to_a_cluster(checkout):
    is_sent = "each.name not in workflow._localrules and not each.norun"
    lines = f"\nprint(*(each.name for each in workflow.rules if {is_sent}))\n"
    (checkout.path / "Snakefile").write_text(checkout.text("Snakefile") + lines)
    command = checkout.command("--list-target-rules")
    sent = run(program=command, cwd=checkout.path).stdout.splitlines()[0].split()
    assert sorted(sent) == [
        "bound",
        "certificates",
        "claims",
        "experiment",
        "solver_run",
        "upper_bound",
    ]


def test_quiet_says_less(checkout):
    usual = checkout.snakemake("large").splitlines()
    for flags in (["--quiet"], ["--quiet", "all"]):
        assert len(checkout.snakemake("large", "--forceall", *flags).splitlines()) < len(usual)


def test_own_instances_with_awkward_names(checkout):
    name, file = "=a_b & 5% $x^$ 'q' $(touch pwned) {x} 中", "-my $file; 100%.vrp"
    shutil.copy(checkout.path / "data/golden1984/golden03.vrp", checkout.path / file)
    stages = {"base": [1, 6], "covering": [1, 6], "lifted-no-multistar": [1, 6]}
    stages |= {stage: [] for stage in ("covering-by-type", "subtour", "multistar", "lifted")}
    instances = [
        {"file": file, "name": name, "upper_bound": 961.03},
        {"file": "examples/customers.csv", "fleet": "examples/fleet.csv"},
    ]
    checkout.configure(own={"instances": instances, "stages": stages})
    checkout.snakemake("own_pdf" if shutil.which("pdflatex") else "own")
    assert {row["instance"] for row in rows(checkout, "results/own/bounds.csv")} == {
        f"'{name}",
        "customers",
    }
    table = checkout.text("reports/own/tables/table01.tex")
    assert r"=a\_b \& 5\% \$x\textasciicircum{}\$" in table
    assert all(words in table for words in ("76.77", "customers (LB)", "646.67"))
    assert len(list(checkout.path.glob("reports/own/figures/*"))) == 6
    assert not list(checkout.path.rglob("pwned"))


def test_beyond(checkout):
    limits = {"cuts": 4, "routes": 30, "solve": 30, "integer": 1}
    instances = {key: ["golden04"] for key in ("instances", "integer_instances")}
    checkout.configure(beyond=instances | {"larger_integer_instances": [], "time_limits": limits})
    checkout.snakemake("beyond")
    assert "optimal" in checkout.text("reports/beyond/tables/solutions.tex")
    assert checkout.text("reports/beyond/tables/bounds.md").count("6437.33") == 3
    assert "subtour-x" in checkout.text("reports/beyond/tables/formulations.md")
    assert (checkout.path / "reports/beyond/figures/bounds_by_method.pdf").exists()


def test_a_run_fits_a_screen_and_only_a_real_change_solves_again(checkout, tmp_path):
    said = checkout.snakemake().splitlines()
    assert len(said) <= 40
    assert checkout.snakemake("--forcerun", "check", "--verbose").count("rule check:") == 1
    assert any(line.startswith("Reproduced in part") for line in said)
    assert f"Tables: {checkout.path}/reports/tables" in said

    before = sorted(checkout.solved().values())
    checkout.path = checkout.path.rename(tmp_path / "moved")
    (other := tmp_path / "python").write_text(f'#!/bin/sh\nexec "{sys.prefix}/bin/python3" "$@"\n')
    other.chmod(0o755)
    checkout.python = other
    for path in checkout.path.glob("hvrp/**/*.py"):
        path.touch()
    said = checkout.snakemake()
    assert all(words in said for words in ("Nothing to be done", "Reproduced in part"))
    assert sorted(checkout.solved().values()) == before

    checkout.edit("data/golden1984/golden15.vrp", "EOF", "\nEOF")
    checkout.snakemake("large")
    assert len(set(checkout.solved().values()) - set(before)) == 1


def test_a_terminal_sees_a_progress_bar(checkout):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    command, shown = checkout.command("large"), b""
    with subprocess.Popen(command, cwd=checkout.path, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        with suppress(OSError):  # That is how a terminal's output ends.
            while chunk := os.read(ours, 10_000):
                shown += chunk
    os.close(ours)
    assert process.returncode == 0
    assert b"100%|" in shown
    assert shown.count(b"\n") < 10

"""Real processes meet deadlines, signals, broken solvers and full disks."""

import json
import os
import resource
import signal
import subprocess

import psutil
import pytest
from support import HVRP, SLOW_BOUND, descendants, fake_cbc, is_gone, run, wait_for

GOLDEN03 = 931.0422


def assert_one_line(ended, code, cause):
    assert ended.returncode == code
    assert ended.stderr.count("\n") == 1
    assert cause in ended.stderr


@pytest.mark.slow
def test_a_cbc_that_never_returns_is_killed_at_the_deadline(tmp_path):
    """Its first round is real, so a bound has been proved by then."""
    script = f"[ -e {tmp_path}/first ] && echo $$ > {tmp_path}/pid && exec sleep 1000\n"
    script += f'touch {tmp_path}/first\nexec "$REAL" "$@"'
    (scratch := tmp_path / "scratch").mkdir()
    ended = run(
        "bound",
        "golden03",
        "--json",
        "--time-limit",
        3,
        env={"HVRP_CBC": fake_cbc(tmp_path, script), "TMPDIR": scratch},
    )
    result = json.loads(ended.stdout)
    assert (ended.returncode, result["status"]) == (3, "stopped")
    assert 0 < result["lower_bound"] < GOLDEN03
    assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.slow
def test_a_deadline_before_any_proof_gives_the_radial_bound(solver):
    ended = run(*SLOW_BOUND, "--solver", solver, "--time-limit", 1.5, "--json")
    result = json.loads(ended.stdout)
    assert (ended.returncode, result["status"], result["bound_from"]) == (3, "stopped", "radial")
    assert result["lower_bound"] == pytest.approx(3607.86, abs=0.005)
    assert "stopped before it had proved a better one" in result["notes"][-1]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.slow
def test_a_signal_leaves_no_cbc(tmp_path, number):
    command = [*HVRP, "bound", "golden13", "--literal", "-o", tmp_path / "result.json"]
    with subprocess.Popen(
        command, env=os.environ | {"TMPDIR": str(tmp_path)}, stderr=subprocess.PIPE, text=True
    ) as process:
        (cbc,) = wait_for(lambda: descendants(process, "cbc"))
        cbc.suspend()  # It will not end by itself.
        process.send_signal(number)
        said = process.communicate()[1]
    wait_for(lambda: is_gone(cbc))
    if number != signal.SIGKILL:
        assert (process.returncode, said) == (128 + number, "hvrp: interrupted\n")
        assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_ctrl_c_ends_highs():
    with subprocess.Popen(
        [*HVRP, *SLOW_BOUND, "--solver", "highs"], stderr=subprocess.DEVNULL
    ) as process:
        (highs,) = wait_for(psutil.Process(process.pid).children)
        wait_for(lambda: highs.cpu_times().user > 0.5)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert is_gone(highs)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("kill -SEGV $$", "CBC crashed with signal 11"),
        ("echo out of luck; exit 7", "exit code 7: out of luck"),
        ("exit 0", "no whole solution"),
        ('"$REAL" "$@"; truncate -s 100 solution.bin', "no whole solution"),
        # The real CBC, stopped by a limit of its own. PuLP would call this optimal.
        (
            'model=$1; shift; exec "$REAL" "$model" -maxIterations 3 "$@"',
            "without an optimum: Stopped",
        ),
    ],
)
def test_a_cbc_that_fails_stores_nothing(tmp_path, script, cause):
    ended = run(
        "bound", "golden03", "-o", tmp_path / "a.json", env={"HVRP_CBC": fake_cbc(tmp_path, script)}
    )
    assert_one_line(ended, 4, cause)
    assert not (tmp_path / "a.json").exists()


def test_a_missing_cbc(tmp_path):
    assert_one_line(
        run("bound", "golden03", env={"HVRP_CBC": tmp_path / "none"}), 4, "CBC is missing"
    )


def test_spaces_in_the_temporary_path(tmp_path):
    (scratch := tmp_path / "my temporary files").mkdir()
    assert f"{GOLDEN03}" in run("bound", "golden03", env={"TMPDIR": scratch}).stdout


def no_room():
    resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))


def test_no_room_for_cbcs_input(tmp_path):
    ended = run("bound", "golden03", env={"TMPDIR": tmp_path}, preexec_fn=no_room)
    assert_one_line(ended, 4, "cannot write CBC's input")
    assert not list(tmp_path.iterdir())


def test_no_room_for_the_result_keeps_the_old_file_and_prints_the_new(tmp_path):
    (path := tmp_path / "a.json").write_text("earlier")
    ended = run("bound", "golden03", "--solver", "highs", "-o", path, preexec_fn=no_room)
    assert_one_line(ended, 4, f"{path}: cannot write")
    assert f"{GOLDEN03}" in ended.stdout
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_a_folder_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    assert_one_line(run("export", "golden03", "-o", tmp_path / "file" / "a.lp"), 4, "cannot write")

"""`hvrp reproduce`, in surroundings that are not as it expects."""

import shlex
import shutil
import subprocess
import sys

import pytest
from support import HVRP, ROOT, run

pytestmark = pytest.mark.slow

ISOLATED = ["unshare", "--mount", "sh", "-c"]


def can_mount():
    probe = [*ISOLATED, "mount -t tmpfs none /mnt"]
    return shutil.which("unshare") and not subprocess.run(probe, capture_output=True).returncode


def test_a_relative_configfile_and_unlock(tmp_path):
    (tmp_path / "few.yaml").write_text("large: {instances: [golden15]}\n")
    ended = run("reproduce", "study", "large", "-n", "--configfile", "few.yaml", cwd=tmp_path)
    assert ended.returncode == 0, ended.stderr
    assert ("golden15" in ended.stdout, "golden16" in ended.stdout) == (True, False)
    ended = run("reproduce", "study", "--configfile", "none.yaml", cwd=tmp_path)
    assert ended.stderr == "hvrp: none.yaml: no such config file, here or in study\n"
    assert "Unlocked" in run("reproduce", "study", "--unlock", cwd=tmp_path).stderr


@pytest.mark.skipif(not can_mount(), reason="needs the right to mount a file system")
@pytest.mark.parametrize("by_snakemake", [False, True])
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        ("cat /dev/zero > filler 2> /dev/null", "No space left on device"),
        ("mount -o remount,ro .", "Read-only file system"),
    ],
)
def test_a_full_or_read_only_folder_is_one_line(tmp_path, spoil, cause, by_snakemake):
    snakemake = [sys.executable, "-m", "snakemake", "-c1", "-s", str(ROOT / "workflow/Snakefile")]
    command = shlex.join(snakemake if by_snakemake else [*HVRP, "reproduce", "."])
    script = f'mount -t tmpfs -o size=1m none "$0" && cd "$0" && cp "$1" . && {spoil}; {command}'
    ended = run(script, tmp_path, ROOT / "config.yaml", program=ISOLATED)
    assert ended.returncode
    assert cause in ended.stderr.splitlines()[-1]
    assert len(ended.stderr.splitlines()) <= 3, ended.stderr

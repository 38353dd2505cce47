import os
import shutil
import subprocess
import sys

import pytest
import yaml
from support import ROOT, run

FEW_JOBS = {
    "small": {
        "instances": ["golden03"],
        "stages": {
            "base": [1, 6],
            "covering": [1, 6],
            "covering-by-type": [],
            "subtour": [],
            "multistar": [],
            "lifted": [],
        },
    },
    "large": {"instances": ["golden15"], "stages": {"lifted-no-multistar": [1]}},
}


class Checkout:
    """A copy of the project that solves five LPs, under a path with spaces."""

    def __init__(self, path):
        self.path, self.scratch = path / "my checkout", path / "my scratch"
        self.python = sys.executable
        self.scratch.mkdir()
        for folder in ("hvrp", "workflow", "data", "examples"):
            shutil.copytree(
                ROOT / folder, self.path / folder, ignore=shutil.ignore_patterns("*.nb?")
            )
        for name in ("Snakefile", "config.yaml", "profiles"):
            shutil.copy(ROOT / name, self.path / name, follow_symlinks=False)
        self.configure()

    def configure(self, **changes):
        (self.path / "test.yaml").write_text(yaml.safe_dump(FEW_JOBS | changes))

    def command(self, *arguments, cores=2):
        return [
            self.python,
            "-m",
            "snakemake",
            *arguments,
            "--configfile",
            "test.yaml",
            "--cores",
            str(cores),
        ]

    def snakemake(self, *arguments, succeeds=True, env=None, cores=2):
        command = self.command(*arguments, cores=cores)
        ended = run(program=command, cwd=self.path, env={"TMPDIR": self.scratch} | (env or {}))
        assert (ended.returncode == 0) == succeeds, ended.stderr[-4000:]
        return ended.stdout + ended.stderr

    def start(self, *arguments, env=None, output=subprocess.DEVNULL):
        environment = os.environ | {"TMPDIR": str(self.scratch)} | (env or {})
        return subprocess.Popen(
            self.command(*arguments),
            cwd=self.path,
            env=environment,
            start_new_session=True,
            stdout=output,
            stderr=output,
        )

    def text(self, name):
        return (self.path / name).read_text()

    def edit(self, name, old, new):
        assert old in self.text(name)
        (self.path / name).write_text(self.text(name).replace(old, new))

    def solved(self):
        """When each result was written."""
        return {path: path.stat().st_mtime_ns for path in self.path.glob("results/*/*/*/*.json")}

    def gap_reports(self):
        patterns = ("tables/table0*", "figures/gap_by_*", "comparison.*")
        return {
            path.name: path.read_bytes()
            for p in patterns
            for path in self.path.glob(f"reports/{p}")
        }


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path)

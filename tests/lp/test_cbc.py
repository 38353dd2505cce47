import os

import pytest
from support import fake_cbc, lp, scattered

import hvrp
from hvrp.lp import cbc
from hvrp.lp.mps import GrowingMps


@pytest.mark.parametrize("formulation", [1, 4, 6])
def test_cbc_gets_the_bytes_that_pulp_would_write(formulation, tmp_path, monkeypatch):
    ours, rounds = GrowingMps.text, []

    def compared(self):
        self._model.problem.writeMPS(str(tmp_path / "pulp.mps"))
        rounds.append(ours(self) == (tmp_path / "pulp.mps").read_text())
        return ours(self)

    monkeypatch.setattr(GrowingMps, "text", compared)
    hvrp.bound(scattered(1, 16), formulation)
    assert len(rounds) > 1
    assert all(rounds)


@pytest.mark.parametrize(
    "content", [b"\xcf\xfa\xed\xfe for another processor", b"#!/bin/sh\nexit 127"]
)
def test_a_bundled_cbc_that_cannot_start_gives_way_to_the_path(content, tmp_path, monkeypatch):
    instance = scattered(0, 8)
    fake_cbc(tmp_path, f'touch {tmp_path}/called; exec "$REAL" "$@"')
    (foreign := tmp_path / "foreign").write_bytes(content)
    foreign.chmod(0o755)
    monkeypatch.setattr(cbc, "bundled_cbc", lambda: foreign)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    assert lp(instance, 6, solver="cbc") == pytest.approx(lp(instance, 6))
    assert (tmp_path / "called").exists()

    monkeypatch.setenv("PATH", "")
    with pytest.raises(hvrp.SolverError, match=r"cannot start CBC|exit code 127"):
        hvrp.bound(instance)


def test_the_banner_of_a_newer_cbc(tmp_path, monkeypatch):
    script = 'echo "CBC devel (git:4e30be6) - COIN-OR Branch and Cut"; "$REAL" "$@" >/dev/null'
    monkeypatch.setenv("HVRP_CBC", str(fake_cbc(tmp_path, script)))
    assert hvrp.bound(scattered(0, 8)).solver_version == "devel (git:4e30be6)"

import json
import os
import pty
import re
import subprocess
import sys
import termios

import pytest
from support import HVRP, ROOT, SLOW_BOUND, run

import hvrp
from hvrp.cli import main
from hvrp.lp.cbc import cbc_programs

EXAMPLE = [ROOT / "examples/customers.csv", "--fleet", ROOT / "examples/fleet.csv"]


@pytest.fixture
def cli(capsys):
    def cli(*arguments, code=0):
        assert main(list(map(str, arguments))) == code
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in arguments else printed.out + printed.err

    return cli


def test_bound(cli, tmp_path):
    result = cli("bound", "golden03", "--json", "-o", tmp_path / "a.json")
    assert (result["formulation"], result["stage"], result["solver"]) == (
        6,
        "lifted-no-multistar",
        "cbc",
    )
    assert (result["status"], round(result["gap"], 2), result["format_version"]) == (
        "optimal",
        3.12,
        1,
    )
    assert re.fullmatch(r"2\.\d+\.\d+", result["solver_version"])
    assert hvrp.Bound.load(tmp_path / "a.json").lower_bound == result["lower_bound"]
    assert "11.76 %" in cli(
        "bound", "golden03", "--formulation", 1, "--stage", "base", "--family", 24
    )
    assert cli("bound", "golden03", "--upper-bound", 2 * result["lower_bound"], "--json")[
        "gap"
    ] == pytest.approx(50)


def test_info(cli):
    facts = cli("info", *EXAMPLE, "--json")
    assert (facts["customers"], facts["total_demand"], facts["variant"]) == (10, 61.5, "hvrp")
    assert "the model has 10 customers; types 3, 2, 1" in cli("info", *EXAMPLE)


def test_compare(cli):
    table = cli("compare", "golden04", "--stages", "base", "covering", "--solver", "highs")
    assert re.findall(r"\(([\d.]+)\)", table.splitlines()[-1]) == ["1.91"] * 4 + ["1.67", "0.90"]
    assert [
        each["formulation"] for each in cli("compare", *EXAMPLE, "--stages", "base", "--json")
    ] == [3, 4, 5, 6]
    assert "HVRP1 cannot take unit costs" in cli("compare", *EXAMPLE, "--stages", "base")


@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize("integer", [False, True])
def test_cbc_alone_solves_an_exported_file(cli, tmp_path, extension, integer):
    """The heavy customer is served alone, so the objective has a constant."""
    customers, path = tmp_path / "c.csv", tmp_path / f"model.{extension}"
    customers.write_text("id,x,y,demand\n0,0,0,0\n1,9,9,32\n2,1,5,9\n3,7,2,8\n4,4,4,11\n5,8,1,7\n")
    arguments = [customers, "--fleet", EXAMPLE[2], "--variant", "fsmfd"]
    cli("export", *arguments, "-o", path, *["--integer"] * integer)
    assert "y_1_2_0" in path.read_text()
    run(path, "solve", "solution", tmp_path / "answer", program=[cbc_programs()[0]])
    value = float((tmp_path / "answer").read_text().splitlines()[0].split()[-1])
    expected = cli("solve" if integer else "bound", *arguments, "--json")["lower_bound"]
    assert value == pytest.approx(expected, rel=1e-6)


def test_solve_then_check(cli, tmp_path):
    files = [
        "-o",
        tmp_path / "a.sol",
        "--plot",
        tmp_path / "a.png",
        "--result",
        tmp_path / "a.json",
    ]
    found = cli("solve", *EXAMPLE, *files, "--json")
    checked = cli("check", *EXAMPLE, tmp_path / "a.sol", "--json")
    assert (found["status"], checked["feasible"]) == ("optimal", True)
    assert checked["cost"] == pytest.approx(found["cost"])
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert len(hvrp.Solution.load(tmp_path / "a.json").routes) == len(found["routes"])
    assert "not visited" in cli("check", "golden03", tmp_path / "a.sol", code=1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["bound", "golden07"], "no such file, and not a bundled instance"),
        (["info", ROOT / "examples"], "cannot read"),
        (["bound", *EXAMPLE, "--formulation", 1], "unit costs"),
        (["bound", "golden03", "--distance-scale", "nan"], "distance scale"),
        (["export", "golden03", "-o", "model.txt"], ".lp or .mps"),
        (["solve", "golden03", "--plot", "routes.doc"], ".png"),
    ],
)
def test_bad_input_gets_one_line(cli, arguments, cause):
    (line,) = cli(*arguments, code=2).splitlines()
    assert cause in line


@pytest.mark.parametrize(
    "command", ["info", "bound", "compare", "export", "check", "solve", "reproduce"]
)
def test_help_has_an_example_and_the_exit_codes(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert re.search(f"example:\n  hvrp {command} .*exit codes", capsys.readouterr().out, re.DOTALL)


def test_a_bound_imports_nothing_heavy():
    code = "import hvrp.cli, sys; hvrp.cli.main(['bound', 'golden03']); print(*sys.modules)"
    loaded = set(run("-c", code, program=[sys.executable]).stdout.split())
    assert "pulp" in loaded
    assert not loaded & {"pandas", "matplotlib", "numba", "pyvrp", "scipy", "snakemake"}


@pytest.mark.slow
def test_a_terminal_sees_progress():
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    subprocess.run(
        [*HVRP, *SLOW_BOUND, "--solver", "highs", "--time-limit", "3"], stderr=theirs, stdout=theirs
    )
    assert b"first round" in os.read(ours, 10_000)
    os.close(ours)
    os.close(theirs)

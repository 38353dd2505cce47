"""`--families-from`, and `hvrp validate`."""

import json
import re
from itertools import islice

import pytest
from support import ROOT, optimum, tiny

import hvrp
from hvrp.cli import main
from hvrp.workbench import judge
from hvrp.workbench.instances import random_cases

STUDY = ROOT / "examples/study"
QUICK = ["golden03", "--solver", "highs", "--json"]
MINE = """import hvrp
def enter(m, S):
    print("called")
    return S.entering.total() >= 1
ENTER = hvrp.Family("enter", enter, [1, 3], sizes=[2])
TYPED = hvrp.Family("typed", lambda m: m.y <= 1, [3])
"""
EDGE = """import hvrp
def rows(m):
    is_edge = m.d[:, 0].max() > 1e99 and any("demand 0" in step for step in m.problem.steps)
    return m.a.sum() <= m.n * (not is_edge)
EDGE = hvrp.Family("edge", rows, [3])
"""


@pytest.fixture
def cli(capsys, monkeypatch):
    monkeypatch.setattr(
        judge, "standard_cases", lambda edge: list(islice(random_cases(3, edge=edge), 5))
    )

    def cli(*arguments, code=0):
        assert main(list(map(str, arguments))) == code
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in arguments and out else out, err

    return cli


@pytest.fixture
def mine(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    return tmp_path / "mine.py"


@pytest.mark.parametrize(
    ("options", "added", "skipped"),
    [
        (["--formulation", 3], ["enter:2", "typed"], False),
        (["--formulation", 1, "--family", 23], ["23", "enter:2"], True),
        (["--formulation", 3, "--family", "enter:2,3"], ["enter:2,3"], False),
    ],
)
def test_which_families_bound_adds(cli, mine, options, added, skipped):
    result, remarks = cli("bound", *QUICK, "--stage", "base", "--families-from", mine, *options)
    assert result["families"] == added
    assert ("skipped family typed in HVRP1" in remarks) == skipped


def test_a_file_that_adds_nothing_is_an_error(cli, mine):
    _, error = cli("bound", *QUICK, "--families-from", mine, code=2)
    assert "mine.py: no family fits HVRP6" in error
    _, error = cli("bound", *QUICK, "--families-from", mine, "--family", "typed", code=2)
    assert "HVRP6 cannot take family typed" in error


def test_compare_and_export(cli, mine, tmp_path):
    cells = ["--formulations", 1, 2, 3, "--stages", "base"]
    results, _ = cli("compare", *QUICK, *cells, "--families-from", mine, "--family", 23)
    added = [each["families"] for each in results]
    assert added == [["23", "enter:2"], ["23"], ["23", "enter:2", "typed"]]
    model = tmp_path / "a.lp"
    cli(
        "export",
        "golden03",
        "--stage=base",
        "--formulation=1",
        "--families-from",
        mine,
        "-o",
        model,
    )
    assert "row_enter_1_2:" in model.read_text()


def test_bound_loses_its_result_neither_to_a_bad_file_nor_to_a_closed_pipe(
    cli, mine, tmp_path, monkeypatch
):
    result, error = cli("bound", *QUICK, "-o", mine / "a.json", code=4)
    assert result["status"] == "optimal" and "cannot write" in error

    def closed(_):
        raise BrokenPipeError

    monkeypatch.setattr("sys.stdout.write", closed)
    cli("bound", *QUICK, "-o", tmp_path / "a.json", code=141)
    assert json.loads((tmp_path / "a.json").read_text())["lower_bound"] == result["lower_bound"]


def test_validate_prints_a_counterexample(cli):
    printed, _ = cli("validate", STUDY / "wrong.py", code=1)
    for part in ("NOT VALID", "q[1] = 1, q[2] = 1", "Q[0] = 2", "with type 0", "left 1, right 0"):
        assert part in printed


def test_validate_shows_forbidden_arcs_and_demands_of_0(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(
        judge, "standard_cases", lambda edge: islice(random_cases(2, edge=edge), 40)
    )
    (path := tmp_path / "edge.py").write_text(EDGE)
    printed, _ = cli("validate", path, code=1)
    assert re.search(r"forbidden: [12] -> 0\n", printed)
    assert re.search(r"demands .* = 0.*\n.*\n  model    q\[1\] = [12], q\[2\] = [12], Q", printed)
    result, _ = cli("validate", path, "--json", code=1)
    example = result["families"][0]["counterexample"]
    assert [row[0] for row in example["distances"]].count(None) == 1
    assert 0 in example["demands"][1:] and 0 not in example["model_demands"][1:]
    json.dumps(result, allow_nan=False)


def test_validate_passes_a_family_of_the_paper(cli):
    printed, _ = cli("validate", 39)
    assert "lifted-5: valid" in printed and "no proof" in printed and "cuts off" in printed


def test_validate_as_json(cli, mine):
    result, _ = cli("validate", mine, STUDY / "wrong.py", "--json", code=1)
    verdicts = [(each["name"], each["valid"], each["implied"]) for each in result["families"]]
    assert verdicts == [
        ("enter", True, False),
        ("typed", True, True),
        ("no-return-first-try", False, False),
    ]
    result, _ = cli("validate", mine, "enter:3", "--json")
    assert [each["sizes"] for each in result["families"]] == [[3]]


@pytest.mark.parametrize("arguments", [["absent.py"], [99], [23, "--stage", "none"]])
def test_validate_with_bad_input(cli, arguments):
    printed, error = cli("validate", *arguments, code=2)
    assert (printed, error.count("\n")) == ("", 1)


@pytest.mark.parametrize(
    ("row", "fault", "code"),
    [("m.trips.sum() >= 15", "above the known cost 961.03", 0), ("m.x >= 2", "infeasible", 1)],
)
def test_a_family_that_contradicts_what_is_known_is_blamed(cli, mine, row, fault, code):
    mine.write_text(f'import hvrp\nWRONG = hvrp.Family("wrong", lambda m: {row}, [6])\n')
    for command in (
        ["bound", "golden03"],
        ["compare", "golden03", "--formulations", 6, "--stages", "base"],
    ):
        said, _ = cli(*command, "--solver", "highs", "--families-from", mine, code=code)
        assert fault in said
        assert f"wrong cuts off a solution; try `hvrp validate {mine}`" in said
        assert not any(words in said for words in ("optimal", "(-", "gap  ", "cannot serve"))


def test_a_formulation_in_each_command(cli, mine, tmp_path):
    flow = ROOT / "examples/formulations/single_flow.py"
    chosen = ["--families-from", flow, "--formulation", "single-flow"]
    result, _ = cli("bound", *QUICK, *chosen, "--stage", "covering", "-o", tmp_path / "a.json")
    assert (result["formulation"], round(result["lower_bound"], 3)) == ("single-flow", 867.379)
    assert hvrp.Bound.load(tmp_path / "a.json").formulation == "single-flow"
    result, _ = cli("bound", *QUICK, *chosen, "--stage", "base", "--families-from", mine)
    assert result["families"] == ["enter:2", "typed"]
    assert "choose a --formulation: single-flow" in cli("bound", *QUICK, *chosen[:2], code=2)[1]
    said, _ = cli("compare", "golden03", "--solver", "highs", *chosen[:2], "--stages", "base")
    assert all(words in said for words in ("HVRP1", "single-flow", "856.10 (10.92)", "1,814"))
    cli("export", "golden03", f"--formulation={flow}:single-flow", "-o", tmp_path / "a.lp")
    assert all(name in (tmp_path / "a.lp").read_text() for name in ("f_0_1", "eq24_covering"))
    hvrp.write_instance(tmp_path / "tiny.vrp", tiny(0))
    result, _ = cli("solve", tmp_path / "tiny.vrp", *chosen, "--json")
    assert result["cost"] == pytest.approx(optimum(hvrp.read_instance(tmp_path / "tiny.vrp")))

"""Real runs of Snakemake on a user's families and instances."""

import csv
import re
import shutil

import pytest
from models import NO_COUNTS, NO_Y, SAYS_NO_COUNTS, changed_file
from support import ROOT, optimum

import hvrp

pytestmark = pytest.mark.slow

FAMILY = """import hvrp

def rows(m):
    return m.trips.sum() >= 1

ONE = hvrp.Family("one-trip", rows)
"""


def test_own_stages_and_what_an_edit_solves_again(checkout):
    (checkout.path / "mine.py").write_text(FAMILY)
    checkout.configure(
        families=["examples/study/families.py", "mine.py"],
        stages={
            "with-no-return": {"after": "subtour", "add": ["no-return"]},
            "more": {"after": "with-no-return", "add": ["one-trip"]},
        },
        own={"instances": ["golden03"], "stages": {"more": [6]}},
    )
    said = checkout.snakemake()
    assert "with-no-return closes, of the gap after subtour: 11.25 % in HVRP6" in said
    assert "5 of 168 gaps equal to the printed digit, 163 not run" in said
    rows = csv.DictReader(checkout.text("results/own/bounds.csv").splitlines())
    assert {row["stage"]: round(float(row["lower_bound"]), 3) for row in rows} == {
        "subtour": 931.042,
        "with-no-return": 934.417,
        "more": 934.417,
    }
    assert "with-no-return" not in checkout.text("results/bounds.csv")

    before = checkout.solved()
    checkout.edit("mine.py", ">= 1", ">= 15")
    assert "WARNING: more: the bound on golden03 exceeds" in checkout.snakemake("own")
    assert "above UB" in checkout.text("reports/own/tables/stage_more.md")
    changed = [path.parent.name for path, at in checkout.solved().items() if at != before[path]]
    assert changed == ["more"]

    checkout.edit("mine.py", "m.trips", "m.trps")
    said = checkout.snakemake("own", succeeds=False)
    assert "mine.py:4: family one-trip on HVRP6: AttributeError" in said
    checkout.edit("mine.py", "def rows(m):", "def rows(m)")
    assert "mine.py:3: SyntaxError" in checkout.snakemake("own", succeeds=False)
    assert "Traceback" not in said

    checkout.configure(
        own={"instances": ["golden03"], "stages": {"more": []}}, stages={"more": {"add": [23]}}
    )
    checkout.snakemake("own")
    assert {path.stem for path in checkout.path.glob("reports/own/*/*")} == {"table08"}


def test_many_instances_with_upper_bounds_from_routes(checkout):
    (folder := checkout.path / "sets").mkdir()
    for number in range(12):
        shutil.copy(checkout.path / "data/golden1984/golden03.vrp", folder / f"copy{number}.vrp")
    (folder / "copy0.sol").write_text("".join(f"Route #{n}: {n}\n" for n in range(1, 21)))
    town = {"file": "examples/customers.csv", "fleet": "examples/fleet.csv", "upper_bound": "solve"}
    checkout.configure(
        solver="highs",
        stages={"mine": {"add": [24]}},
        own={"instances": ["sets", town], "stages": {"mine": [4]}},
    )
    checkout.snakemake("own")
    rows = csv.DictReader(checkout.text("results/own/bounds.csv").splitlines())
    uppers = {row["instance"]: float(row["upper_bound"]) for row in rows if row["upper_bound"]}
    assert list(uppers) == ["copy0", "customers"]
    instance = hvrp.read_instance(ROOT / town["file"], fleet=ROOT / town["fleet"])
    assert uppers["customers"] == pytest.approx(optimum(instance))
    # The search proved more than the LPs did.
    sizes = checkout.text("reports/own/tables/table08.md")
    assert re.search(r"customers .*\| +hvrp solve +\| +0\.00 \|", sizes)
    assert "13 / 13" in checkout.text("reports/own/tables/summary.tex")
    assert len(list(checkout.path.glob("reports/own/figures/profile_*.pdf"))) == 2


def test_own_formulations_and_cited_figures(checkout):
    flow = changed_file(checkout.path, NO_COUNTS, SAYS_NO_COUNTS, name="Flow")
    changed_file(checkout.path, NO_Y, name="blind")
    flow.write_text(flow.read_text() + FAMILY.replace(">= 1", ">= 15"))  # No stage asks for it.
    shutil.copy(checkout.path / "data/golden1984/golden03.vrp", checkout.path / "copy.vrp")
    shutil.copy(ROOT / "tests/stored/format1/golden03.sol", checkout.path / "copy.sol")
    (checkout.path / "cited.csv").write_text(
        "instance,lower bound: Ann (2001),best known: Bob (2002)\ncopy,990,970\ntown,600,700\nx,1,2"
    )
    town = {"file": "examples/customers.csv", "fleet": "examples/fleet.csv", "name": "town"}
    stages = {"base": [6, "Flow", "blind"], "covering": [6, "flow", "blind"]}
    checkout.configure(
        families=["Flow.py", "blind.py"],
        own={"instances": ["copy.vrp", town], "stages": stages, "cited": "cited.csv"},
    )
    said = checkout.snakemake("own")
    assert (
        "WARNING: copy: the lower bound 990 cited from Ann (2001) is above the cost 961.0" in said
    )
    assert "cited.csv: the study has no instance named x" in said
    rows = list(csv.DictReader(checkout.text("results/own/bounds.csv").splitlines()))
    bounds = {(r["instance"], r["stage"], r["formulation"]): float(r["lower_bound"]) for r in rows}
    assert len(bounds) == 8
    assert bounds["copy", "covering", "Flow"] == pytest.approx(867.379, abs=1e-3)

    def table(name):
        return re.sub(" +", " ", checkout.text(f"reports/own/tables/{name}.md"))

    assert "| HVRP6 | Flow | blind |" in table("table02")
    assert "| Rows | 1,761 | 566 | – |" in table("table02")
    for reason in ("Flow cannot take limited numbers", "blind returns no y"):
        assert reason in table("table02")
    assert "[2] is cited from Bob (2002)" in table("table08")
    assert "| 700.00 \\[2\\] |" in table("table08")
    assert "| 961.03 |" in table("table08")
    assert (checkout.path / "reports/own/figures/gap_vs_time.png").exists()

    before = checkout.solved()
    checkout.edit("blind.py", "lowBound=0", "lowBound=0.0")
    checkout.snakemake("own_tables")
    assert {path.name for path, at in checkout.solved().items() if at != before[path]} == {
        "blind.json"
    }

"""A certificate must be right, and of the right LP."""

import csv
import json
from fractions import Fraction
from types import SimpleNamespace

import pytest
from support import ROOT, lp

import hvrp
from hvrp.audit import ledger
from hvrp.audit.certificates import Cell, Proof, certify, checked
from hvrp.audit.claims import Entry
from hvrp.audit.sections import (
    computations,
    covering,
    flows,
    formulations,
    liftings,
    multistars,
    subtours,
)

SECTIONS = (computations, covering, flows, formulations, liftings, multistars, subtours)


@pytest.fixture(scope="module")
def proved(tmp_path_factory):
    cell = Cell("golden05", "lifted", 3, lp(hvrp.read_instance("golden05"), 3, "lifted"))
    path = tmp_path_factory.mktemp("proof") / "a.json"
    return certify(cell, "cbc", path), path.read_text()


def test_the_differing_cell_is_proved(proved):
    proof, _ = proved
    assert proof.fault is None
    assert 100 * (1 - Fraction(proof.proved) / Fraction("1007.05")) < Fraction("11.985")


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"instance": "golden03"}, "not the bundled one"),
        ({"formulation": 4}, "it is of HVRP3"),
        ({"stage": "multistar"}, "is not of this stage"),
        ({"reported": 886.404}, "the run reported 886.404"),
        ({"reported": 886.401}, "the run reported 886.401"),
    ],
)
def test_a_certificate_of_another_cell_proves_nothing(proved, change, fault):
    proof = checked(proved[0].cell._replace(**change), proved[1])
    assert proof.proved is None and fault in proof.fault


def _with_row(equation, subscripts):
    row = {"equation": equation, "subscripts": subscripts, "multiplier": 0}
    return lambda document: document["rows"].append(row)


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (lambda d: d.update(lower_bound=887), "rejected"),
        (lambda d: d["instance"]["vehicle_types"][0].update(fixed_cost=21), "not the bundled one"),
        (_with_row(24, [7]), "(24) at [7]"),
        (_with_row(35, [1, 2, 3, 4]), "(35) at"),
        (_with_row(28, [1, 2, 0]), "(28) at"),
    ],
)
def test_an_edited_certificate_proves_nothing(proved, edit, fault):
    document = json.loads(proved[1])
    edit(document)
    assert fault in checked(proved[0].cell, json.dumps(document)).fault


@pytest.mark.parametrize(("bound", "verdict"), [(886.4, "differs"), (886.36, "cannot be checked")])
def test_only_a_high_enough_bound_refutes_the_print(bound, verdict, monkeypatch):
    monkeypatch.setattr(computations, "_equal_cells", lambda *_: computations.Trial(False, "No."))
    results = SimpleNamespace(proved=lambda *_: Fraction(bound) - Fraction(1, 1000))
    assert computations.table_6(results).verdict == verdict


@pytest.mark.parametrize(
    ("verdicts", "fault", "faults"),
    [
        ({"A": "holds", "B": "differs"}, None, []),
        ({"A": "differs", "B": "differs"}, None, ["A: differs, but pinned as holds"]),
        ({"A": "holds", "B": "holds"}, None, ["B: holds, but pinned as differs"]),
        ({"A": "holds"}, None, ["B: pinned in pins.csv, but no claim"]),
        ({"A": "holds", "B": "differs"}, "bad", ["the certificate of golden03, base, HVRP1: bad"]),
    ],
)
def test_any_change_fails_the_audit(verdicts, fault, faults, tmp_path, monkeypatch):
    (tmp_path / "pins.csv").write_text("claim,verdict\nB,differs\n")
    monkeypatch.setattr(ledger, "PINS", tmp_path / "pins.csv")
    proof = Proof(Cell("golden03", "base", 1, 2.0), None if fault else "2", fault)
    made = ledger.Ledger(entries_of(verdicts), [proof], 1)
    assert [each.removesuffix(". ") for each in made.faults] == faults
    assert made.verdict.startswith("Audit FAILED" if faults else "Audited: 1 of 2 claims hold")
    assert made.verdict.endswith(f"{int(not fault)} of 1 bounds verified exactly.")


def entries_of(verdicts):
    return [Entry("1", name, "", verdict, "") for name, verdict in verdicts.items()]


def pins_in(path):
    return dict(list(csv.reader(path.read_text().splitlines()))[1:])


def test_errors_and_slips_are_counted_apart():
    made = ledger.Ledger(entries_of({"A": "error", "B": "slip", "C": "slip"}), [], 0)
    assert "1 mathematical error [A]; 2 slips [B, C]" in made.verdict
    assert "extraction" in made.as_markdown() and "extraction" in made.as_latex()


def test_an_error_does_not_pass_for_a_slip():
    verdicts = pins_in(ledger.PINS) | {"Proposition 12": "error"}
    (fault,) = ledger.Ledger(entries_of(verdicts), [], 0).faults
    assert fault.startswith("Proposition 12: error, but pinned as slip")


@pytest.mark.parametrize("page", ["README.md", "docs/audit.md"])
def test_the_docs_count_as_the_pins_do(page):
    pinned = list(pins_in(ledger.PINS).values())
    total = sum(len(each.claim.checks) for each in SECTIONS)
    text = " ".join((ROOT / page).read_text().split())
    assert f"{total} claims, {total - len(pinned)} hold" in text
    assert f"{pinned.count('error')} are mathematical errors" in text
    assert f"{pinned.count('misread table')} misreads a table" in text
    assert f"{pinned.count('slip')} are slips" in text


def test_results_and_pins_with_one_verdict_for_all_faults_still_open(monkeypatch):
    stored = ROOT / "tests/stored/format1"
    entries = [Entry(*each) for each in json.loads((stored / "claims.json").read_text())["records"]]
    monkeypatch.setattr(ledger, "PINS", stored / "known_verdicts.csv")
    pins = pins_in(ledger.PINS)
    others = {name: pin for name, pin in pins.items() if name not in {e.name for e in entries}}
    others["HVRP5 is quicker"] = "misread table"  # The claims on tables are never stored.
    made = ledger.Ledger([*entries, *entries_of(others)], [], 0)
    assert made.faults == []
    assert "1 misread table [HVRP5 is quicker]; 9 wrong as printed" in made.verdict

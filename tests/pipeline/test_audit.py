"""Real runs of the targets `audit` and `times`."""

import pytest

pytestmark = pytest.mark.slow


def test_an_audit_in_part_and_a_changed_verdict(checkout):
    # CI runs the whole audit. Here only the claims on the tables are checked.
    parts = '("formulations", "covering", "subtours", "multistars", "liftings", "flows")'
    checkout.edit("hvrp/pipeline/jobs/reports.py", parts, "()")
    pins = checkout.path / "data/golden1984/known_verdicts.csv"
    kept = ("claim", "Table", "HVRP5 is quicker", "Gaps of", "Upper bounds")
    lines = pins.read_text().splitlines(keepends=True)
    pins.write_text("".join(line for line in lines if line.startswith(kept)))

    said = checkout.snakemake("audit")
    verdict = checkout.text("reports/audit_verdict.txt")
    assert f"audit.md\n{verdict}" in said
    assert verdict.endswith("not run; 5 of 5 bounds verified exactly.\n")
    assert (checkout.path / "results/audit/certificates/golden03/covering/hvrp6.json").exists()

    checkout.edit("data/golden1984/paper/table10.csv", "13.10,44.35", "13.10,4.35")
    assert "Ratios of times: misread table, but pinned" in checkout.snakemake(
        "audit", succeeds=False
    )
    assert "Audit FAILED" in checkout.text("reports/audit.md")
    assert not (checkout.path / "reports/audit_verdict.txt").exists()


def test_times_on_both_paths(checkout):
    checkout.configure(large={"instances": ["golden15"], "stages": {"lifted-no-multistar": [1, 2]}})
    said = checkout.snakemake("times")
    assert "as long as HVRP3: literal not timed; fast not timed." in said
    assert "not timed" not in checkout.text("reports/times/findings.txt").splitlines()[0]
    for path, literal in (("literal", "true"), ("fast", "false")):
        result = checkout.text(f"results/times/{path}/golden15/lifted-no-multistar/hvrp2.json")
        assert f'"literal": {literal}' in result
    assert (checkout.path / "reports/times/figures/relative_times.png").exists()

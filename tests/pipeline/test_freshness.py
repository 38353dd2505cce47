"""A result belongs to today's inputs, whatever the files' dates say."""

import csv
import os
import shutil

import pytest
from support import NO_STAGES, ROOT

import hvrp
from hvrp.pipeline.jobs.job import Job

FAMILY = """from pathlib import Path

import hvrp
from first import FIRST


def rows(m):
    from second import SECOND

    return m.trips.sum() >= FIRST + SECOND + int(Path("third.txt").read_text()) + 0


TRIPS = hvrp.Family("trips", rows)
"""


def backdate(path):
    os.utime(path, (1e9, 1e9))


@pytest.fixture
def study(checkout):
    (folder := checkout.path / "mine").mkdir()
    (folder / "families.py").write_text(FAMILY)
    (folder / "first.py").write_text("FIRST = 1\n")
    (folder / "second.py").write_text("SECOND = 1\n")
    (checkout.path / "third.txt").write_text("1")

    def configure(**options):
        entry = {"file": "examples/customers.csv", "fleet": "examples/fleet.csv", **options}
        checkout.configure(
            families=["mine/families.py"],
            stages={"mine": {"add": ["trips"]}},
            own={"instances": [entry], "stages": NO_STAGES | {"mine": [6]}},
        )

    def bounds():
        # Without the figures, which take longest.
        checkout.snakemake("own_tables")
        rows = csv.DictReader(checkout.text("results/own/bounds.csv").splitlines())
        return [float(row["lower_bound"]) for row in rows]

    def change(name, old, new):
        checkout.edit(name, old, new)
        backdate(checkout.path / name)

    configure()
    checkout.options, checkout.bounds, checkout.change = configure, bounds, change
    return checkout


@pytest.mark.slow
def test_an_older_instance_or_fleet_and_an_option_without_snakemakes_notes(study):
    def today(**options):
        customers, fleet = (study.path / f"examples/{name}.csv" for name in ("customers", "fleet"))
        instance = hvrp.read_instance(customers, fleet=fleet, **options)
        return pytest.approx(hvrp.bound(instance, 6, "base").lower_bound)

    seen = [study.bounds()[0]]
    for name in ("examples/customers.csv", "examples/fleet.csv"):
        last = study.text(name).splitlines()[-1]
        study.change(name, last + "\n", "")
        seen.append(study.bounds()[0])
        assert seen[-1] == today()
    shutil.rmtree(study.path / ".snakemake")
    assert "Nothing to be done" in study.snakemake("own_tables")
    study.options(distance_scale=2)
    seen.append(study.bounds()[0])
    assert seen[-1] == today(distance_scale=2)
    assert len(set(seen)) == 4


@pytest.mark.slow
def test_an_older_family_file_and_all_that_it_reads(study):
    study.change("third.txt", "1", "3")
    seen = [study.bounds()[1]]
    for name, old, new in (
        ("mine/families.py", "+ 0", "+ 1"),
        ("mine/first.py", "1", "2"),
        ("mine/second.py", "1", "2"),
        ("third.txt", "3", "4"),
    ):
        study.change(name, old, new)
        seen.append(study.bounds()[1])
    assert seen == sorted(set(seen))

    solved = sorted(study.solved().values())
    study.path = study.path.rename(study.path.with_name("moved"))
    for path in (*study.path.glob("mine/*"), *study.path.glob("examples/*.csv")):
        path.touch()
    assert "Nothing to be done" in study.snakemake("own_tables")
    assert sorted(study.solved().values()) == solved


def test_a_file_that_changes_under_a_job_leaves_it_outdated(tmp_path):
    (data := tmp_path / "data").write_text("old")
    job = Job(result=str(tmp_path / "result.json"), arguments=[], code="", files=[str(data)])
    job.record(job.origin())
    assert job.is_current()
    origin = job.origin()
    data.write_text("new")
    job.record(origin)
    assert not job.is_current()
    data.write_text("old")
    assert not job.is_current()


def test_a_result_that_does_not_say_where_it_is_from_is_outdated():
    stored = next((ROOT / "tests/stored/format1").glob("*.json"))
    assert not Job(result=str(stored), arguments=[], code="").is_current()

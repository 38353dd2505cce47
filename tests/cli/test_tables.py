"""Tables in, and routes and instances out again."""

import csv
import json
import math
import os
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import pyvrp
import vrplib
from layouts import CVRP
from support import HVRP, tiny

import hvrp
from hvrp.cli import main
from hvrp.formats.vrplib_writer import write_instance
from hvrp.reporting.plots.routes import _draw_routes, plot_routes

FILES = {
    "c.csv": "Shop,x,y,Boxes,Pallets,Phone\n"
    "hub,0,0,0,0,\n=cmd(),3,4,4,1,12\n東京 店,6,8,5,1,\nc,0,-2,2,1,\n",
    "f.csv": "plate,capacity,fixed_cost\n@A1,9,10\nB2,2,1\n",
}
TABLES = ["c.csv", "--fleet", "f.csv", "--column", "demand=Boxes"]
SOLVE = ["solve", *TABLES, "--formulation", "6"]


@pytest.fixture(autouse=True)
def cli(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)

    def cli(*arguments, code=0):
        assert main(list(arguments)) == code
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in arguments else printed.out + printed.err

    return cli


def test_info_lists_every_column(cli):
    lines = [line.split() for line in cli("info", *TABLES).splitlines()]
    assert ["c.csv", "Boxes", "used", "as", "demand"] in lines
    assert ["c.csv", "Phone", "ignored"] in lines
    assert len(cli("info", *TABLES, "--json")["columns"]) == 9


def test_every_command_says_the_guesses(cli):
    for command in (
        ["info", *TABLES],
        ["bound", *TABLES],
        [*SOLVE, "-o", "a.sol"],
        ["check", *TABLES, "a.sol"],
        ["export", *TABLES, "-o", "a.vrp"],
    ):
        assert "the depot is 'hub'" in cli(*command)


def test_a_row_for_each_stop(cli, tmp_path):
    assert "@A1" in cli(*SOLVE, "-o", "routes.csv")
    rows = list(csv.DictReader((tmp_path / "routes.csv").read_text("utf-8-sig").splitlines()))
    assert [row["vehicle"] for row in rows] == ["'@A1"] * 4 + ["B2"] * 3
    assert {row["id"] for row in rows} == {"hub", "'=cmd()", "東京 店", "c"}
    assert [list(row.values())[2:8] for row in rows[4:]] == [
        ["0", "hub", "0", "2", "0", "0"],
        ["1", "c", "2", "0", "2", "2"],
        ["2", "hub", "0", "0", "2", "4"],
    ]
    assert cli("check", *TABLES, "routes.csv", "-o", "a.sol", "--json")["cost"] == 35
    assert cli("check", *TABLES, "a.sol", "--json")["cost"] == 35


@pytest.mark.parametrize(
    "command",
    [
        [*SOLVE, "-o"],
        [*SOLVE, "--result"],
        ["bound", *TABLES, "--point", "p.csv", "-o"],
        ["bound", *TABLES, "--certificate"],
        ["export", *TABLES, "--format", "lp", "-o"],
    ],
)
def test_no_output_replaces_an_input(cli, tmp_path, command):
    assert "would overwrite" in cli(*command, "./c.csv", code=2)
    assert (tmp_path / "c.csv").read_text() == FILES["c.csv"]


def test_a_closed_pipe_loses_no_file(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    environment = os.environ | {"PYTHONUNBUFFERED": "1"}
    subprocess.run([*HVRP, *SOLVE, "-o", "a.sol"], stdout=writing, env=environment)
    os.close(writing)
    assert "Cost: 35" in (tmp_path / "a.sol").read_text()


def test_a_file_that_cannot_be_written_loses_nothing_else(cli, tmp_path):
    said = cli(*SOLVE, "--result", "c.csv/a.json", "-o", "a.sol", "--plot", "f.csv/a.svg", code=4)
    assert (said.count("cannot write"), "35.00" in said) == (2, True)
    assert (tmp_path / "a.sol").exists()


def test_the_plot_labels_customers_in_any_script(tmp_path):
    """A missing glyph would raise its warning here."""
    instance = hvrp.read_instance(
        "c.csv", fleet="f.csv", columns={"demand": "Boxes"}, name="配送 🚚"
    )
    routes = [hvrp.Route(0, (1, 2)), hvrp.Route(1, (3,))]
    plot_routes(instance, routes, tmp_path / "a.svg")
    labels = [text.get_text() for text in _draw_routes(instance, routes).axes[0].texts]
    assert labels == ["=cmd()", "DongJing Dian", "c"]
    assert "1 × B2" in (tmp_path / "a.svg").read_text()


def test_check_names_the_rounding_of_a_stated_cost(cli, tmp_path):
    (tmp_path / "a.vrp").write_text(CVRP)
    cost = 5 + math.hypot(3, 4.5) + math.hypot(6, 8.5) + 2 * math.sqrt(2)
    (tmp_path / "a.sol").write_text(f"Route #1: 1 2\nRoute #2: 3\nCost {cost}\n")
    assert "--rounding none gives the stated cost" in cli("check", "a.vrp", "a.sol")


def test_check_rejects_a_forbidden_arc(cli, tmp_path):
    (tmp_path / "m.csv").write_text("0,1,1,1\n1,0,,1\n1,1,0,1\n1,1,1,0\n")
    (tmp_path / "a.sol").write_text("Route #1: 1 2\nRoute #2: 3\n")
    verdict = cli("check", *TABLES, "--distances", "m.csv", "a.sol", "--json", code=1)
    assert (verdict["cost"], verdict["violations"][0].endswith("is forbidden")) == (None, True)


def test_pyvrp_prices_an_exported_instance_as_we_do(cli):
    assert "times 10," in cli("export", "golden13", "--variant", "hvrp", "-o", "a.vrp")
    ours, data = hvrp.read_instance("golden13", variant="hvrp"), pyvrp.read("a.vrp", "exact")
    assert [kind.num_available for kind in data.vehicle_types()] == [4, 2, 4, 4, 2, 1]
    theirs = pyvrp.Solution(data, [pyvrp.Route(data, [0, 1, 2], 3)])
    cost = hvrp.check(ours, [hvrp.Route(3, (1, 2, 3))]).cost
    assert theirs.distance_cost() + theirs.fixed_vehicle_cost() == pytest.approx(
        10_000 * cost, rel=1e-4
    )
    assert vrplib.read_instance("a.vrp")["demand"].tolist() == ours.demands.tolist()


@pytest.mark.parametrize("variant", ["fsmf", "hvrp"])
@pytest.mark.parametrize("seed", range(3))
def test_an_exported_instance_comes_back(seed, variant):
    distances = tiny(seed, variant).distances.copy()
    distances[1, 2] = np.inf
    ours = replace(tiny(seed, variant), distances=distances, name="GEOFF: a_SECTION")
    write_instance("a.vrp", ours)
    again, routes = hvrp.read_instance("a.vrp"), [hvrp.Route(2, (2, 1, 3))]
    assert again.distances.tolist() == distances.tolist()
    assert hvrp.check(again, routes).cost == pytest.approx(hvrp.check(ours, routes).cost)
    matrix = pyvrp.read("a.vrp", "exact").distance_matrix(0)
    assert (matrix[1, 2], matrix[2, 1]) == (10**12, round(1000 * distances[2, 1]))

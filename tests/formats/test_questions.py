"""What is not plain in a table is asked, all at once, and the flags that are offered settle it.

The unknown words are made up, so that no list of words can pass these tests.
"""

import json
import math
import shlex
from dataclasses import astuple
from functools import reduce

import pandas as pd
import pytest

import hvrp
from hvrp.cli import main
from hvrp.formats.options import arguments, merged

STOPS = "id,x,y,demand\ndepot,0,0,0\na,3,4,2\nb,6,8,7\nc,0,5,4\n"
FLEET = "type,capacity,fixed_cost,unit_cost\nvan,9,30,2\n"
IN_KG = "type,Capacity (kg),fixed_cost,unit_cost\nvan,9000,30,2\n"
PER_KM = FLEET.replace("unit_cost", "cost_per_km")
NO_PLACES = "id,demand\ndepot,0\na,2\nb,7\n"
MATRIX = ",depot,a,b\ndepot,0,5,10\na,5,0,6\nb,10,6,0\n"


def column(text, header, *cells):
    lines = text.splitlines()
    return "".join(f"{line},{cell}\n" for line, cell in zip(lines, (header, *cells), strict=True))


def figures(instance):
    return {
        "ids": " ".join(instance.node_ids),
        "demands": instance.demands.tolist()[1:],
        "fleet": [astuple(kind) for kind in instance.vehicle_types],
        "first leg": round(instance.distances[0, 1], 3),
    }


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Write tables, and return the options that name them."""
    monkeypatch.chdir(tmp_path)

    def files(customers=STOPS, fleet=FLEET, **others):
        texts = {"customers": customers, "fleet": fleet, **others}
        for part, text in texts.items():
            if text:
                content = text if isinstance(text, bytes) else text.encode()
                (tmp_path / f"{part}.csv").write_bytes(content)
        return {part: f"{part}.csv" for part, text in texts.items() if text and part != "customers"}

    return files


def read(options):
    return hvrp.read_instance("customers.csv", **options)


def questions(options):
    with pytest.raises(hvrp.InputError) as raised:
        read(options)
    assert raised.value.questions, raised.value
    return raised.value.questions


def answered(options, picks=()):
    """Read again, with the answers whose flags hold one of `picks`, or else the first ones."""
    chosen = [
        next((a for a in each.answers if any(p in a.flags for p in picks)), each.answers[0])
        for each in questions(options)
    ]
    assert all(any(pick in each.flags for each in chosen) for pick in picks)
    flags = [flag for each in chosen for flag in shlex.split(each.flags)]
    assert main(["info", "customers.csv", *arguments(options), *flags, "--save", "a.yaml"]) == 0
    instance = read(reduce(merged, (each.options for each in chosen), options))
    assert figures(hvrp.read_instance("a.yaml")) == figures(instance)
    return instance


ASKED = {
    "an unknown unit": (
        {"customers": STOPS.replace("demand", "Demand (grobs)"), "fleet": IN_KG},
        ["demand='1000 kg'"],
        {"demands": [2000, 7000, 4000]},
    ),
    "an unknown unit without brackets": (
        {"customers": STOPS.replace("demand", "demand_grobs"), "fleet": IN_KG},
        ["demand='1000 kg'"],
        {"demands": [2000, 7000, 4000]},
    ),
    "a multiplier": (
        {"customers": STOPS.replace("demand", "Demand (x1000 kg)"), "fleet": IN_KG},
        ["demand='1000 kg'"],
        {"demands": [2000, 7000, 4000]},
    ),
    "a header that may be a unit": (
        {"customers": STOPS.replace("demand", "Grobs"), "fleet": IN_KG},
        ["demand='1000 kg'"],
        {"demands": [2000, 7000, 4000]},
    ),
    "a unit in the title": (
        {"customers": f"All figures in tonnes\n{STOPS}", "fleet": IN_KG},
        ["demand='1000 kg'"],
        {"demands": [2000, 7000, 4000]},
    ),
    "a row of unknown units": (
        {"customers": STOPS.replace("demand\n", "demand\n,,,grobs\n"), "fleet": IN_KG},
        ["demand='1000 kg'"],
        {"demands": [2000, 7000, 4000]},
    ),
    "two unknown units": (
        {
            "customers": STOPS.replace("demand", "demand (flim)"),
            "fleet": FLEET.replace("capacity", "capacity (grob)"),
        },
        ["demand=0.001"],
        {"demands": [0.002, 0.007, 0.004]},
    ),
    "a cost per weight": (
        {"fleet": FLEET.replace("unit_cost", "Variable cost (€/t)")},
        ["--ignore-column"],
        {"fleet": [(9, 30, 1, None)]},
    ),
    "a cost per an unknown word": (
        {"fleet": FLEET.replace("fixed_cost", "Fixed cost per wumple")},
        ["fixed_cost=0.01"],
        {"fleet": [(9, 0.3, 2, None)]},
    ),
    "a unit for each row": (
        {"customers": column(STOPS, "Plink", "", "t", "kg", "t"), "fleet": IN_KG},
        ["unit='Plink'"],
        {"demands": [2, 0.007, 4], "fleet": [(9, 30, 2, None)]},
    ),
    "one unknown unit in every row": (
        {"customers": column(STOPS, "Plink", "", "grob", "grob", "grob"), "fleet": IN_KG},
        ["demand='1000 kg'"],
        {"demands": [2000, 7000, 4000]},
    ),
    "an unknown unit in some cells": (
        {"customers": STOPS.replace(",2\n", ",2 kg\n").replace(",7", ",7 grobs"), "fleet": IN_KG},
        ["grobs='1000 kg'"],
        {"demands": [2, 7000, 4]},
    ),
    "a status in each table": (
        {
            "customers": column(STOPS, "Plink", "", "yab", "nub", "yab"),
            "fleet": column("plate,capacity\nA,9\nB,8\nC,20\n", "Plink", "yab", "yab", "nub"),
        },
        ["customers:Plink=nub", "fleet:Plink=nub"],
        {"ids": "depot a c", "fleet": [(9, 0, 1, 1), (8, 0, 1, 1)]},
    ),
    "a status in figures": (
        {"customers": column(STOPS, "Plink", "1", "1", "0", "1")},
        ["Plink=0"],
        {"ids": "depot a c"},
    ),
    "kinds of stop": (
        {"customers": column(STOPS, "Kind", "depot", "yab", "yab", "nub")},
        ["Kind=nub"],
        {"ids": "depot a b"},
    ),
    "a total of the fleet": (
        {"fleet": "Plate,Capacity\nA1,9\nB2,8\nZumma,17\n"},
        ["--skip-rows fleet:4"],
        {"fleet": [(9, 0, 1, 1), (8, 0, 1, 1)]},
    ),
    "a vehicle that looks like a total": (
        {"fleet": "type,capacity\nflim,3\nblick,6\nwumple,9\n"},
        ["--keep-rows fleet:4"],
        {"fleet": [(3, 0, 1, None), (6, 0, 1, None), (9, 0, 1, None)]},
    ),
    "two different words beside the loads": (
        {
            "customers": column(STOPS, "Plink", "", "grob", "grob", "grob"),
            "fleet": "capacity,Plink,count\n9000,flim,2\n",
        },
        ["demand=1000"],
        {"demands": [2000, 7000, 4000]},
    ),
    "a unit in a footnote": (
        {"customers": f"{STOPS}\nAll demands (t)\n", "fleet": IN_KG},
        [],
        {"demands": [2000, 7000, 4000]},
    ),
    "a unit beside the distances": (
        {
            "customers": NO_PLACES,
            "fleet": PER_KM,
            "distances": "from,to,distance,Plink\ndepot,a,5,m\ndepot,b,9,m\na,b,6,m\n",
        },
        [],
        {"first leg": 0.005},
    ),
    "a unit in only some cells": (
        {"customers": STOPS.replace("demand", "demand_kg"), "fleet": "capacity\n800\n3.5t\n"},
        ["capacity='1 kg'"],
        {"fleet": [(800, 0, 1, None), (3500, 0, 1, None)]},
    ),
    "a yes or no under the header of a label": (
        {"customers": column(STOPS, "Delivery", "", "yes", "no", "yes")},
        ["Delivery=no"],
        {"ids": "depot a c"},
    ),
    "counts under the header of a label": (
        {"fleet": "type,capacity,Fleet\nvan,9,3\nlorry,20,1\n"},
        ["count="],
        {"fleet": [(9, 0, 1, 3), (20, 0, 1, 1)]},
    ),
    "types that are there or not": (
        {"fleet": "type,capacity,available\nvan,9,yes\nlorry,20,no\n"},
        ["available=no"],
        {"fleet": [(9, 0, 1, None)]},
    ),
    "a customer who is called a depot": (
        {"customers": "name,x,y,demand\nYard,0,0,0\nHome Depot,3,4,0\nb,6,8,7\n"},
        ["Yard"],
        {"ids": "Yard Home Depot b"},
    ),
    "a column that says which depot serves": (
        {"customers": column(STOPS, "Depot", "", 1, 1, 1)},
        ["--ignore-column"],
        {"ids": "depot a b c"},
    ),
    "a total by the counts": (
        {"fleet": "type,capacity,count\nvan,6,2\nlorry,9,1\nZumma,21,\n"},
        ["--skip-rows fleet:4"],
        {"fleet": [(6, 0, 1, 2), (9, 0, 1, 1)]},
    ),
    "a total of the customers": (
        {"customers": f"{STOPS}Zumma,9,17,13\n"},
        ["--skip-rows customers:6"],
        {"ids": "depot a b c"},
    ),
    "a total that the matrix lacks": (
        {"customers": f"{NO_PLACES}Zumma,9\n", "distances": MATRIX},
        ["--skip-rows customers:5"],
        {"ids": "depot a b"},
    ),
    "thousands beside a currency": (
        {"fleet": "capacity,fixed_cost,unit_cost\n9,€ 12.500,€ 2\n"},
        ["fixed_cost=comma"],
        {"fleet": [(9, 12500, 2, None)]},
    ),
    "thousands beside decimal degrees": (
        {"customers": "id;lat;lon;demand\n0;48.1;11.5;0\na;48.2;11.5;3.450\nb;48;11;700\n"}
        | {"fleet": IN_KG},
        ["demand=comma"],
        {"demands": [3450, 700], "first leg": 11.12},
    ),
    "counts or numbers": (
        {"fleet": "model,capacity,Truck No.\nS,7,4\nL,9,1\n"},
        ["count="],
        {"fleet": [(7, 0, 1, 4), (9, 0, 1, 1)]},
    ),
    "vehicles or types": (
        {"fleet": "name,capacity\nWug 1,7\nWug 2,9\n"},
        ["--fleet-rows vehicles"],
        {"fleet": [(7, 0, 1, 1), (9, 0, 1, 1)]},
    ),
    "a depot that shows its stock": (
        {"customers": "id,x,y,demand\nWugport,0,0,9\na,3,4,2\nb,6,8,0\nc,0,5,4\n"},
        ["Wugport"],
        {"ids": "Wugport a b c"},
    ),
    "two columns that fit the matrix": (
        {
            "customers": "id,site_id,demand\n0,0,0\n1,2,3\n",
            "distances": ",0,1,2\n0,0,5,10\n1,5,0,6\n2,10,6,0\n",
        },
        ["site_id"],
        {"first leg": 10},
    ),
    "distances in an unknown unit": (
        {"customers": NO_PLACES, "fleet": PER_KM, "distances": f"Ways (flims)\n{MATRIX}"},
        ["distance=m"],
        {"first leg": 0.005},
    ),
    "a language that we do not know": (
        {
            "customers": "Wug;Nor;Eos;Blick\nHem;48,1;11,5;0\nA;48,2;11,5;4\nB;48,3;11,9;5\n",
            "fleet": "Sorb;Holm;Pengo;Antal\nDax;20;500;2\n",
        },
        ["fixed_cost='Pengo'", "count='Antal'"],
        {"demands": [4, 5], "fleet": [(20, 500, 1, 2)], "first leg": 11.12},
    ),
    "pairs in a language that we do not know": (
        {"customers": NO_PLACES, "distances": "Af,Til,Flim\ndepot,a,5\ndepot,b,9\na,b,6\n"},
        [],
        {"first leg": 5},
    ),
    "no headers": (
        {"customers": STOPS.split("\n", 1)[1], "fleet": FLEET.split("\n", 1)[1]},
        [],
        {"demands": [2, 7, 4], "fleet": [(9, 30, 2, None)]},
    ),
    "a fleet on its side": (
        {"fleet": "Type,S,L\nCapacity,7,9\nFixed cost,10,30\n"},
        ["--transpose fleet"],
        {"fleet": [(7, 10, 1, None), (9, 30, 1, None)]},
    ),
    "a header of the fleet among the customers": (
        {"customers": column(STOPS, "fixed_cost", 0, 5, 5, 5)},
        ["customers:fixed_cost"],
        {"fleet": [(9, 30, 2, None)]},
    ),
    "a cell that is no figure": (
        {"customers": STOPS.replace(",7", ",tbd")},
        ["--skip-rows"],
        {"ids": "depot a c"},
    ),
    "a pair of whole coordinates": (
        {"customers": 'id,position,demand\ndepot,"0, 0",0\na,"3, 4",2\n'},
        ["--metric euclidean"],
        {"first leg": 5},
    ),
    "headers in another encoding": (
        {"customers": "id,x,y,需求\n仓库,0,0,0\n甲,3,4,2\n".encode("gbk")},
        ["column 4"],
        {"demands": [2]},
    ),
}


@pytest.mark.parametrize("case", ASKED)
def test_a_doubt_is_asked_and_the_second_run_is_right(files, case):
    tables, picks, expected = ASKED[case]
    found = figures(answered(files(**tables), picks))
    assert {key: found[key] for key in expected} == expected


@pytest.mark.parametrize("case", ASKED)
def test_every_flag_that_is_offered_is_understood(files, capsys, case):
    options = files(**ASKED[case][0])
    for question in questions(options):
        for each in question.answers:
            if not any(word in each.flags for word in ("FACTOR", "NUMBER", "FILE", "ID", "X,Y")):
                main(["info", "customers.csv", *arguments(options), *shlex.split(each.flags)])
                said = capsys.readouterr().err
                assert question.heading not in said, each
                assert not any(sign in said for sign in ("unknown role", "no such", "--unit:"))


PLAIN = {
    "one unknown unit on both sides": (
        {
            "customers": STOPS.replace("demand", "demand (grobs)"),
            "fleet": FLEET.replace("capacity", "capacity [grobs]"),
        },
        {"demands": [2, 7, 4], "fleet": [(9, 30, 2, None)]},
    ),
    "one unknown currency": (
        {"fleet": "capacity,Fixed cost (wug),Cost per km (wug)\n9,30,2\n"},
        {"fleet": [(9, 30, 2, None)]},
    ),
    "one unknown length": (
        {
            "customers": NO_PLACES,
            "fleet": "capacity,Variable cost (€/flim)\n9,2\n",
            "distances": "from,to,distance (flim)\ndepot,a,5\ndepot,b,9\na,b,6\n",
        },
        {"first leg": 5},
    ),
    "a column that says the same of all": (
        {"customers": column(STOPS, "Plink", "", "yab", "yab", "yab")},
        {"ids": "depot a b c"},
    ),
    "decimals that no thousands look like": (
        {"fleet": "capacity,unit_cost\n9,1.125\n"},
        {"fleet": [(9, 0, 1.125, None)]},
    ),
    "a customer whose demand is the sum of the others": (
        {"customers": f"{STOPS}d,1,1,13\n", "fleet": IN_KG},
        {"ids": "depot a b c d"},
    ),
    "a short word in a title": (
        {"customers": NO_PLACES, "fleet": PER_KM, "distances": f"Dist of mi casa\n{MATRIX}"},
        {"first leg": 5},
    ),
    "a unit in a title": (
        {"customers": NO_PLACES, "fleet": PER_KM, "distances": f"Distances in m\n{MATRIX}"},
        {"first leg": 0.005},
    ),
    "a unit that is glued to its header": (
        {"customers": STOPS.replace("demand", "demandtons"), "fleet": IN_KG},
        {"fleet": [(9, 30, 2, None)]},
    ),
    "any figure on the diagonal": (
        {"customers": NO_PLACES, "distances": "999,5,10\n5,999,6\n10,6,999\n"},
        {"first leg": 5},
    ),
    "a diagonal of different figures": (
        {"customers": NO_PLACES, "distances": "1,5,10\n5,2,6\n10,6,3\n"},
        {"first leg": 5},
    ),
    "null for a forbidden arc": (
        {"customers": NO_PLACES, "distances": MATRIX.replace("depot,0,5", "depot,0,null")},
        {"first leg": math.inf},
    ),
    "degrees in one cell": (
        {"customers": 'id,GPS,demand\ndepot,"48.1, 11.5",0\na,(48.2 11.5),2\n'},
        {"first leg": 11.12},
    ),
    "longitude first in one cell": (
        {"customers": "id,lon/lat,demand\ndepot,11.5 48.1,0\na,11.5 48.2,2\n"},
        {"first leg": 11.12},
    ),
    "a matrix whose labels are in another column": (
        {"customers": "Address,demand\ndepot,0\nb,7\na,2\n", "distances": MATRIX},
        {"ids": "depot b a", "first leg": 10},
    ),
    "sizes that happen to add up": (
        {"fleet": "type,capacity\nS,10\nM,20\nL,30\n"},
        {"fleet": [(10, 0, 1, None), (20, 0, 1, None), (30, 0, 1, None)]},
    ),
    "a depot in another unit": (
        {"customers": "id,x (km),y (km),demand\na,3,4,2\n", "depot": "x (m),y (m)\n3000,0\n"},
        {"first leg": 4},
    ),
    "a row of dashes below the header": (
        {"customers": STOPS.replace("demand\n", "demand\n,-,-,-\n")},
        {"ids": "depot a b c"},
    ),
    "a depot in its own table": (
        {"customers": "id,x,y,demand\n1,4,6,2\n2,6,8,0\n", "depot": "id,y,x\n1,2,1\n"},
        {"ids": "depot 1 1 2", "first leg": 5},
    ),
}


@pytest.mark.parametrize("case", PLAIN)
def test_what_is_plain_or_changes_nothing_is_not_asked(files, case):
    tables, expected = PLAIN[case]
    found = figures(read(files(**tables)))
    assert {key: found[key] for key in expected} == expected


@pytest.mark.parametrize(
    "labels", [["Customer 1", "Customer 2", "Customer 3"], ["Node1", "Node2"], list("ABCDEFGHIJ")]
)
@pytest.mark.parametrize("has_side", [True, False])
def test_labels_that_are_also_headers_of_a_list(files, labels, has_side):
    sides = [f"{label}," * has_side for label in ("", *labels)]
    size = range(len(labels))
    rows = [labels, *([str((2 * i + j) * (i != j)) for j in size] for i in size)]
    matrix = "".join(f"{side}{','.join(row)}\n" for side, row in zip(sides, rows, strict=True))
    customers = "name,demand\n" + "".join(f"{n},{min(i, 1)}\n" for i, n in enumerate(labels))
    assert read(files(customers, distances=matrix)).distances[:2, :2].tolist() == [[0, 1], [2, 0]]


def test_one_run_tells_all_and_ends_with_a_command(files, capsys):
    customers = column(STOPS.replace("demand", "demand (grobs)"), "Due", "", "9:00", "9:30", "")
    files(customers, column(IN_KG, "Plink", "12"))
    assert main(["info", "customers.csv", "--fleet", "fleet.csv"]) == 2
    said = capsys.readouterr().err
    for words in (
        "3 questions",
        "customers.csv:1",
        "cell D1",
        "cell E1",
        "lower bound still holds",
    ):
        assert words in said
    assert "unit='Due'" not in said
    program, *pasted = shlex.split(said.splitlines()[-1])
    assert (program, main(pasted)) == ("hvrp", 0)


def test_no_depot_and_no_fleet(files, capsys):
    options = files("id,lat,lon,demand\na,-12.1,-77,2\n", fleet=None)
    flags = " ".join(a.flags for each in questions(options) for a in each.answers)
    assert {"--vehicle", "--fleet", "--depot", "--depot-at"} <= set(flags.split())
    types = ["--vehicle", "capacity=2t,fixed_cost=30,count=2", "--vehicle", "capacity=1500 kg"]
    for place in ("-12,-77", "-77,-12"):
        assert main(["info", "customers.csv", "--depot-at", place, *types, "--json"]) == 0
        facts = json.loads(capsys.readouterr().out)
        assert facts["first_places"][0]["coordinates"] == [-77, -12]
    assert [list(t.values()) for t in facts["vehicle_types"]] == [[2, 30, 1, 2], [1.5, 0, 1, None]]
    vehicles = [hvrp.VehicleType(2, 30, count=2), {"capacity": 1.5}]
    same = read({"depot_at": (-12, -77), "vehicles": vehicles})
    assert figures(same)["fleet"] == [(2, 30, 1, 2), (1.5, 0, 1, None)]


def test_one_of_several_depots_in_their_table(files):
    options = files("id,x,y,demand\na,3,4,2\n", depot="name,x,y\nNorth,9,9\nSouth,0,0\n")
    assert figures(answered(options, ["depot:3"]))["first leg"] == 5


@pytest.mark.parametrize(
    ("encoding", "name"), [("gbk", "仓库"), ("cp1251", "Склад"), ("cp932", "倉庫")]
)
def test_an_encoding_is_a_guess_until_it_is_given(files, encoding, name):
    options = files(STOPS.replace("depot", name).encode(encoding), FLEET.replace("van", "Öko"))
    assert any("--encoding" in note for note in read(options).notes)
    instance = read(options | {"encoding": encoding})
    assert (instance.node_ids[0], instance.type_names) == (name, ("Öko",))
    assert not any("--encoding" in note for note in instance.notes)
    with pytest.raises(hvrp.InputError, match=r"customers\.csv:2: this is not ascii"):
        read(options | {"encoding": "ascii"})


@pytest.mark.parametrize(
    ("customers", "fleet", "flag", "leg"),
    [
        ("id,x,y,demand\n0,11.5,48.1,0\na,11.5,48.2,2\n", PER_KM, "--metric great-circle", 11.12),
        ("id,lon,lat,demand\n0,10,20,0\na,40,60,2\n", PER_KM, "--metric euclidean", 50),
        (STOPS, FLEET.replace(",9,", ",9000,"), "--unit demand=", None),
    ],
)
def test_what_looks_wrong_is_pointed_out(files, customers, fleet, flag, leg):
    options = files(customers, fleet)
    assert any(flag in note and "looks wrong" in note for note in read(options).notes)
    if leg:
        instance = read(options | {"metric": flag.split()[1]})
        assert figures(instance)["first leg"] == leg
        assert not any("looks wrong" in note for note in instance.notes)


def test_info_shows_what_was_understood(files, capsys):
    customers = "name,lat,lon,demand_kg\ndepot,48.1,11.5,0\nbakery,48.2,11.5,250\n"
    files(customers, "capacity_t,Fixed cost (€),Cost per km\n1.5,30,2\n")
    assert main(["info", "customers.csv", "--fleet", "fleet.csv"]) == 0
    said = " ".join(capsys.readouterr().out.split())
    for words in ("great circles", "leg 11.12 km", "bakery 11.5 48.2 250", "capacity (kg)", "1500"):
        assert words in said


def test_a_message_has_the_files_own_figures(files):
    with pytest.raises(hvrp.InputError, match=r"demand 7, largest capacity 3\.5"):
        read(files(fleet="capacity\n2.5\n3.5\n"))


def test_a_saved_file_stands_for_the_instance_wherever_it_is_moved(files, tmp_path, capsys):
    files(STOPS.replace("demand", "Grobs"), IN_KG)
    flags = ["--fleet=fleet.csv", "--column=demand=Grobs", "--unit=demand=t"]
    assert main(["info", "customers.csv", *flags, "--save", "days/monday.yaml"]) == 0
    (moved := tmp_path / "moved").mkdir()
    for name in ("days", "customers.csv", "fleet.csv"):
        (tmp_path / name).rename(moved / name)
    instance = hvrp.read_instance(path := moved / "days/monday.yaml")
    assert (instance.name, figures(instance)["fleet"]) == ("monday", [(9, 30, 2, None)])
    other = hvrp.read_instance(path, vehicles=["capacity=20"], skip_rows=["id=b"])
    assert (figures(other)["ids"], figures(other)["fleet"]) == ("depot a c", [(20, 0, 1, None)])
    assert main(["solve", str(path), "-o", str(moved / "fleet.csv")]) == 2
    assert "would overwrite" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("file: a.csv\n", ":1: no format_version"),
        ("format_version: 2\nfile: a.csv\n", ":1: format version 2"),
        ("format_version: 1\nfile: a.csv\nflete: b.csv\n", ":3: unknown key 'flete'"),
        ("format_version: 1\nfile: a.csv\nmetric: taxi\n", ":3: metric"),
        ("format_version: 1\nfile: a.yaml\n", ":2: one saved file"),
        ("format_version: 1\nfile: [\n", ":3: not YAML"),
    ],
)
def test_a_saved_file_that_is_wrong(tmp_path, text, message):
    (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(hvrp.InputError, match=f"a.yaml{message}"):
        hvrp.read_instance(tmp_path / "a.yaml")


def test_data_frames_follow_the_same_rule():
    ids = ["depot", "a", "b"]
    customers = pd.DataFrame({"Demand (grobs)": [None, 1.25, 2]}, index=pd.Index(ids, name="id"))
    fleet = pd.DataFrame({"capacity_kg": [2500, 4000], "count": [1, None]})
    distances = pd.DataFrame([[0, 5, 9], [6, 0, None], [9, 4, 0]], index=ids, columns=ids)
    with pytest.raises(hvrp.InputError) as raised:
        hvrp.read_instance(customers, fleet=fleet, distances=distances)
    (question,) = raised.value.questions
    assert (question.file, question.cell) == ("<customers>", "B1")
    for matrix in (distances, pd.DataFrame(distances.to_numpy())):
        options = question.answers[1].options
        instance = hvrp.read_instance(customers, fleet=fleet, distances=matrix, **options)
        assert instance.distances.tolist() == [[0, 5, 9], [6, 0, math.inf], [9, 4, 0]]
        assert figures(instance)["demands"] == [1250, 2000]
        assert figures(instance)["fleet"] == [(2500, 0, 1, 1), (4000, 0, 1, None)]

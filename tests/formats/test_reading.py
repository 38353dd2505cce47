import math
from dataclasses import astuple

import numpy as np
import pytest
import vrplib
from layouts import CUSTOMERS, CVRP, DEMANDS, FLEET, NODES, POINTS, ROAD, TEXTS

import hvrp
from hvrp.problem import bundled

SAVED_AS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-no-bom": lambda text: text.encode("utf-16-be"),
    "latin-1-title": lambda text: f"Tournées d'été\n\n{text}".encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").replace(",", "\t").replace("\n", "\t\n").encode(),
    "other-case": lambda text: text.swapcase().encode(),
    "blank-rows": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "no-last-line-end": lambda text: text.rstrip().encode(),
}


def assert_is_the_instance(instance):
    assert instance.demands.tolist() == DEMANDS
    assert instance.distances == pytest.approx(
        np.array([[math.dist(a, b) for b in POINTS] for a in POINTS])
    )
    assert [astuple(kind) for kind in instance.vehicle_types] == FLEET


@pytest.mark.parametrize("saved", SAVED_AS)
@pytest.mark.parametrize("layout", [*TEXTS, "csv"])
def test_every_layout_however_it_is_saved(read, layout, saved):
    content = SAVED_AS[saved](TEXTS.get(layout, CUSTOMERS))
    assert_is_the_instance(read(content, fleet=True if layout == "csv" else None))


def test_a_spreadsheet_from_the_continent(read):
    customers = "Kunden;;;;\n;;;;\nDemand (kg);Y;name;X;ID\n"
    customers += '4;4;"A; B";3;a\n0;0;;0;hub\n5;8,5;C;6;b\n2;1;D;-1;c\n;;;;\n'
    instance = read(
        customers, "Count;Unit cost;Fixed cost;Capacity;Remarks\n2;1;10;6;van\n1;1,5;25;9\n"
    )
    assert_is_the_instance(instance)
    assert instance.node_ids == ("hub", "a", "b", "c")


def test_a_number_that_reads_both_ways_needs_the_flag(read):
    fleet = "capacity;fixed_cost\n9;1.250\n"
    with pytest.raises(hvrp.InputError, match=r"fleet.csv:2: '1.250' may have .* --decimal"):
        read(CUSTOMERS, fleet)
    whole = CUSTOMERS.replace("8.5", "8")
    assert read(whole, fleet, decimal="point").vehicle_types[0].fixed_cost == 1.25
    assert read(whole, fleet, decimal="comma").vehicle_types[0].fixed_cost == 1250
    assert read(whole, f"{fleet}9,5;1\n").vehicle_types[0].fixed_cost == 1250


def test_latitudes_and_longitudes_give_kilometres(read):
    instance = read("id,lat,lon,demand\npole,90,0,0\nquito,0,-78,1\neast,0,-77,1\n", True)
    assert instance.distances[0, 1] == pytest.approx(10007.6, abs=0.1)
    assert instance.distances[1, 2] == pytest.approx(111.2, abs=0.01)


def test_rounding_follows_each_literature_unless_told(read):
    assert (read(CVRP).distances[0, 3], read(CVRP).rounding) == (1, "nearest")
    assert read(CVRP.replace("4 -1 1", "4 2.5 0")).distances[0, 3] == 3
    assert read(CVRP, rounding="none").distances[0, 3] == math.sqrt(2)
    assert read(CVRP.replace("EUC_2D", "CEIL_2D")).distances[0, 3] == 2
    assert read(TEXTS["by-type"].replace("HFVRP", "CVRP")).rounding == "none"
    scaled = read(TEXTS["prins"], rounding="down", distance_scale=100)
    result = hvrp.bound(scaled)
    assert (scaled.distances[0, 3], result.rounding, result.distance_scale) == (141, "down", 100)


def test_a_road_matrix_is_in_metres_and_is_used_as_it_is(read):
    assert read(ROAD).distances == pytest.approx(
        np.array([[0, 1.5, 2.5], [1, 0, 9], [2.5, 0.7, 0]])
    )
    assert read(ROAD, distance_scale=1).distances[1, 2] == 9000


@pytest.mark.parametrize(
    ("layout", "values"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_every_matrix_format(read, layout, values):
    text = (
        f"DIMENSION: 4\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{values[:5]}\n{values[5:]}\n{NODES[NODES.index('DEMAND') :]}"
    )
    assert read(text).distances.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def test_an_asymmetric_matrix_with_the_depot_in_the_middle(read):
    text = (
        "DIMENSION: 3\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        "EDGE_WEIGHT_SECTION\n99 12 13\n21 99 23\n31 32 99\n"
        "DEMAND_SECTION\n3 5\n1 4\n2 0\nDEPOT_SECTION\n2\n-1\n"
    )
    instance = read(text)
    assert instance.distances.tolist() == [[0, 21, 23], [12, 0, 13], [32, 31, 0]]
    assert (instance.node_ids, instance.demands.tolist()) == (("2", "1", "3"), [0, 4, 5])


@pytest.mark.parametrize(
    ("ids", "depot"), [((0, 1, 2, 3), 1), ((0, 1, 2, 3), 0), ((70, 8, 9, 10), 70)]
)
def test_node_ids(read, ids, depot):
    points = [f"{n} {x} {y}\n" for n, (x, y) in zip(ids, POINTS, strict=True)]
    demands = [f"{n} {demand}\n" for n, demand in zip(ids, DEMANDS, strict=True)]
    nodes = f"NODE_COORD_SECTION\n{''.join(points)}"
    nodes += f"DEMAND_SECTION\n{''.join(demands[::-1])}DEPOT_SECTION\n{depot}\n-1\n"
    assert_is_the_instance(read(TEXTS["by-type"].replace(NODES, nodes)))


@pytest.mark.parametrize(
    ("variant", "second_type"),
    [
        ("fsmf", (9, 25, 1, None)),
        ("fsmd", (9, 0, 1.5, None)),
        ("fsmfd", (9, 25, 1.5, None)),
        ("hvrp", (9, 25, 1.5, 1)),
        ("hd", (9, 0, 1.5, 1)),
    ],
)
def test_variants(read, variant, second_type):
    instance = read(TEXTS["taillard"], variant=variant)
    assert (instance.variant, astuple(instance.vehicle_types[1])) == (variant, second_type)


def test_a_maximum_of_n_is_no_limit(read):
    assert (
        read(TEXTS["vrpsolvereasy"].replace("0 2\n", "0 3\n").replace("0 1\n", "0 3\n")).variant
        == "fsmfd"
    )


def test_bundled_instances():
    totals = [int(hvrp.read_instance(name).demands.sum()) for name in bundled.NAMES]
    assert totals == [354] * 4 + [973, 973, 777, 777, 1364, 1364, 1458, 1458]
    assert hvrp.read_instance("golden13").upper_bound == 2408.41
    assert hvrp.read_instance("golden13", variant="hd").upper_bound == 1517.84
    assert hvrp.read_instance("golden13", rounding="nearest").upper_bound is None
    with pytest.raises(hvrp.InputError, match="only the variant fsmf"):
        hvrp.read_instance("golden03", variant="hd")


@pytest.mark.slow
@pytest.mark.parametrize("variant", ["fsmf", "fsmd", "fsmfd", "hvrp", "hd"])
@pytest.mark.parametrize("name", bundled.LARGE)
def test_no_bound_exceeds_a_best_known_cost(name, variant):
    result = hvrp.bound(hvrp.read_instance(name, variant=variant), solver="highs")
    assert result.status == "optimal"
    assert 0.85 < result.lower_bound / bundled.best_known(name, variant) <= 1


def test_plain_cvrp_agrees_with_the_vrplib_package(read):
    theirs = vrplib.parse.parse_vrplib(CVRP)
    assert read(CVRP, rounding="none").distances == pytest.approx(theirs["edge_weight"])


@pytest.mark.parametrize("depot_line", ["0 // the depot\n", ""])
def test_a_road_file_with_a_short_head(read, depot_line):
    short = read(ROAD.replace(" 999999 0 0 0", "").replace("0 // the depot\n", depot_line))
    assert (short.distances.tolist(), short.demands.tolist()) == (
        read(ROAD).distances.tolist(),
        [0, 4, 5],
    )


def test_a_customer_of_demand_0_is_kept(read):
    instance = read(ROAD.replace("2 5\n", "2 0\n"))
    assert (instance.demands.tolist(), instance.notes[0].endswith("other: 2")) == ([0, 4, 0], True)


def test_inf_forbids_an_arc(read):
    text = (
        "DIMENSION: 2\nCAPACITY: 9\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
        "INF 3\ninf 0\nDEMAND_SECTION\n1 0\n2 1\nEOF\n"
    )
    assert read(text).distances.tolist() == [[0, 3], [math.inf, 0]]
    assert read(ROAD.replace("9000", "inf")).distances[1, 2] == math.inf


def test_a_comment_that_seems_to_hold_a_vehicle_is_said(read):
    assert read(TEXTS["taillard"]).notes == ()
    (note,) = read(TEXTS["taillard"].replace("The fleet", "see a.pdf4 5 1.0 2")).notes
    assert "line 6: the comment seems to hold a vehicle, '4 5 1.0 2'" in note


def test_rounding_that_distorts_is_said_unless_it_was_asked_for(read):
    small = CVRP.replace("2 3 4\n3 6 8.5", "2 0.3 0.4\n3 0.6 0.8")
    assert "--rounding none" in read(small).notes[0]
    assert read(small, rounding="nearest").notes == read(small, distance_scale=100).notes == ()

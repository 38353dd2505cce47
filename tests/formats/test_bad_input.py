import contextlib
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from layouts import CUSTOMERS, CVRP, FLEET_CSV, ROAD, TEXTS

import hvrp

ALL = TEXTS | {"road": ROAD, "cvrp": CVRP, "csv": CUSTOMERS}
FUZZ = settings(
    max_examples=600,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


@pytest.mark.parametrize(
    ("layout", "old", "new", "line", "cause"),
    [
        ("by-type", "DIMENSION : 4", "DIMENSION : 5", 14, "4 rows, but DIMENSION is 5"),
        ("by-type", "DIMENSION : 4", "DIMENSION : 900000000", 3, "limit of 1,000"),
        ("by-type", "3 6 8.5", "2 6 8.5", 17, "repeated from line 16"),
        ("by-type", "3 6 8.5", "3 NaN 8.5", 17, "x is not a number"),
        ("by-type", "3 6 8.5", "3 6 8.5 1", 17, "found 4 values"),
        ("by-type", "3 5\n", "3 -5\n", 22, "negative"),
        ("by-type", "DEPOT_S", "VEHICLE_TYPES\nA 9\nDEPOT_S", 24, "unknown keyword VEHICLE_TYPES"),
        ("by-type", "DEPOT_S", "TIME_WINDOWS\n1 0 9\nDEPOT_S", 24, "time windows"),
        ("by-type", "3 5\n", "3 10\n", 22, "customer 3 fits no vehicle"),
        ("by-type", "3 5\n", "7 5\n", 22, "no coordinates"),
        ("by-type", "10 25", "10 -25", 9, "fixed cost of vehicle type 2 is negative"),
        ("by-type", "10 25", "10", 8, "1 values follow, for 2"),
        ("by-type", "\n2 1\n", "\n1 0\n", 13, "fleet is too small"),
        ("by-type", "\n2 1\n", "\n2 1.5\n", 13, "not a whole number"),
        ("by-type", "1\n-1", "1\n2\n-1", 26, "several depots"),
        ("by-type", "1\n-1", "9\n-1", 25, "is not a node"),
        ("by-type", "EOF", "TIME_WINDOW_SECTION\n1 0 9", 27, "time windows"),
        ("by-type", "EOF", "PICKUP_SECTION\n1 0", 27, "pickups"),
        ("by-type", "EOF", "PRIZE_SECTION\n1 0", 27, "unknown keyword"),
        ("by-type", "NAME : small", "DISTANCE : 200", 1, "route-length limits"),
        ("by-type", "HFVRP", "OVRP", 2, "not modelled"),
        ("by-type", "EUC_2D", "GEO", 4, "unsupported EDGE_WEIGHT_TYPE"),
        ("by-vehicle", "VEHICLES: 3", "VEHICLES: 4", 19, "VEHICLES is 4"),
        ("by-vehicle", "2 25", "2 -25", 25, "negative"),
        ("cvrp", "CAPACITY : 9", "CAPACITY : 9\nVEHICLES : 1", 6, "fleet is too small"),
        ("vrpsolvereasy", "3\n0", "4\n0", 6, "states 4 customers"),
        ("vrpsolvereasy", "3\n0", "2\n0", 5, "states 2 customers"),
        ("vrpsolvereasy", "3\n0", "5000\n0", 1, "limit of 1,000"),
        ("vrpsolvereasy", "\n2\n6", "\n3\n6", 6, "3 vehicle types stated, 2 found"),
        ("vrpsolvereasy", "1.5 0 1", "1.5 1 1", 8, "minimum vehicle counts"),
        ("taillard", "v 1 6 10 1.0 2\n", "", 7, "expected vehicle type 1"),
        ("taillard", "2 6 8.5 5", "1 6 8.5 5", 4, "repeated"),
        ("prins", "999999.0", "300", 2, "route-length limits"),
        ("prins", "-1 1 2\n", "-1 1 2\n5 5 5\n", 9, "3 customers stated, 4 found"),
        ("road", "9000", "-9000", 5, "negative"),
        ("road", "2 5\n", "1 5\n", 9, "repeated"),
        ("csv", "2,6,8.5,5", "1,6,8.5,5", 4, "repeated from line 3"),
        ("csv", "2,6,8.5,5", "2,6,8,5,5", 4, "5 cells"),
        ("csv", "2,6,8.5,5", "2,6,,5", 4, "y is not a number"),
        ("csv", "2,6,8.5,5", "2,6,8.5,", 4, "demand is not a number"),
        ("csv", "0,0,0,0\n", "", 2, "marks the depot"),
        (
            "csv",
            "demand\n0,0,0,0\n1,3,4,4",
            "demand,due_date\n0,0,0,0\n1,3,4,4,9",
            1,
            "time windows",
        ),
        ("csv", "x,y,demand\n0,0,0", "lat,lon,demand\n0,91,0", 2, "not on the globe"),
        ("csv", "3,-1,1,2\n", "3,-1,1,2\n" * 2000, 1003, "limit of 1,000"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_error_names_file_line_and_cause(read, layout, old, new, line, cause):
    assert old in ALL[layout]
    with pytest.raises(hvrp.InputError, match=rf"instance.dat:{line}: .*{re.escape(cause)}"):
        read(ALL[layout].replace(old, new), fleet=True if layout == "csv" else None)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("count", "cnt", ":1: the unknown column 'cnt'"),
        ("25", "-25", ":3: the fixed cost"),
        (",2\n9,25,1.5,1", ",1", ":2: the fleet is too small"),
    ],
)
def test_a_wrong_fleet_names_the_fleet_file(read, old, new, message):
    with pytest.raises(hvrp.InputError, match=f"fleet.csv{message}"):
        read(CUSTOMERS, FLEET_CSV.replace(old, new))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (" \n\n", "is empty"),
        ("Dear Sir,\n", "unknown layout"),
        (CUSTOMERS, "--fleet"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_files_that_are_no_instance(read, content, message):
    with pytest.raises(hvrp.InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "layout", ["by-type", "by-type-last", "by-vehicle", "vrpsolvereasy", "prins", "road"]
)
def test_a_cut_off_file_is_never_read_as_another_instance(read, layout):
    def figures(instance):
        return instance.demands.tolist(), instance.distances.tolist(), instance.vehicle_types

    whole, refused = figures(read(ALL[layout])), 0
    for length in range(len(ALL[layout])):
        try:
            cut = read(ALL[layout][:length])
        except hvrp.InputError:
            refused += 1
        else:
            assert figures(cut) == whole, length
    assert refused > 0.8 * len(ALL[layout])


WORDS = st.sampled_from(
    [
        "",
        " ",
        "\n",
        "0",
        "-1",
        "1e999",
        "1e11",
        "1e-320",
        "nan",
        "2.5",
        ",",
        ";",
        '"',
        ":",
        "\0",
        "v",
        "EOF\n",
        "٣",
        "DEPOT_SECTION\n",
        "CAPACITIES\n",
    ]
)


@st.composite
def damaged(draw, text):
    words = re.split(r"([\s,])", text)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(words)))
        words[start : start + draw(st.sampled_from([0, 1, 1, 1, 2, 9]))] = [
            draw(WORDS | st.text(max_size=3))
        ]
    return "".join(words)


def read_or_refuse(read, *files):
    try:
        instance = read(*files)
    except hvrp.InputError as error:
        assert re.search(r"(instance.dat|fleet.csv)(:\d+)?: ", str(error))
    else:
        assert hvrp.describe(instance).customers >= 1


@FUZZ
@given(st.sampled_from([*TEXTS.values(), ROAD, CVRP]).flatmap(damaged) | st.binary(max_size=60))
def test_only_our_error_comes_out_of_a_damaged_text(read, content):
    read_or_refuse(read, content)


@FUZZ
@given(
    st.tuples(damaged(CUSTOMERS), st.just(FLEET_CSV))
    | st.tuples(st.just(CUSTOMERS), damaged(FLEET_CSV))
)
def test_only_our_error_comes_out_of_a_damaged_table(read, files):
    read_or_refuse(read, *files)


@settings(FUZZ, max_examples=200)
@given(
    damaged(",0,1,2\n0,0,7,9\n1,8,0,4\n2,10,5,0\n")
    | damaged("0,7,9\n8,0,4\n10,5,0\n")
    | damaged("from,to,km\n0,1,7\n0,2,9\n1,2,4\n")
)
def test_only_our_error_comes_out_of_a_damaged_matrix(read, tmp_path, text):
    (tmp_path / "m.csv").write_text(text)
    with contextlib.suppress(hvrp.InputError):
        instance = read("id,demand\n0,0\n1,4\n2,5\n", True, distances=tmp_path / "m.csv")
        assert hvrp.describe(instance).customers == 2


@FUZZ
@given(
    damaged("Route #1: 1 3\nRoute #2: 2\nVehicle types: 1 1\nCost: 5\n")
    | damaged("Route #1: 1 3\nRoute #2: 2\n")
)
def test_only_our_error_comes_out_of_a_damaged_solution(read, tmp_path, text):
    instance = read(TEXTS["by-type"])
    (tmp_path / "a.sol").write_text(text)
    with contextlib.suppress(hvrp.InputError):
        assert (
            hvrp.check(instance, hvrp.read_solution(tmp_path / "a.sol", instance).routes).cost >= 0
        )

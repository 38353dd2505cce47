"""Distances from a matrix or a list, and workbooks."""

import math
from functools import reduce

import openpyxl
import pandas as pd
import pytest
import xlwt
from odf import opendocument
from odf.table import CoveredTableCell, TableCell, TableRow

import hvrp
from hvrp.formats.options import merged

INF = math.inf
CUSTOMERS = "id,demand\ndepot,0\na,4\nb,6\n"
NUMBERED = "id,demand\n0,0\n1,4\n2,6\n"
DISTANCES = [[0, 7, 9], [8, 0, 4], [10, 5, 0]]
SYMMETRIC = [[0, 7, 9], [7, 0, 4], [9, 4, 0]]
MATRIX = ",depot,a,b\ndepot,0,7,9\na,8,0,4\nb,10,5,0\n"
PAIRS = "depot,a,7\ndepot,b,9\na,b,4\n"
BACK = "a,depot,8\nb,depot,10\nb,a,5\n"


@pytest.fixture
def with_matrix(read, tmp_path):
    def with_matrix(matrix, customers=CUSTOMERS, fleet=True, **options):
        (tmp_path / "m.csv").write_text(matrix)
        return read(customers, fleet, distances=tmp_path / "m.csv", **options)

    return with_matrix


def says(instance, words):
    return any(words in note for note in instance.notes)


@pytest.mark.parametrize(
    ("matrix", "customers"),
    [
        (MATRIX, CUSTOMERS),
        ("from/to,b,depot,a\na,4,8,0\nb,0,10,5\ndepot,9,0,7\n", CUSTOMERS),
        ("Road distances\n\n;Depot;A;B\nDEPOT;-;7,0;9 km\nA;8;-;4\nB;10;5;-\n", CUSTOMERS),
        (",id,depot,a,b\n0,depot,0,7,9\n1,a,8,0,4\n2,b,10,5,0\n", CUSTOMERS),
        (MATRIX[1:], CUSTOMERS),
        ("b,a,depot,id\n9,7,0,depot\n4,0,8,a\n0,5,10,b\n", CUSTOMERS),
        (
            ",depot,a,z,b,Sum\ndepot,0,7,1,9,17\na,8,0,1,4,13\nz,1,1,0,?,2\nb,10,5,1,0,16\n",
            CUSTOMERS,
        ),
        ("b,a,depot\n0,5,10\n4,0,8\n9,7,0\n", CUSTOMERS),
        ("b,0,5,10\na,4,0,8\ndepot,9,7,0\n", CUSTOMERS),
        (",b,a,depot\n0,0,5,10\n1,4,0,8\n2,9,7,0\n", CUSTOMERS),
        ("0 7 9\n8 0 4\n10 5 0\n", CUSTOMERS),
        (",7,9\n8,,4\n10,5,\n", NUMBERED),
        (",0,1,2\n0,0,7,9\n1,8,0,4\n2,10,5,0\n", CUSTOMERS),
        (",2.0,1.0,0.0\n2,0,5,10\n1,4,0,8\n0,9,7,0\n", NUMBERED),
        ("0,1,2\n0,7,9\n8,0,4\n10,5,0\n", NUMBERED),
        (MATRIX, "id,name,demand\n1,depot,0\n2,a,4\n3,b,6\n"),
        (MATRIX, "demand\n0\n4\n6\n"),
        (MATRIX, "id,demand\na,4\nb,6\n"),
        (MATRIX, "id,x,y,demand\ndepot,0,0,0\na,1,1,4\nb,2,2,6\n"),
        (f"from,to,distance\n{PAIRS}{BACK}Total,,43\n", CUSTOMERS),
        (f"OriginID,DestinationID,Distance (km)\n{BACK}a,a,0\n{PAIRS}", CUSTOMERS),
        ("source,target,km,minutes\n" + (PAIRS + BACK).replace("\n", ",1\n"), CUSTOMERS),
    ],
)
def test_every_form_of_matrix(with_matrix, matrix, customers):
    instance = with_matrix(matrix, customers)
    assert (instance.distances.tolist(), instance.demands.tolist()) == (DISTANCES, [0, 4, 6])
    assert (instance.coordinates is not None) == (",x," in customers)


@pytest.mark.parametrize(
    "matrix",
    [
        ",depot,a,b\ndepot,0,7,9\na,,0,4\nb,,,0\n",
        ",depot,a,b\ndepot,0\na,7,0\nb,9,4,0\n",
        ",depot,a,b\ndepot,0,7,9\na,0,0,4\nb,0,0,0\n",
        f"from,to,distance\n{PAIRS}",
    ],
)
def test_half_a_matrix_is_mirrored_and_said(with_matrix, matrix):
    instance = with_matrix(matrix)
    assert (instance.distances.tolist(), says(instance, "both directions")) == (SYMMETRIC, True)


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX.replace(",4", ","),
        MATRIX.replace(",4", ",Inf"),
        f"from,to,distance\n{PAIRS.replace(',4', ',')}{BACK}",
        f"from,to,distance\ndepot,a,7\ndepot,b,9\n{BACK}",
    ],
)
def test_forbidden_arcs(with_matrix, matrix):
    instance = with_matrix(matrix)
    assert instance.distances.tolist() == [[0, 7, 9], [8, 0, INF], [10, 5, 0]]
    assert says(instance, "forbidden: 1, the first from 'a' to 'b'")


def test_two_orders_share_a_row_of_the_matrix(with_matrix):
    assert with_matrix(MATRIX, f"{CUSTOMERS}a,1\n").distances[3].tolist() == [8, 0, 4, 0]


@pytest.mark.parametrize(
    ("matrix", "customers", "message"),
    [
        (MATRIX, f"{CUSTOMERS}c,1\n", "no row and column for 'c'"),
        (",1,2,3\n1,0,7,9\n2,8,0,4\n3,10,5,0\n", NUMBERED, "no row and column for '0'"),
        (",1,2\n1,0,4\n2,4,0\n", NUMBERED, "no row and column for '0'"),
        (MATRIX.replace("b,10,5,0\n", ""), CUSTOMERS, "no row and column for 'b'"),
        (MATRIX.replace(",5,0\n", "\n"), CUSTOMERS, ":4: .*cut off"),
        (MATRIX.replace(",5", ",-1"), CUSTOMERS, ":4: a distance is negative"),
        (MATRIX.replace(",5", ",n/a"), CUSTOMERS, ":4: distance is not a number"),
        (f"{MATRIX}a,1,0,1\n", CUSTOMERS, ":5: id 'a' is repeated"),
        ("0,7\n8,0\n", CUSTOMERS, "2 places for 3"),
        (PAIRS, CUSTOMERS, "expected a square matrix"),
        (f"from,to,distance\n{PAIRS}a,b,5\n", CUSTOMERS, ":5: .*another distance in line 4"),
        (f"from,to,minutes\n{PAIRS}", CUSTOMERS, "--column distance='minutes'"),
        ("from,to,km,toll\ndepot,a,1,2\n", CUSTOMERS, "--ignore-column 'toll'"),
    ],
)
def test_matrices_that_are_refused(with_matrix, matrix, customers, message):
    with pytest.raises(hvrp.InputError, match=f"m.csv.*{message}"):
        with_matrix(matrix, customers)


def test_metres_against_kilometres(with_matrix):
    per_km, far = "capacity,cost_per_km\n10,2\n", "depot,a,7000\ndepot,b,9000\na,b,4000\n"
    stated = with_matrix(f"from,to,distance_m\n{far}", fleet=per_km)
    assert (stated.distances.tolist(), stated.distance_scale) == (SYMMETRIC, 0.001)
    unstated = with_matrix(f"from,to,distance\n{far}", fleet=per_km)
    assert (unstated.distances[0, 1], says(unstated, "--distance-scale 0.001")) == (7000, True)
    assert with_matrix(MATRIX, fleet=per_km).distance_scale == 1


SHEETS = {
    "Read me": [["Deliveries of week 12, due on Monday"]],
    "Tabelle2": [["Vehicle", "Payload", "Fixed cost", "Quantity"], ["van", 10, 1.125, 2]],
    "Tabelle1": [
        ["Orders"],
        [],
        [None, "No", "Weight"],
        [None, 10, 0],
        [None, 11, 4],
        [None, 12, 6],
    ],
    "Tabelle3": [[None, "12", "11", "10"], [12, 0, 5, 10], [11, None, 0, 8], [10, 9, 7, 0]],
}
POINTS = [["id", "x", "y", "demand"], ["depot", 0, 0, 0], ["a", 3, 4, 4]]


@pytest.fixture
def book(tmp_path):
    def book(sheets, extension="xlsx"):
        path = tmp_path / f"book.{extension}"
        if extension == "xls":
            written = xlwt.Workbook()
            for name, rows in sheets.items():
                sheet = written.add_sheet(name)
                for i, row in enumerate(rows):
                    for j, cell in enumerate(row):
                        sheet.write(i, j, cell)
            written.save(path)
        else:
            with pd.ExcelWriter(str(path)) as writer:
                for name, rows in sheets.items():
                    frame = pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object)
                    frame.to_excel(writer, sheet_name=name, header=False, index=False)
        return path

    return book


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_sheets_are_told_by_their_content(book, extension):
    instance = hvrp.read_instance(book(SHEETS, extension))
    assert (instance.node_ids, instance.demands.tolist()) == (("10", "11", "12"), [0, 4, 6])
    assert instance.distances.tolist() == [[0, 7, 9], [8, 0, INF], [10, 5, 0]]
    assert says(instance, "sheet Tabelle3: read as the distances")
    assert instance.vehicle_types == (hvrp.VehicleType(10, 1.125, 1, 2),)
    assert (instance.type_names, says(instance, "sheet Read me: not read")) == (("van",), True)


def test_an_error_names_the_sheet_and_the_row(book):
    with pytest.raises(hvrp.InputError, match=r"book.xlsx\[Tabelle1\]:7: demand is not a number"):
        hvrp.read_instance(book(SHEETS | {"Tabelle1": [*SHEETS["Tabelle1"], [None, 12, "?"]]}))


def test_two_sheets_of_customers_need_a_choice(book):
    path = book({"Mon": POINTS, "Tue": [*POINTS, ["b", 1, 1, 1]], "F": SHEETS["Tabelle2"]})
    with pytest.raises(hvrp.InputError, match=r"'Mon', 'Tue'.* --sheet customers='Tue'"):
        hvrp.read_instance(path)
    assert hvrp.read_instance(path, sheets={"customers": "tue"}).customer_count == 2


def test_travel_times_are_no_distances(book):
    times = [[None, "depot", "a"], ["depot", 0, 60], ["a", 60, 0]]
    instance = hvrp.read_instance(
        book({"C": POINTS, "F": SHEETS["Tabelle2"], "Travel time": times})
    )
    assert (instance.distances[0, 1], says(instance, "Travel time: not read")) == (5, True)


def test_a_sheet_of_limits_is_refused_until_the_sheets_are_named(book):
    path = book({"C": POINTS, "F": SHEETS["Tabelle2"], "Settings": [["Max route length", 80]]})
    with pytest.raises(hvrp.InputError, match=r"\[Settings\]:1: .* --sheet customers='C'"):
        hvrp.read_instance(path)
    assert says(hvrp.read_instance(path, sheets={"customers": "C"}), "Settings: not read")


def test_the_depot_on_a_sheet_of_its_own(book):
    sheets = {"C": [POINTS[0], POINTS[2], ["b", 1, 1, 0]], "F": SHEETS["Tabelle2"]}
    instance = hvrp.read_instance(book(sheets | {"Site": [["Y", "X", "Name"], [8, 6, "Works"]]}))
    assert (instance.node_ids, instance.coordinates[0].tolist()) == (("Works", "a", "b"), [6, 8])


def test_places_and_demands_on_two_sheets(book):
    places = [["id", "x", "y"], ["works", 0, 0], [1, 3, 4], [2, 6, 8], [3, 9, 9]]
    orders = [["Customer", "Quantity"], [2, 5], [1, 4], ["Total", 9]]
    instance = hvrp.read_instance(book({"A": orders, "B": places, "F": SHEETS["Tabelle2"]}))
    assert (instance.node_ids, instance.demands.tolist()) == (("works", "2", "1"), [0, 5, 4])
    assert instance.distances[0].tolist() == [0, 10, 5]
    assert says(instance, "a place that has no row of demand: '3'")


def test_a_hidden_sheet_is_passed_over(book):
    path = book({"C": POINTS, "Old": [*POINTS, ["b", 1, 1, 1]], "F": SHEETS["Tabelle2"]})
    written = openpyxl.load_workbook(path)
    written["Old"].sheet_state = "hidden"
    written.save(path)
    instance = hvrp.read_instance(path)
    assert (instance.customer_count, says(instance, "Old: hidden")) == (1, True)


def test_a_workbook_beside_a_csv_file(book, read):
    path = book({"F": SHEETS["Tabelle2"]})
    (customers := path.with_name("c.csv")).write_text("x,y,demand\n0,0,0\n1,1,1\n")
    assert hvrp.read_instance(customers, fleet=path).type_names == ("van",)
    assert read(book({"C": POINTS}).read_bytes(), True).node_ids == ("depot", "a")


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_a_cut_off_workbook_is_refused(book, read, extension):
    with pytest.raises(hvrp.InputError, match="not a workbook that can be read"):
        read(book(SHEETS, extension).read_bytes()[:900])


FLEET_SHEET = [["capacity", "count"], [8, 2], [9, None], [12, 1]]


def spoil(path, how):
    """Make B3 of the sheet F an error, a formula without a value, or a part of B2."""
    if path.suffix == ".xlsx":
        written = openpyxl.load_workbook(path)
        if how == "merged":
            written["F"].merge_cells("B2:B3")
        else:
            written["F"]["B3"] = {"error": "#DIV/0!", "formula": "=1+1"}[how]
    elif path.suffix == ".xls":
        written = xlwt.Workbook()
        for name, rows in {"C": POINTS, "F": FLEET_SHEET}.items():
            sheet = written.add_sheet(name, cell_overwrite_ok=True)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    sheet.write(i, j, cell)
        {
            "merged": lambda: sheet.merge(1, 2, 1, 1),
            "error": lambda: sheet.row(2).set_cell_error(1, "#REF!"),
            "formula": lambda: sheet.write(2, 1, xlwt.Formula("1+1")),
        }[how]()
    else:
        written = opendocument.load(path)
        rows = written.spreadsheet.getElementsByType(TableRow)[len(POINTS) :]
        old = rows[2].lastChild
        new = CoveredTableCell() if how == "merged" else TableCell(formula="of:=1/0")
        if how == "merged":
            rows[1].lastChild.setAttribute("numberrowsspanned", 2)
        elif how == "error":
            calc = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
            new.setAttrNS(calc, "value-type", "error")
        rows[2].insertBefore(new, old)
        rows[2].removeChild(old)
    written.save(path)


@pytest.mark.parametrize("how", ["error", "formula", "merged"])
@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_a_cell_that_only_seems_empty_is_asked_about(book, extension, how):
    path = book({"C": POINTS, "F": FLEET_SHEET}, extension)
    assert hvrp.read_instance(path).vehicle_types[1].count is None
    spoil(path, how)
    with pytest.raises(hvrp.InputError) as raised:
        hvrp.read_instance(path)
    (question,) = raised.value.questions
    assert (question.file, question.cell) == (f"{path}[F]", "B3")
    assert question.answers[0].options == {
        "cells": {"fleet:B3": "2" if how == "merged" else "NUMBER"}
    }
    assert hvrp.read_instance(path, cells={"fleet:B3": 3}).vehicle_types[1].count == 3


def test_errors_drop_no_row_and_forbid_no_arc(book):
    matrix = [[None, "depot", "a"], ["depot", "#N/A", "#N/A"], ["a", 5, 0]]
    sheets = {"C": [*POINTS, ["#REF!"] * 4], "F": SHEETS["Tabelle2"], "Distances": matrix}
    path = book(sheets)
    with pytest.raises(hvrp.InputError, match=r"\[C\]:4: .*#REF!.*--skip-rows customers:4"):
        hvrp.read_instance(path)
    with pytest.raises(hvrp.InputError, match=r"\[Distances\]:2: .*#N/A.*distances:C2=inf"):
        hvrp.read_instance(path, skip_rows=[4])


def test_sheets_in_a_language_that_we_do_not_know(book):
    stops = [["Wug", "Eos", "Nor", "Blick"], ["Hem", 0, 0, 0], ["a", 3, 4, 4], ["b", 1, 1, 1]]
    path = book({"Dax": [["Sorb", "Holm"], ["van", 9]], "Flim": stops})
    with pytest.raises(hvrp.InputError) as raised:
        hvrp.read_instance(path)
    options = reduce(merged, (each.answers[0].options for each in raised.value.questions))
    instance = hvrp.read_instance(path, **options)
    assert (instance.distances[0, 1], instance.vehicle_types[0].capacity) == (5, 9)

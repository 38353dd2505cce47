"""Tables of customers and vehicles, as people write them."""

import re
from dataclasses import astuple

import pytest
from layouts import CUSTOMERS, DEMANDS, FLEET, FLEET_CSV, TEXTS

import hvrp

ROWS = CUSTOMERS.split("\n", 1)[1]
FLEET_ROWS = FLEET_CSV.split("\n", 1)[1]
NAMED = "id,x,y,demand\ndepot,0,0,0\na,3,4,4\nb,6,8,5\nc,-1,1,2\n"


def with_column(text, header, *cells):
    """The last of `cells` fills the remaining rows."""
    lines, cells = text.splitlines(), [header, *cells, *cells[-1:] * 9]
    return "".join(f"{line},{cell}\n" for line, cell in zip(lines, cells, strict=False))


def fleet_of(instance):
    return [astuple(kind) for kind in instance.vehicle_types]


def says(instance, words):
    return any(words in note for note in instance.notes)


def refused(*words):
    return pytest.raises(hvrp.InputError, match=".*".join(map(re.escape, words)))


@pytest.mark.parametrize(
    "header",
    [
        "CustomerID,XCoord,YCoord,Demand_kg",
        "CUST NO.,XCOORD.,YCOORD.,DEMAND",
        "node,coord_x,coord_y,quantity",
        "Store_ID,X Coordinate,Y Coordinate,Demand_Crates",
        "name,pos_x,pos_y,Weight (kg)",
        "#id,x [km],y [km],Order Qty",
        "Location,Easting,Northing,Pallets",
        "Kunde,X-Koordinate,Y-Koordinate,Bedarf",
        "id_cliente,x,y,demanda",
        "stopId,locationX,locationY,dailyDemandInTons",
        "Order No,x,y,Number of boxes",
        "site,x_km,y_km,Demand (units/day)",
        "Customer Name,X,Y,Total Weight",
        ",x,y,volume_m³",
    ],
)
def test_headers_of_customers(read, header):
    instance = read(f"{header}\n{ROWS}", True)
    assert (instance.demands.tolist(), instance.node_ids) == (DEMANDS, ("0", "1", "2", "3"))
    assert instance.coordinates[2].tolist() == [6, 8.5]


@pytest.mark.parametrize(
    "header",
    [
        "Capacity (kg),Fixed Cost ($),Cost per km ($),Available",
        "capacity_crates,fixed_cost_eur,cost_per_km_eur,quantity",
        "MaxLoad,FixedCost,VariableCost,NumVehicles",
        "Payload,Cost per day,€/km,Number of vehicles",
        "vehicle_capacity,daily_cost,per_km_cost,max_count",
        "Kapazität,Fixkosten,Kosten pro km,Anzahl",
        "Q,fixed,variable,n",
        "max_weight_kg,fixed_cost_per_trip,fuel_cost_per_mile,units_available",
        "Load capacity,Fixed cost (EUR/day),Variable cost (EUR/km),No. of trucks",
        "cap,dispatch_cost,distance_cost,fleet_size",
    ],
)
def test_headers_of_fleets(read, header):
    assert fleet_of(read(CUSTOMERS, f"{header}\n{FLEET_ROWS}")) == FLEET


def test_cells_with_currencies_and_units(read):
    customers = "id,x,y,demand\n0,0,0,-\n1,3,4,400 kg\n2,6,8,0.5 t\n3,-1,1,200kg\n"
    fleet = "capacity,fixed_cost,unit_cost,on_hand\n"
    fleet += '0.6 t,"€1,000.50",€1.40/km,2 vans\n900 kg,25 €,EUR 2,1 lorry\n'
    instance = read(customers, fleet)
    assert instance.demands.tolist() == [0, 400, 500, 200]
    assert fleet_of(instance) == [(600, 1000.5, 1.4, 2), (900, 25, 2, 1)]
    assert says(instance, "1 t counts as 1000 kg")


def test_a_row_of_units_below_the_header(read):
    instance = read(NAMED.replace("demand\n", "demand\n,m,m,kg\n"), "capacity_t,cost_per_km\n1,2\n")
    assert (instance.distances[0, 1], instance.vehicle_types[0].capacity) == (0.005, 1000)


def test_points_of_the_compass(read):
    instance = read("id,lat,lon,demand\n0,1.5 S,2°W,0\n1,3°,4 E,1\n", True)
    assert instance.coordinates.tolist() == [[-2, -1.5], [4, 3]]


def test_costs_per_mile_meet_kilometres_unless_the_scale_is_given(read):
    files = "id,lat,lon,demand\ndepot,0,0,0\na,0,1,1\n", "capacity,cost_per_mile\n9,2\n"
    assert read(*files).distances[0, 1] == pytest.approx(69.09, abs=0.01)
    assert read(*files, distance_scale=1).distances[0, 1] == pytest.approx(111.2, abs=0.01)


@pytest.mark.parametrize(
    ("fleet", "words"),
    [
        ("capacity,fixed_cost\n9,1.5k\n", ["has 'k'", "--unit fixed_cost=1000"]),
        ("capacity,fixed_cost\n9,€2 M\n", ["has 'm'"]),
        ("capacity,unit_cost\n9,40 ct\n", ["has 'ct'", "--unit unit_cost=0.01"]),
        ("capacity,unit_cost\n9,€40/h\n", ["has 'per h'"]),
        ("capacity,count\n9,2-3\n", [":2: count", "--cell fleet:B2=NUMBER"]),
        ("capacity,on_hand\n9,two\n", [":2: count is not a number: 'two'"]),
        ("capacity,fixed_cost\n9,$5\n9,€6\n", ["'€6' is in eur", "--unit eur='FACTOR usd'"]),
        ("capacity\t fixed\n9 kg\t1\n9 pallets\t2\n", [":3: capacity '9 pallets' is in pallets"]),
        ("capacity,cost\n9,5\n", ["'cost'", "--ignore-column", "--column"]),
        ("capacity,cost_per_hour\n9,ask\n", ["'cost_per_hour'", "--ignore-column"]),
        ("capacity,Fixed cost (k€)\n9,5\n", ["'Fixed cost (k€)'"]),
        ("capacity,stock\n9,2 vans\n", ["unknown column 'stock'"]),
        ("capacity,range_km\n9,80\n", ["'range_km'", "route-length limits"]),
        ("capacity,volume\n9,3\n", ["'volume'", "a second load"]),
        ("capacity_kg,capacity_m3\n9,3\n", ["'capacity_kg', 'capacity_m3'", "--column capacity="]),
        ("capacity,status\n9,ready\n9,in repair\n", ["'status'", "which rows count"]),
        ("number,capacity\n1,9\n2,8\n", ["count the vehicles or number them"]),
        (
            "type,room\nvan,9\n",
            ["no column for capacity", "--column capacity='room'"],
        ),
        ("vehicle_id,capacity\nA,9\nA,9\n", [":3: id 'A' is repeated"]),
    ],
)
def test_fleets_that_are_refused(read, fleet, words):
    with refused("fleet.csv", *words):
        read(NAMED, fleet)


def test_loads_of_different_kinds_need_the_users_word(read):
    files = NAMED.replace("demand", "demand_kg"), "capacity_pallets\n9\n"
    with refused("in pallets, and demands in kg", "--unit capacity='FACTOR kg'"):
        read(*files)
    assert says(read(*files, columns={"capacity": "capacity_pallets"}), "taken to be the same")


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("volume", "9"),
        ("Demand_m3_2", "9"),
        ("allowed_vehicles", "van"),
        ("VehicleType", "van"),
        ("Deadline", "noon"),
        ("readyTime", "0"),
        ("service_min", "5"),
        ("Lieferung", "08:30"),
        ("extra", "2 pallets"),
        ("pickup", "1"),
        ("penalty", "100"),
        ("depot_id", "north"),
    ],
)
def test_a_column_that_may_be_a_constraint_is_refused_until_it_is_ignored(read, header, cell):
    text = with_column(NAMED, header, cell)
    with refused(":1: ", repr(header), f"--ignore-column {header!r}"):
        read(text, True)
    instance = read(text, True, ignore_columns=[header.upper()])
    assert instance.demands.tolist() == DEMANDS
    assert (instance.columns[4].header, instance.columns[4].role) == (header, None)


@pytest.mark.parametrize("header", ["Type", "Wagen"])
def test_a_column_that_names_vehicles_is_refused_under_any_header(read, header):
    files = with_column(NAMED, header, "", "Van; bike"), "name,capacity\nvan,9\n"
    with refused("names vehicles", f"--ignore-column {header!r}"):
        read(*files)
    assert read(*files, ignore_columns=[header]).customer_count == 3


def test_other_columns_are_ignored_in_plain_sight(read):
    instance = read(with_column(with_column(NAMED, "Address", "1 High St"), "Umsatz", "7"), True)
    assert [column.role for column in instance.columns[:6]] == [
        "id",
        "x",
        "y",
        "demand",
        None,
        None,
    ]
    assert instance.notes == ("instance.dat: the column 'Umsatz' is ignored",)
    assert hvrp.bound(instance, solver="highs").notes == instance.notes
    assert hvrp.solve(instance, formulation=6).notes == instance.notes


def test_the_user_settles_which_column_is_meant(read):
    text = with_column(NAMED.replace("demand", "Weight"), "Pallets", "0", "1")
    with refused("'Weight', 'Pallets'", "--column demand='Pallets'"):
        read(text, True)
    chosen = read(text, True, columns={"demand": "pallets"})
    assert (chosen.demands.tolist(), says(chosen, "'Weight' is ignored")) == ([0, 1, 1, 1], True)
    with refused("'volume'", "a second load"):
        read(with_column(NAMED, "volume", "1"), True, columns={"demand": "demand"})


def test_headers_that_we_do_not_know(read):
    text = NAMED.replace("id,x,y,demand", "店,東,北,量")
    with refused("no column for demand", "--column demand='量'"):
        read(text, True)
    columns = {"id": "店", "x": "東", "y": "北", "demand": "量"}
    assert read(text, True, columns=columns).node_ids == ("depot", "a", "b", "c")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"demand": "Pallets"}}, "no table has a column 'Pallets'"),
        ({"columns": {"load": "demand"}}, "unknown role"),
        ({"columns": {"count": "demand"}}, "no such column to use"),
        ({"depot": "z"}, "none of the ids"),
        ({"sheets": {"fleet": "a"}}, "goes with a workbook"),
    ],
)
def test_options_that_miss(read, options, message):
    with refused(message):
        read(NAMED, True, **options)


def test_options_for_tables_do_not_go_with_other_layouts(read):
    with refused("--depot goes with a table"):
        read(TEXTS["prins"], depot=2)


@pytest.mark.parametrize(
    ("text", "options", "depot", "note"),
    [
        ("id,type,x,y,demand\na,store,1,1,0\nh,Depot,0,0,18\n", {}, "h", "'18' is not taken"),
        ("id,is_depot,x,y,demand\na,no,1,1,0\nh,yes,0,0,\n", {}, "h", "demand 0 are visited"),
        ("id,type,x,y,demand\na,shop,1,1,2\nh,Warehouse,0,0,9\n", {}, "h", "by its type"),
        ("id,name,x,y,demand\n1,a,1,1,3\n2,Main hub,0,0,0\n", {}, "2", "by its name"),
        ("id,x,y,demand\na,1,1,0\nDepot,0,0,7\n", {}, "Depot", "by its name"),
        ("id,x,y,demand\nh,0,0,0\na,1,1,0\n", {}, "h", "the first row"),
        ("id,x,y,demand\n6,1,1,3\n7,0,0,3\n", {"depot": 7}, "7", "'3' is not taken"),
        ("id,x,y,demand\ndepot,0,0,0\na,1,1,3\ndepot,0,0,0\n", {}, "depot", "another depot"),
        (
            "id,x,y,demand\nDepot1,5,5,0\nDepot2,0,0,0\na,1,1,3\n",
            {"depot": "depot2"},
            "Depot2",
            "another depot",
        ),
    ],
)
def test_the_depot(read, text, options, depot, note):
    instance = read(text, True, **options)
    assert (instance.node_ids[0], instance.customer_count) == (depot, 1)
    assert instance.coordinates.tolist() == [[0, 0], [1, 1]]
    assert says(instance, note)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,x,y,demand\na,1,1,3\nb,0,0,0\nc,2,2,0\n", "which place is the depot; say --depot"),
        ("id,x,y,demand\na,1,1,3\nh,0,0,\n", "which place is the depot; say --depot 'h'"),
        ("id,type,x,y,demand\na,depot,1,1,0\nb,depot,0,0,0\nc,,2,2,1\n", "several depots"),
        ("id,x,y,demand\nDepot N,1,1,0\nDepot S,0,0,0\nc,2,2,1\n", "several depots"),
        ("id,type,x,y,demand\na,depot,1,1,0\nb,pickup,0,0,1\nc,drop,2,2,1\n", "pickups"),
        ("id,x,y,lat,lon,demand\n0,1,1,1,1,0\n1,2,2,2,2,1\n", "two positions"),
        ("id,demand\n0,0\n1,1\n", "--distances FILE"),
    ],
)
def test_customers_that_are_refused(read, text, message):
    with refused(message):
        read(text, True)


@pytest.mark.parametrize(
    "last",
    [
        "Total,8,13,11",
        "TOTAL:,,,11",
        "Summe,,,99",
        ",,,11",
        ",8,13,11",
        "Total of 3,1,1,11",
        "Total",
        "\nSource: ERP",
    ],
)
def test_a_total_or_a_remark_is_left_out_and_said(read, last):
    instance = read(f"{NAMED}{last}\n", True)
    assert (instance.demands.tolist(), says(instance, "left out as a")) == (DEMANDS, True)


def test_subtotals(read):
    text = NAMED.replace("c,", "Subtotal,9,12,9\nc,") + "Subtotal,-1,1,2\nGrand total,8,13,11\n"
    assert read(text, True).demands.tolist() == DEMANDS


def test_a_shop_called_total_stays(read):
    instance = read(f"{NAMED}Total,7,7,3\n", True)
    assert (instance.node_ids[-1], says(instance, "read as a customer")) == ("Total", True)


@pytest.mark.parametrize("last", ["Total,15,35,,3", ",15,,,3"])
def test_the_total_of_a_fleet(read, last):
    fleet = f"type,capacity,fixed_cost,unit_cost,count\nS,6,10,1,2\nL,9,25,1.5,1\n{last}\n"
    instance = read(NAMED, fleet)
    assert (fleet_of(instance), instance.type_names) == (FLEET, ("S", "L"))


@pytest.mark.parametrize(
    ("fleet", "counts", "names"),
    [
        ("vehicle_id,capacity\n1,6\n2,9\n3,6\n", [2, 1], ("1", "2", "3")),
        ("Plate,Type,Payload\nAB 1,van,6\nAB 2,lorry,9\n", [1, 1], ("AB 1", "AB 2")),
        ("name,capacity\nAnn,6\nBob,6\nCy,9\n", [2, 1], ("Ann", "Bob", "Cy")),
        ("truck no,capacity,available\nA,6,yes\nB,6,no\nC,9,yes\n", [1, 1], ("A", "C")),
        ("type,capacity\nvan,6\nlorry,9\n", [None, None], None),
        ("id,capacity\n1,6\n2,9\n", [None, None], None),
        ("vehicle_id,capacity,count\nS,6,2\nL,9,1\n", [2, 1], None),
    ],
)
def test_rows_of_vehicles_or_of_types(read, fleet, counts, names):
    instance = read(NAMED, fleet)
    assert ([kind.count for kind in instance.vehicle_types], instance.vehicle_names) == (
        counts,
        names,
    )
    assert {kind.fixed_cost for kind in instance.vehicle_types} == {0}


def test_the_user_says_whether_rows_are_vehicles(read):
    fleet = "id,capacity\n1,6\n2,9\n"
    assert says(read(NAMED, fleet), "--fleet-rows vehicles")
    assert read(NAMED, fleet, columns={"vehicle": "id"}).vehicle_types[0].count == 1
    typed = read(NAMED, f"vehicle_{fleet}", columns={"vehicle_type": "vehicle_id"})
    assert typed.vehicle_types[0].count is None


def test_two_orders_at_one_site(read):
    instance = read(f"{NAMED}a,3,4,1\n", True)
    assert (instance.node_ids[-1], instance.distances[1, 4]) == ("a", 0)
    assert says(instance, "a customer of its own: 'a'")


def test_surplus_decimals_never_overload_a_vehicle(read):
    text = "id,x,y,demand\n0,0,0,0\n1,1,1,0.30000000000000004\n2,2,2,2.3333333333333335\n"
    instance = read(text, True)
    assert (instance.demands.tolist(), says(instance, "rounded up")) == ([0, 0.3, 2.333334], True)


def test_an_index_a_title_and_six_figures_between_tabs(read):
    text = "Max route 80 km\n\tid\tx\ty\tdemand\tzip\n0\t7\t0\t0\t0\t11\n1\t8\t3\t4\t4\t12\n"
    instance = read(text, True)
    assert (instance.node_ids, says(instance, "'Max route 80 km' stands above")) == (
        ("7", "8"),
        True,
    )

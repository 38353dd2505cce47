"""The checker against brute force, SciPy's duals and the paper's tables, without the model."""

import importlib.util
import json
import math
import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from pathlib import Path

import pytest
from scipy.optimize import linprog
from scipy.sparse import coo_array

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "hvrp" / "verify.py"
spec = importlib.util.spec_from_file_location("checker", SOURCE)
checker = importlib.util.module_from_spec(spec)
spec.loader.exec_module(checker)

FORMULATIONS = range(1, 7)


def instance(demands, types, **geometry):
    """`types` holds (capacity, fixed cost, unit cost, count). By default all distances are 10."""
    if "coordinates" in geometry:
        geometry = {"rounding": "none", "distance_scale": 1, **geometry}
    keys = ("capacity", "fixed_cost", "unit_cost", "count")
    return {
        "name": "tiny",
        "demands": [0, *demands],
        "vehicle_types": [dict(zip(keys, values, strict=True)) for values in types],
        "fixed_cost_weight": 1,
        "distance_weight": 1,
        **(geometry or {"distances": [[10] * (len(demands) + 1)] * (len(demands) + 1)}),
    }


def problem(data):
    return checker.Problem(checker.parse(json.dumps(data)))


def random_instance(seed, same_unit_cost):
    """Four customers, with lone ones, zero demands, limits, forbidden arcs and weights."""
    rng = random.Random(seed)
    demands = [rng.choice([0, 1, 2, 2.5, 3, 4, 5, 6, 7, 11]) for _ in range(4)]
    sizes = [rng.randint(11, 14), rng.randint(6, 10), rng.choice([2, 3.75, 5])]
    units = [2] * 3 if same_unit_cost else [rng.choice([1, 1.5, 2]) for _ in sizes]
    counts = [rng.choice([None, 3, 4]), rng.choice([None, None, 1]), rng.choice([None, 0, 1, 2])]
    fixed = [size * rng.randint(2, 5) for size in sizes]
    types = rng.sample(list(zip(sizes, fixed, units, counts, strict=True)), 3)
    matrix = [[rng.randint(1, 20) for _ in range(5)] for _ in range(5)]
    if seed % 2:
        for i, j in rng.sample(list(permutations(range(5), 2)), 2):
            matrix[i][j] = None
    weights = {"fixed_cost_weight": rng.choice([1, 0.5]), "distance_weight": rng.choice([1, 3])}
    return instance(demands, types, distances=matrix) | weights


def plans(demands, capacities, counts, distances):
    """Every solution, as a list of (trip, type)."""

    def extend(left):
        if not left:
            yield []
            return
        for size in range(1, len(left) + 1):
            for trip, k in product(permutations(left, size), range(len(capacities))):
                fits = sum(demands[i] for i in trip) <= capacities[k]
                if left[0] in trip and fits and None not in legs(trip, distances):
                    for rest in extend([i for i in left if i not in trip]):
                        yield [(trip, k), *rest]

    for plan in extend(list(range(1, len(demands)))):
        used = Counter(k for _, k in plan)
        if all(count is None or used[k] <= count for k, count in enumerate(counts)):
            yield plan


def legs(trip, distances):
    return [distances[i][j] for i, j in zip((0, *trip), (*trip, 0), strict=True)]


def optimum(data):
    """By brute force on the instance as given."""
    types, distances = data["vehicle_types"], data["distances"]
    capacities, counts = ([t[key] for t in types] for key in ("capacity", "count"))
    costs = (
        sum(
            data["fixed_cost_weight"] * types[k]["fixed_cost"]
            + data["distance_weight"] * types[k]["unit_cost"] * sum(legs(trip, distances))
            for trip, k in plan
        )
        for plan in plans(data["demands"], capacities, counts, distances)
    )
    return min(costs, default=None)


def point(p, plan, formulation):
    """The variables' values at a solution, with tight loads."""
    values = {checker.ONE: 1}
    for trip, k in plan:
        load, aboard = 0, sum(p.q[i] for i in trip)
        for i, j in zip((0, *trip), trip, strict=False):
            values[("x", (i, j)) if formulation <= 2 else ("y", (i, j, k))] = 1
            values["f", (i, j)] = values["g", (i, j, k)] = aboard - load
            load += p.q[j]
            values["u", (j,)] = values["v", (j, k)] = load
            values["a" if j == trip[-1] else "b", (j, k)] = 1
    return values


def built(p, names):
    """The named rows that exist, as (equation, subscripts, terms of left - right, sense)."""
    return [
        (equation, list(subscripts), (row[0] - row[2]).terms, row[1])
        for equation, subscripts in names
        if (row := checker.build_row(p, equation, list(subscripts)))
    ]


def every_row(p, formulation):
    tuples = [t for size in range(4) for t in product(range(-1, 6), repeat=size)]
    sets = [s for size in p.N for s in combinations(p.N, size)]
    names = []
    for equation in sorted(checker.TAKES[formulation], key=str):
        if equation in (28, 33, 36):
            names += [(equation, (*s, k)) for s in sets for k in p.types]
        elif equation == 24:
            names += [(24, [size]) for size in {1, 2, 3, 7, *p.Q}]
        else:
            names += [(equation, t) for t in (sets if equation in range(26, 37) else tuples)]
    return built(p, names)


def certificate(data, formulation, rows=None):
    """From linprog's duals. The claim is a little below the LP's value."""
    p = problem(data)
    rows = every_row(p, formulation) if rows is None else rows
    columns = sorted({variable for row in rows for _, variable in row[2]} - {checker.ONE})
    columns = {variable: place for place, variable in enumerate(columns)}
    equations = [row for row in rows if row[3] == "="]
    inequalities = [row for row in rows if row[3] != "="]
    flip = {"=": 1, "<=": 1, ">=": -1}

    def system(rows):
        cells, right = [], []
        for place, (_, _, terms, sense) in enumerate(rows):
            right.append(-flip[sense] * sum(c for c, name in terms if name == checker.ONE))
            cells += [(flip[sense] * float(c), place, columns[n]) for c, n in terms if n in columns]
        values, *at = zip(*cells, strict=True)
        return coo_array((values, at), shape=(len(rows), len(columns))), right

    costs, tops = zip(*(p.cost_and_upper_bound(*variable) for variable in columns), strict=True)
    ranges = [(0, top) for top in tops]
    lp = linprog([float(c) for c in costs], *system(inequalities), *system(equations), ranges)
    duals = [*lp.eqlin.marginals, *lp.ineqlin.marginals.clip(max=0)]
    return {
        "format_version": 1,
        "instance": data,
        "formulation": formulation,
        "lower_bound": lp.fun + float(p.lone_cost) - 1e-7,
        "rows": [
            {"equation": equation, "subscripts": subscripts, "multiplier": flip[sense] * dual}
            for (equation, subscripts, _, sense), dual in zip(
                equations + inequalities, duals, strict=True
            )
            if dual
        ],
    }


FLEET = [(12, 40, 1, None), (7, 20, 1, 2)]
POINTS = [[0, 0], [10, 1], [11, 5], [-3, 8], [-6, -7]]


@cache
def good_text(formulation=6):
    return json.dumps(certificate(instance([3, 4, 5, 8], FLEET, coordinates=POINTS), formulation))


def good(formulation=6):
    return json.loads(good_text(formulation))


def check(document):
    return checker.verify(json.dumps(document))


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_every_row_holds_at_every_solution(formulation):
    tight = set()
    for seed in range(8):
        p = problem(random_instance(seed, formulation <= 2))
        rows = every_row(p, formulation)
        for plan in plans(p.q, p.Q, [t.limit for t in p.fleet], p.d):
            values = point(p, plan, formulation)
            for variable in values.keys() - {checker.ONE}:
                assert values[variable] <= p.cost_and_upper_bound(*variable)[1]
            for equation, subscripts, terms, sense in rows:
                excess = sum(c * values[name] for c, name in terms if name in values)
                holds = {"=": excess == 0, "<=": excess <= 0, ">=": excess >= 0}[sense]
                assert holds, (seed, equation, subscripts, plan)
                if excess == 0:
                    tight.add(equation)
    assert tight == checker.TAKES[formulation]


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_duals_prove_the_lps_value_and_never_more_than_the_optimum(formulation):
    for seed in range(8):
        data = random_instance(seed, formulation <= 2)
        document = certificate(data, formulation)
        verdict = check(document)
        assert verdict.claimed <= verdict.proved <= optimum(data)
        assert verdict.proved - verdict.claimed < 1e-6
        assert verdict.rows == len(document["rows"])


@pytest.mark.parametrize("seed", range(40))
def test_preprocessing_and_costs_keep_the_optimum(seed):
    data = random_instance(seed, same_unit_cost=False)
    p = problem(data)
    costs = (
        p.lone_cost
        + sum(
            value * p.cost_and_upper_bound(*variable)[0]
            for variable, value in point(p, plan, 6).items()
            if variable != checker.ONE
        )
        for plan in plans(p.q, p.Q, [t.limit for t in p.fleet], p.d)
    )
    assert min(costs, default=None) == optimum(data)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formulation", "equations", "gap"),
    [
        (1, [2, 3, 4, 6, 26, 34, 39, 40], 9.86),
        (2, [2, 3, 4, 6, 10, 25, 26, 34, 39, 41], 8.66),
        (3, [10, 14, 15, 16, 18, 25, 27, 29, 35, 42, 43], 5.59),
        (4, [10, 14, 15, 16, 21, 25, 27, 29, 35, 44, 45], 5.06),
        (5, [10, 14, 15, 16, 25, 27, 29, 46, 47, 48], 4.63),
        (6, [10, 14, 15, 16, 27, 29, 49, 50, 51], 3.12),
    ],
)
def test_the_rows_give_the_papers_best_gaps_on_instance_3(formulation, equations, gap):
    text = (ROOT / "data/golden1984/golden03.vrp").read_text()
    points = [[int(s), int(t)] for s, t in re.findall(r"^\d+ (\d+) (\d+)$", text, re.M)]
    demands = [int(demand) for demand in re.findall(r"^\d+ (\d+)$", text, re.M)]
    types = [(20, 20), (30, 35), (40, 50), (70, 120), (120, 225)]
    data = instance(demands[1:], [(*t, 1, None) for t in types], coordinates=points)
    p = problem(data)
    tuples = [t for size in range(4) for t in product(range(21), repeat=size)]
    sets = [*combinations(p.N, 2), *combinations(p.N, 3)]
    names = [(24, [size]) for size in (*p.Q, math.gcd(*p.Q))]
    names += [(e, t) for e in equations for t in (sets if e in range(26, 37) else tuples)]
    proved = check(certificate(data, formulation, built(p, names))).proved
    assert round(100 * (1 - proved / 961.03), 2) == gap


@pytest.mark.parametrize(
    ("demands", "types", "q", "capacities", "lone_cost"),
    [
        ([0.5, 1.25], [(1.759, 1, 1, None)], [50, 125], [175], 0),
        ([0, 0, 2, 3], [(4, 1, 1, None)], [1, 1, 6, 9], [14], 0),
        ([0, 4, 6], [(99, 1, 1, 1), (7, 0, 1, None)], [1, 4, 6], [11, 7], 0),
        ([0, 0], [(4, 1, 1, None)], [1, 1], [2], 0),
        ([4, 6], [(99, 9, 1, 1), (7, 5, 1, 2), (6, 5, 1, 1), (3, 0, 1, 2)], [4, 6], [10, 6], 0),
        ([4, 6], [(10, 1, 1, 0), (10, 1, 1, 1), (10, 2, 1, None)], [4, 6], [10, 10], 0),
        ([4, 6], [(10, 1, 1, 1), (10, 1, 1, None)], [4, 6], [10], 0),
        ([2, 3, 9], [(10, 7, 1, None), (9, 5, 1, None)], [2, 3], [10, 9], 25),
        ([2, 3, 9], [(10, 7, 1, None), (9, 5, 1, 1)], [2, 3, 9], [10, 9], 0),
        ([2, 3, 9], [(10, 5, 1, 1), (9, 25, 0, None)], [2, 3], [10, 9], 25),
        ([9], [(10, 7, 1, None)], [], [9], 27),
    ],
)
def test_preprocessing(demands, types, q, capacities, lone_cost):
    p = problem(instance(demands, types))
    assert (p.q[1:], p.Q, p.lone_cost) == (q, capacities, lone_cost)


def test_a_lone_customer_with_a_forbidden_arc_stays():
    p = problem(instance([9], [(10, 7, 1, None)], distances=[[0, 1], [None, 0]]))
    assert p.q == [0, 9]
    assert not problem(instance([9], [(10, 7, 1, None)], distances=[[0, None], [1, 0]])).AK
    assert p.cost_and_upper_bound("a", (1, 0)) == (0, 0)


@pytest.mark.parametrize(
    ("rounding", "expected"),
    [("nearest", [0, 3, 1, 5]), ("up", [0, 3, 1, 5]), ("down", [0, 2, 0, 5])],
)
def test_distances_are_scaled_and_then_rounded(rounding, expected):
    points = [[0, 0], [3, 4], [1, 1], [-6, 8]]
    data = instance([1] * 3, FLEET, coordinates=points, rounding=rounding, distance_scale=0.5)
    assert problem(data).d[0] == expected


@pytest.mark.parametrize(("rounding", "expected"), [("nearest", 1), ("up", 2), ("down", 1)])
def test_a_root_just_above_a_whole_number(rounding, expected):
    data = instance([1, 1], FLEET, coordinates=[[0, 0], [1, 1e-30], [0, 0]], rounding=rounding)
    assert problem(data).d[0][1] == expected


def test_an_unrounded_root_errs_downwards():
    d = problem(instance([1, 1], FLEET, coordinates=[[0, 0], [1, 1], [0.3, 0.4]])).d[0]
    assert d[1] ** 2 < 2 < (d[1] + Fraction(1, 10**30)) ** 2
    assert d[2] == Fraction(1, 2)


def test_there_is_no_tolerance():
    lone = {"instance": instance([9], [(10, 7, 1, None)]), "rows": [], "lower_bound": 27}
    text = json.dumps(good() | lone)
    assert checker.verify(text) == ("tiny", 6, 27, 27, 0)
    with pytest.raises(checker.Rejected, match="1e-40 above the proved 27"):
        checker.verify(text.replace("27", "27." + "0" * 39 + "1"))


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_false_claim_is_rejected(formulation):
    raised, lighter, nearer = (good(formulation) for _ in range(3))
    check(raised)
    raised["lower_bound"] += 1e-6
    lighter["instance"]["demands"] = [0, 1, 3, 3, 5]
    nearer["instance"]["coordinates"][1:3] = [[1, 0], [1, 1]]
    for data in (lighter["instance"], nearer["instance"]):
        matrix = [[math.dist(s, t) for t in data["coordinates"]] for s in data["coordinates"]]
        assert optimum(data | {"distances": matrix}) < nearer["lower_bound"]
    for document in (raised, lighter, nearer):
        with pytest.raises(checker.Rejected, match="above the proved"):
            check(document)


@pytest.mark.parametrize(
    ("formulation", "equation", "subscripts", "multiplier", "cause"),
    [
        (6, 51, [1, 2, 0], -1e-300, "must be >= 0"),
        (6, 50, [1, 2, 0], 1e-300, "must be <= 0"),
        *((6, e, [1], 0, "takes no such") for e in (1, 3, 11, 26, 37, 46, 99, "mine", "10")),
        (1, 25, [0], 0, "takes no such"),
        (2, 40, [1], 0, "takes no such"),
        *((6, 10, s, 0, "index set") for s in ([], [0], [5], [-1], [1, 0])),
        *((6, 50, s, 0, "index set") for s in ([1, 0, 0], [1, 1, 0], [3, 4, 0], [1, 3, 1])),
        *((6, 27, s, 0, "index set") for s in ([], [1, 1], [0, 1], [1, -1])),
        *((6, 28, s, 0, "index set") for s in ([], [0], [1, 4, 1], [1, 2, 2], [1, 2, -1])),
        *((6, 29, s, 0, "index set") for s in ([1, 2], [1, 2, 4])),
        *((1, 38, s, 0, "index set") for s in ([0, 1, 0], [1, 2, -1], [4, 1, 1])),
        (6, 15, [4, 1], 0, "index set"),
        (6, 24, [0], 0, "index set"),
        (6, "count", [0], 0, "index set"),
        (4, 44, [0, 1, 0], 0, "index set"),
    ],
)
def test_a_bad_row_is_rejected(formulation, equation, subscripts, multiplier, cause):
    document = good(formulation)
    row = {"equation": equation, "subscripts": subscripts, "multiplier": multiplier}
    document["rows"].insert(0, row)
    with pytest.raises(checker.Rejected, match=f"^row 1, .*{cause}") as caught:
        check(document)
    assert caught.type is checker.Rejected


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"unit_cost": 2}, "differ in cost per distance"), ({"count": 0}, "no solution")],
)
def test_an_instance_that_the_formulation_cannot_take(change, cause):
    document = good(2)
    document["instance"]["vehicle_types"][0] |= change
    with pytest.raises(checker.Rejected, match=cause):
        check(document)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"rows"', "\n\nrows", "line 3"),
        ('"format_version": 1', '"format_version": 2, "new": 0', "format_version is 2"),
        ('"format_version": 1,', "", "lacks the key 'format_version'"),
        ('"formulation": 6', '"formulation": 7', "1 to 6"),
        ('"formulation": 6', '"formulation": true', "whole number"),
        ('"formulation": 6', '"formulation": 6, "formulation": 6', "repeated"),
        ('"equation"', '"coefficients": [], "equation"', "row 1 has the unknown key"),
        ('"subscripts": [', '"subscripts": [0.5, ', "whole number"),
        ('"rounding"', '"distances": [], "rounding"', "unknown key 'coordinates'"),
        ('"none"', "[]", "rounding must be"),
        ('"tiny"', "1", "string"),
        ("[0, 3,", "[1, 3,", "depot"),
        ("[0, 3,", "[0, 3.0000001,", "six decimals"),
        ("[0, 3,", "[0, 3, 3,", "length 6"),
        ('"count": 2', '"count": 1.5', "whole number"),
        *(
            ('"fixed_cost": 40', f'"fixed_cost": {value}', "number")
            for value in ("NaN", "Infinity", "-1", "true", "null", '"4"', "1e999999999", "9" * 5000)
        ),
        ('"tiny"', "[" * 100_000, "nested"),
    ],
    ids=lambda value: value[:30],
)
def test_a_damaged_file_is_malformed(old, new, cause):
    with pytest.raises(checker.Malformed, match=cause):
        checker.verify(good_text().replace(old, new, 1))


def test_no_value_of_the_wrong_kind_ends_in_a_traceback():
    def damaged(value):
        yield from (None, True, "a\nb", [], {}, [[]], -1, 0, 0.5, 1e300)
        keys = range(len(value)) if isinstance(value, list) else []
        for key in value if isinstance(value, dict) else keys:
            for part in damaged(value[key]):
                copy = value.copy()
                copy[key] = part
                yield copy

    causes = []
    for copy in damaged(good() | {"rows": good()["rows"][:2]}):
        try:
            check(copy)
        except checker.Rejected as error:
            causes.append(str(error))
    assert causes
    assert not any("\n" in cause for cause in causes)


def test_the_docs_example():
    (text,) = re.findall(r"```json(.*?)```", (ROOT / "docs/audit.md").read_text(), re.S)
    assert checker.verify(text) == ("pair", 1, 20, 20, 3)


def test_exit_codes(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("good").write_text(good_text())
    Path("false").write_text(json.dumps(good() | {"lower_bound": 1e9}))
    Path("cut").write_text(good_text()[:-9])
    Path("binary").write_bytes(b"\xff\xfe")
    cases = {"good": 0, "false good": 1, "cut false": 2, "binary": 2, "missing": 2, "": 2}
    for files, status in cases.items():
        assert checker.main(files.split()) == status
        lines = "".join(capsys.readouterr()).splitlines()
        assert {line.split(":")[0] for line in lines} == set(files.split() or ["usage"])


def test_a_copy_runs_on_bare_python(tmp_path):
    shutil.copy(SOURCE, tmp_path)
    (tmp_path / "good.json").write_text(good_text())
    command = [sys.executable, "-I", "-S", "verify.py", "good.json"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert run.stdout.startswith("good.json: verified: 'tiny' costs at least ")

"""A user's formulation in PuLP, against PuLP's own solve and against brute force."""

import math
import threading
from dataclasses import replace

import pulp
import pytest
from models import CYCLES, NEVER_FULL, NO_COUNTS, NO_Y, SAYS_NO_COUNTS, changed, example
from support import ROOT, VARIANTS, lp, optimum, solved_by_pulp, tiny, wait_for

import hvrp
from hvrp.model.user_file import load_files
from hvrp.problem.preprocess import preprocess

GOLDEN = hvrp.read_instance("golden03")
NAMES = ("single-flow", "multi-commodity", "capacity-indexed")
slow = pytest.mark.slow


def awkward(data):
    """Free, negative and fixed variables, a constant cost, a big M, and y as expressions."""
    q, d, Q, problem = data.q, data.d, data.Q, pulp.LpProblem()
    nodes, types = range(data.n + 1), range(len(Q))
    arcs = [(i, j, k) for i in nodes for j in nodes for k in types if i != j and d[i][j] < math.inf]
    y = {arc: 1 + problem.add_variable(f"y{arc}", -1, 0, "Integer") for arc in arcs}
    load = {i: problem.add_variable(f"load{i}") for i in nodes[1:]}
    cost, five = problem.add_variable("cost"), problem.add_variable("five", 5, 5)
    problem += cost + five + 2
    problem += cost + 7 == pulp.lpSum(
        (data.unit_costs[k] * d[i][j] + (i == 0) * data.fixed_costs[k]) * y[i, j, k]
        for i, j, k in y
    )
    for j in load:
        problem += pulp.lpSum(y.get((i, j, k), 0) for i in nodes for k in types) == 1
        problem += load[j] <= pulp.lpSum(Q[k] * y.get((i, j, k), 0) for i in nodes for k in types)
        problem += load[j] >= q[j]
        for k in types:
            problem += pulp.lpSum(y.get((i, j, k), 0) - y.get((j, i, k), 0) for i in nodes) == 0
        for i in set(load) - {j}:
            unused = 1 - pulp.lpSum(y.get((i, j, k), 0) for k in types)
            problem += load[j] >= load[i] + q[j] - 1e5 * unused
    return problem, y


AWKWARD = hvrp.Formulation("awkward", awkward, cannot_take="counts")


@pytest.mark.parametrize(
    ("name", "instance", "base", "covering"),
    [
        ("single-flow", "golden03", 856.100, 867.379),
        ("single-flow", "golden04", 6221.955, 6323.913),
        pytest.param("multi-commodity", "golden03", 878.294, 888.782, marks=slow),
        pytest.param("capacity-indexed", "golden03", 932.644, 932.644, marks=slow),
    ],
)
def test_the_examples_give_the_bounds_of_plain_pulp(name, instance, base, covering):
    instance, formulation = hvrp.read_instance(instance), example(name)
    assert lp(instance, formulation, solver="cbc") == pytest.approx(base, abs=1e-3)
    assert lp(instance, formulation, "covering") == pytest.approx(covering, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", [*NAMES, "awkward"])
def test_bounds_exports_and_routes_on_tiny_instances(name, seed):
    formulation = AWKWARD if name == "awkward" else example(name)
    instance = tiny(seed, VARIANTS[seed + 1] if name != "awkward" else "fsmfd")
    problem = preprocess(instance)
    by_hand, _ = formulation.build(hvrp.Data.of(problem))
    for variable in by_hand.variables():
        variable.cat = pulp.LpContinuous
    expected = solved_by_pulp(by_hand) + problem.lone_cost
    for solver in ("cbc", "highs"):
        assert lp(instance, formulation, solver=solver) == pytest.approx(expected)
    strongest = lp(instance, formulation, "lifted")
    assert strongest == pytest.approx(
        solved_by_pulp(hvrp.build_problem(instance, formulation, "lifted"))
    )
    assert expected - 1e-6 <= strongest <= optimum(instance) + 1e-6
    assert (
        strongest - 1e-6
        <= lp(instance, formulation, "lifted", method="cuts")
        <= optimum(instance) + 1e-6
    )
    whole = hvrp.build_problem(instance, formulation, "base", integer=True)
    assert solved_by_pulp(whole) == pytest.approx(optimum(instance))
    solution = hvrp.solve(instance, formulation=formulation)
    assert (solution.status, solution.formulation) == ("optimal", name)
    assert hvrp.check(instance, solution.routes).cost == pytest.approx(optimum(instance))


def test_a_family_applies_if_the_formulation_has_its_variables():
    flow = example("single-flow")
    assert hvrp.bound(tiny(0), flow, "lifted").families == ("24", "25", "27:2", "29:3", "35:2,3")
    no_return, _ = load_files([ROOT / "examples/study/families.py"]).families
    assert lp(GOLDEN, flow, families=[no_return]) > lp(GOLDEN, flow) + 1
    assert lp(GOLDEN, flow, families=["26:2"]) == pytest.approx(lp(GOLDEN, flow, families=["27:2"]))
    with_loads = hvrp.Family("loads", lambda m: m.u >= m.q[1:], [1, 3])
    elsewhere = replace(no_return, formulations=["another"])
    for family in (with_loads, elsewhere, 42):
        with pytest.raises(hvrp.InputError, match="single-flow cannot take family"):
            hvrp.bound(tiny(0), flow, families=[family])
    both = hvrp.compare(tiny(0), [3, flow], ["base"], families=[with_loads])
    assert [each.families for each in both] == [("loads",), ()]


def test_without_y_there_is_base_alone(tmp_path):
    blind = changed(tmp_path, NO_Y)
    result = hvrp.bound(GOLDEN, blind)
    assert (result.stage, round(result.lower_bound, 2)) == ("base", 856.10)
    assert result.notes == ("single-flow returns no y, so it has the stage base alone",)
    assert [each.stage for each in hvrp.compare(tiny(0), [blind])] == ["base"]
    for call in (
        lambda: hvrp.bound(GOLDEN, blind, "covering"),
        lambda: hvrp.bound(GOLDEN, blind, families=[24]),
        lambda: hvrp.bound(GOLDEN, blind, method="cuts"),
        lambda: hvrp.solve(GOLDEN, formulation=blind),
    ):
        with pytest.raises(hvrp.InputError, match="returns no y"):
            call()


def test_what_a_formulation_cannot_take_or_get(tmp_path):
    unlimited = changed(tmp_path, NO_COUNTS, SAYS_NO_COUNTS)
    with pytest.raises(hvrp.InputError, match="cannot take limited numbers of vehicles"):
        hvrp.bound(tiny(0, "hvrp"), unlimited)
    results = hvrp.compare(tiny(0, "hvrp"), [6, unlimited], ["base"])
    assert [each.formulation for each in results] == [6]
    for options in ({"certificate": tmp_path / "proof.json"}, {"method": "routes"}):
        with pytest.raises(hvrp.InputError, match="only for the paper's formulations"):
            hvrp.bound(GOLDEN, unlimited, **options)


def test_a_wrong_formulation_is_doubted_and_gives_no_wrong_routes(tmp_path):
    solution = hvrp.solve(tiny(0), formulation=changed(tmp_path, CYCLES), stage="base")
    assert solution.cost == pytest.approx(optimum(tiny(0)))
    assert any("admitted a cycle" in note for note in solution.notes)
    full = hvrp.Instance([0, 3, 3], [[1] * 3] * 3, [hvrp.VehicleType(6, 50, count=1)])
    result = hvrp.bound(full, changed(tmp_path, NEVER_FULL), "base")
    assert result.status == "infeasible"
    assert "single-flow cuts off a solution; try `hvrp validate" in result.notes[-1]
    cheap = changed(tmp_path, ("(i == 0) * data.fixed_costs[k]", "0"))
    with pytest.raises(hvrp.InputError, match="another cost than its routes"):
        hvrp.solve(tiny(0), formulation=cheap)


RETURN = "    return problem, y"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("== q[j]", "== q[j + 1]", 31, "IndexError"),
        ('("single_flow")', '("single_flow", pulp.LpMaximize)', 10, "objective is maximised"),
        (
            RETURN,
            f"    y[1, 1, 0] = problem.add_variable('z')\n{RETURN}",
            10,
            "z in y.* not in the",
        ),
        (RETURN, f"    y[1, 2] = 0\n{RETURN}", 10, r"y has the key \(1, 2\)"),
        (RETURN, f"    y[1, 2, 9] = 0\n{RETURN}", 10, "a type from 0 to"),
        (RETURN, f"    y[1, 2, 0] = 'x'\n{RETURN}", 10, "is a str, not a variable"),
        (RETURN, f"    problem.sos1[1] = {{}}\n{RETURN}", 10, "special ordered sets"),
        (RETURN, f"    problem.objective = None\n{RETURN}", 10, "no objective"),
        (
            RETURN,
            "    return problem, {a: y[a] for a in y if a[1]}",
            10,
            "no arc back to the depot",
        ),
        (RETURN, "    return problem, list(y)", 10, "y must be a dict"),
        (RETURN, "    return y", 10, "must return a pulp.LpProblem"),
        ('f"f_{i}_{j}"', '"f"', 10, "variables have the name f"),
        ('"single-flow"', '"HVRP3"', 40, "is taken by a formulation of the paper"),
        ('"single-flow"', '"subtour-y"', 40, "is taken"),
        ('"single-flow"', '"7"', 40, "must be a letter"),
        ("single_flow)\n", "single_flow, cannot_take=['count'])\n", 40, "value of cannot_take"),
        (" single_flow)\n", " None)\n", 40, "build must be a function"),
    ],
)
def test_a_mistake_gets_one_line_with_its_place(tmp_path, old, new, line, cause):
    with pytest.raises(hvrp.InputError, match=rf"single-flow\.py:{line}: .*{cause}"):
        hvrp.bound(tiny(0), changed(tmp_path, (old, new)))


def test_the_time_limit_ends_the_users_function():
    ended = threading.Event()

    def endless(data):
        try:
            while True:
                pass
        finally:
            ended.set()

    result = hvrp.bound(GOLDEN, hvrp.Formulation("endless", endless), time_limit=0.2)
    assert (result.status, result.bound_from) == ("stopped", "radial")
    wait_for(ended.is_set)

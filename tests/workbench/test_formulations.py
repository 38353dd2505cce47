"""The verdict on a formulation. Each counterexample is confirmed without the workbench."""

import json

import pulp
import pytest
from models import (
    CYCLES,
    NEVER_FULL,
    NO_COUNTS,
    NO_Y,
    OVERLOADS,
    SAYS_NO_COUNTS,
    changed,
    changed_file,
    example,
)
from support import lp, optimum, solved_by_pulp

import hvrp
from hvrp.cli import main
from hvrp.workbench.formulations import judge

slow = pytest.mark.slow


@pytest.fixture
def few_cases(monkeypatch):
    monkeypatch.setattr(judge, "CASES", {2: 2, 3: 4})
    monkeypatch.setattr(judge, "LONG_TRIPS", [6])
    monkeypatch.setattr(judge, "COSTS_PER_CASE", 2)


@slow
@pytest.mark.parametrize("name", ["single-flow", "multi-commodity", "capacity-indexed"])
def test_the_examples_pass(name):
    result = hvrp.validate(example(name))
    assert (result.valid, result.counterexample) == (True, None)
    assert result.instances > 20


@pytest.mark.parametrize("change", [OVERLOADS, CYCLES, NO_COUNTS])
def test_what_is_admitted_is_a_point_of_the_program_and_no_solution(tmp_path, change):
    wrong = changed(tmp_path, change)
    fault = hvrp.validate(wrong).counterexample
    assert (fault.kind, len(fault.demands) <= 4) == ("admits", True)
    problem = hvrp.build_problem(fault.instance, wrong, "base", integer=True)
    for variable in problem.variables():
        variable.varValue = fault.point.get(variable.name, 0)
    assert problem.valid(1e-6)
    successor, routes = {i: j for i, j, _, _ in fault.arcs}, []
    for _, node, k, _ in (arc for arc in fault.arcs if not arc[0]):
        customers = [node]
        while node := successor[node]:
            customers.append(node)
        routes.append(hvrp.Route(k, tuple(customers)))
    assert not hvrp.check(fault.instance, routes).feasible


def test_a_solution_that_is_cut_off(tmp_path):
    wrong = changed(tmp_path, NEVER_FULL)
    fault = hvrp.validate(wrong).counterexample
    assert (fault.kind, fault.demands, fault.fleet[0].capacity) == ("cuts off", (0, 3, 3), 6)
    assert hvrp.check(fault.instance, fault.routes).feasible
    problem = hvrp.build_problem(fault.instance, wrong, "base", integer=True)
    problem += problem.variablesDict()["y_{}_{}_0".format(*fault.routes[0].customers)] == 1
    with pytest.raises(AssertionError):
        solved_by_pulp(problem)
    assert problem.status == pulp.LpStatusInfeasible


def test_a_wrong_objective(tmp_path):
    fault = hvrp.validate(changed(tmp_path, ("data.unit_costs[k] * ", ""))).counterexample
    assert "but the objective gives them" in fault.cause


@pytest.mark.parametrize(("change", "kind"), [(OVERLOADS, "admits"), (NEVER_FULL, "cuts off")])
def test_without_y_the_optima_differ(tmp_path, change, kind):
    wrong = changed(tmp_path, change, NO_Y)
    result = hvrp.validate(wrong)
    instance = result.counterexample.instance
    excess = solved_by_pulp(hvrp.build_problem(instance, wrong, integer=True)) - optimum(instance)
    assert (result.has_y, result.counterexample.kind) == (False, kind)
    assert excess < -0.5 if kind == "admits" else excess > 0.5


def test_the_witnesses_are_true_and_a_stated_limit_is_respected(tmp_path, monkeypatch):
    monkeypatch.setattr(judge, "CASES", {3: 8})
    formulation = changed(tmp_path, NO_COUNTS, SAYS_NO_COUNTS)
    result = hvrp.validate(formulation)
    first, *_, last = result.comparisons
    assert (result.valid, last.above) == (True, 0)
    for number, witness in ((1, first.witness_above), (6, last.witness_below)):
        assert lp(witness.instance, formulation) == pytest.approx(witness.bound)
        assert lp(witness.instance, number) == pytest.approx(witness.papers_bound)
    assert first.witness_above.bound > first.witness_above.papers_bound


def test_the_command(tmp_path, capsys, few_cases):
    files = [changed_file(tmp_path, NO_Y), changed_file(tmp_path, CYCLES, name="cycles")]
    assert main(["validate", *map(str, files), "--json"]) == 1
    right, wrong = json.loads(capsys.readouterr().out)["formulations"]
    assert (right["name"], right["valid"], right["counterexample"]) == ("single-flow", True, None)
    assert (wrong["valid"], wrong["counterexample"]["kind"]) == (False, "admits")
    assert main(["validate", *map(str, files), "single-flow"]) == 0
    assert "This is weaker evidence" in " ".join(capsys.readouterr().out.split())
    assert main(["validate", str(files[1])]) == 1
    assert "form a cycle without the depot" in capsys.readouterr().out


def test_a_limit_on_the_length_of_a_trip_is_found(tmp_path, few_cases):
    short = (
        "    problem += pulp.lpSum(y.get((0, j, 0), 0) for j in customers) >= 2 * (data.n > 5)\n"
    )
    wrong = changed(tmp_path, ("    return problem, y", short + "    return problem, y"))
    assert len(hvrp.validate(wrong).counterexample.routes[0].customers) == 6

"""Right families pass, and wrong ones are caught."""

import inspect
import signal
import time
from dataclasses import replace

import numpy as np
import pytest
from support import ROOT, lp

import hvrp
from hvrp.model.catalogue import FAMILIES, family
from hvrp.model.user_file import load_files
from hvrp.workbench.judge import judge


def slipped(number, right, wrong):
    """A family of the paper with one piece of its code changed."""
    paper = family(number)
    code, names = inspect.getsource(paper.rows), dict(paper.rows.__globals__)
    before, found, after = code.rpartition(right)
    assert found
    exec(before + wrong + after, names)
    return replace(paper, rows=names[paper.rows.__name__])


def on(formulation, name, **changes):
    return replace(family(name), formulations=[formulation], **changes)


def assert_refuted(result):
    """The routes are feasible, and the printed row fails at the printed point."""
    example = result.counterexample
    assert (result.valid, result.implied, result.passed) == (False, False, False)
    assert hvrp.check(example.instance, example.routes).feasible
    words = [
        f"* {example.point.get(word, 0)}" if "[" in word else word for word in example.row.split()
    ]
    arithmetic = " ".join(["+", *words]).replace("+ *", "+").replace("= *", "=")
    assert eval(arithmetic) is False
    return example


@pytest.mark.slow
@pytest.mark.parametrize("paper", FAMILIES, ids=lambda paper: paper.name)
def test_the_papers_families_pass(paper):
    assert hvrp.validate(on(paper.formulations[-1], paper)).passed


@pytest.mark.slow
@pytest.mark.parametrize(
    "slip",
    [
        (23, "m.q.sum()", "m.q.sum() + 1"),
        (24, "ceil_div(m.Q[k], Q[row])", "m.Q[k] // Q[row]"),
        (24, "ceil_div(m.q.sum(), Q)", "m.q.sum() // Q + 1"),
        (25, "m.Q * m.trips", "m.Q[-1] * m.trips"),
        (26, "S.size -", "S.size - 1 -"),
        (27, "m.Q1", "m.Q[-1]"),
        (28, "m.Q[k]", "m.Q[min(k + 1, len(m.Q) - 1)]"),
        (28, "S.inside.k == k", "S.inside.k <= k"),
        (29, "> m.Q[k]", ">= m.Q[k]"),
        (29, " & (S.demand <= m.Q1)", " & (S.demand <= m.Q1 + 1)"),
        (30, "m.Q1 -", "m.Q1 - 1 -"),
        (35, "_sigma(m, S)", "np.minimum(_room(m, S), S.demand[S.entering.s])"),
        (39, "m.Q1 - m.q[i] - m.q[j]", "m.Q1 - m.q[i] - m.q[j] + 1"),
        (40, "_least_room(m, m.q[i])", "m.Q1"),
        (44, "m.Q[k] - m.q[i] - m.q[j]", "m.Q1 - m.q[i] - m.q[j]"),
        (45, "_heaviest_successor(m)[i, k]", "_heaviest_successor(m)[i, -1]"),
    ],
    ids=str,
)
def test_slips_are_caught_and_shrunk(slip):
    example = assert_refuted(hvrp.validate(slipped(*slip)))
    assert len(example.demands) <= 5 and len(example.fleet) <= 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "sizes", "customers"),
    [
        (lambda m: m.a.sum() <= 10, None, 11),
        (lambda m: m.b.sum() <= 6, None, 8),
        (lambda m: (m.trips * (np.arange(len(m.Q)) >= 3)).sum() <= 1, None, 3),
        (lambda m: m.x * (m.d[m.A.keys] > m.d.T[m.A.keys] + 9) <= 0, None, 2),
        (lambda m, S: S.inside.total() <= S.size - 2, [12], 12),
        (lambda m, S: S.entering.total() + S.leaving.total() <= S.size + 1, [6], 8),
    ],
    ids=["many trips", "a long trip", "four types", "asymmetry", "large sets", "outside a set"],
)
def test_faults_that_need_a_special_instance(rows, sizes, customers):
    example = assert_refuted(hvrp.validate(hvrp.Family("special", rows, [3], sizes=sizes)))
    assert len(example.demands) - 1 <= customers


def by_forbidden_arcs(m, is_forbidden):
    """No trip at all, if one of these arcs is forbidden."""
    return m.a.sum() <= m.n * (not is_forbidden.any())


@pytest.mark.parametrize(
    ("arcs", "is_of_kind"),
    [
        (np.s_[0, :], lambda i, j: i == 0),
        (np.s_[:, 0], lambda i, j: j == 0),
        (np.s_[1:, 1:], lambda i, j: i and j),
    ],
    ids=["from the depot", "to the depot", "between customers"],
)
def test_a_counterexample_keeps_only_the_forbidden_arc_that_it_needs(few_cases, arcs, is_of_kind):
    wrong = hvrp.Family("f", lambda m: by_forbidden_arcs(m, np.isinf(m.d[arcs])), [3])
    example = assert_refuted(hvrp.validate(wrong))
    (arc,) = np.argwhere(np.isinf(example.instance.distances))
    assert is_of_kind(*arc) and example.demands == (0, 1, 1)


def successor_has_a_way_back(m):
    """Takes for granted that an arc between customers exists in both directions or in none."""
    i, j, k = m.between_customers(m.AK)
    return m.y[i, j, k] <= 1.0 * (m.AK.position(j, i, k) >= 0)


def after_zero_demands(m):
    return m.a.sum() <= m.n * all("demand 0" not in step for step in m.problem.steps)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "is_kept"),
    [
        (successor_has_a_way_back, lambda each: np.isinf(each.distances).sum() == 1),
        (after_zero_demands, lambda each: 0 in each.demands[1:]),
        (lambda m: m.a.sum() <= m.n * (m.Q1 < 10**11), lambda each: (each.demands % 1).any()),
        (
            lambda m: m.a.sum() <= m.n * m.problem.unit_costs.any(),
            lambda each: each.distance_weight * each.vehicle_types[0].unit_cost == 0,
        ),
    ],
    ids=["a one-way arc", "a demand of 0", "decimals", "free travel"],
)
def test_faults_that_need_an_edge_case(rows, is_kept):
    example = assert_refuted(hvrp.validate(hvrp.Family("edge", rows, [3])))
    assert is_kept(example.instance) and len(example.demands) <= 4


def test_edge_cases_are_tried_only_on_request(few_cases):
    wrong = hvrp.Family("f", lambda m: by_forbidden_arcs(m, np.isinf(m.d)), [3])
    assert judge(wrong).valid
    assert judge(wrong, edge_cases=True).valid is False


def test_an_interrupt_ends_the_work(few_cases):
    calls = []

    def rows(m):
        if not calls:
            signal.raise_signal(signal.SIGINT)
            time.sleep(0.5)  # The caller's thread looks for signals ten times a second.
        calls.append(m)
        return m.a <= 1

    with pytest.raises(KeyboardInterrupt):
        hvrp.validate(hvrp.Family("f", rows))
    assert len(calls) < 100


def test_the_smallest_counterexample(few_cases):
    example = assert_refuted(
        hvrp.validate(*load_files([ROOT / "examples/study/wrong.py"]).families)
    )
    assert (example.demands, [kind.capacity for kind in example.fleet]) == ((0, 1, 1), [2])


@pytest.mark.parametrize("side", [0, 1])
def test_an_equation_is_tested_both_ways(few_cases, side):
    assert_refuted(hvrp.validate(hvrp.Family("equal", lambda m: m.ends == side, [1])))


def test_a_family_must_hold_on_every_formulation_that_it_claims(few_cases):
    result = hvrp.validate(hvrp.Family("f", lambda m: m.a <= (m.formulation == 1), [1, 2]))
    assert (result.valid, [each.valid for each in result.formulations]) == (False, [True, False])


@pytest.mark.parametrize(
    "untestable",
    [
        hvrp.Family("none", lambda m: m.a.take(np.flatnonzero(m.q > 10**9)) <= 0, [1]),
        hvrp.Family("masked", lambda m: (m.n > 99) * m.a <= 0, [1]),
        hvrp.Family("huge", lambda m, S: S.entering.total() >= 1, [1], sizes=[2, 99]),
    ],
    ids=lambda each: each.name,
)
def test_what_was_not_tested_is_not_valid(few_cases, untestable):
    result = hvrp.validate(untestable)
    assert (result.valid, result.implied, result.passed) == (None, None, False)


@pytest.mark.parametrize(
    ("number", "formulation", "stage", "implied"),
    [
        (23, 4, "base", False),  # These four are in Section 4.2.
        (23, 5, "base", True),
        (25, 5, "base", False),
        (25, 6, "base", True),
        (30, 1, "multistar", True),  # (34) dominates it.
    ],
)
def test_what_is_implied(few_cases, number, formulation, stage, implied):
    result = hvrp.validate(on(formulation, number), stage)
    assert result.implied is implied
    if not implied:
        example = result.formulations[0].cut_off
        assert example.is_fractional and example.left < example.right


def by_batch(m, S):
    return S.entering.total() >= 1 / len(S)


def by_listed_arcs(m, S):
    return S.inside.total() <= np.bincount(S.inside.s, minlength=len(S))


def triples_only(m, S):
    """Valid for each set, but says nothing of the smaller ones."""
    return S.entering.total() >= (S.size == 3) * np.ceil(S.demand / m.Q1)


@pytest.mark.parametrize(
    ("promising", "promise"),
    [
        (on(1, 23, replaces=5), "replaces"),
        (on(1, 39, replaces=7), "replaces"),
        (hvrp.Family("f", triples_only, [1], sizes=[3], splits=True), "splits"),
        (hvrp.Family("f", by_batch, [1], sizes=[2]), "one row for each set"),
        (hvrp.Family("f", by_listed_arcs, [1], sizes=[2]), "one row for each set"),
    ],
)
def test_broken_promises(few_cases, promising, promise):
    result = hvrp.validate(promising)
    assert (result.valid, result.promises_kept, result.passed) == (True, False, False)
    assert [each.promise for each in result.formulations[0].broken_promises] == [promise]


def test_a_function_that_fails_is_blamed_with_the_instance(few_cases):
    with pytest.raises(hvrp.InputError, match=r"test_validate.py:\d+: .*IndexError.*capacities \["):
        hvrp.validate(hvrp.Family("second", lambda m: m.a <= m.Q[1], [1]))


@pytest.mark.slow
def test_the_examples_families_are_valid_new_and_at_times_facets():
    for example in load_files([ROOT / "examples/study/families.py"]).families:
        result = hvrp.validate(on(6, example), "subtour")
        assert (result.passed, result.implied) == (True, False)
        assert result.formulations[0].strength.facets


@pytest.mark.slow
def test_the_examples_sets_do_not_split():
    _, sets = load_files([ROOT / "examples/study/families.py"]).families
    assert not hvrp.validate(on(3, sets, splits=True)).promises_kept


def test_the_examples_bounds():
    golden = hvrp.read_instance("golden03")
    pairs, sets = load_files([ROOT / "examples/study/families.py"]).families
    chosen = ([], [pairs], [sets.with_sizes([2])], [sets])
    bounds = [round(lp(golden, 6, "subtour", families), 3) for families in chosen]
    assert bounds[:3] == [931.042, 934.417, 934.417]
    assert bounds[3] > bounds[2]

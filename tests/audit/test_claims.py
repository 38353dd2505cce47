"""Each check can fail: break a row or a figure that it rests on, and its verdict changes."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

from hvrp import Family, Instance, VehicleType
from hvrp.audit import systems, witnesses
from hvrp.audit.results import Results
from hvrp.audit.sections import (
    computations,
    covering,
    flows,
    formulations,
    liftings,
    multistars,
    subtours,
)
from hvrp.formats.reader import read_instance
from hvrp.model import catalogue
from hvrp.model.algebra import Rows
from hvrp.problem import bundled
from hvrp.reporting import published
from hvrp.reporting.stages import TABLE_OF_STAGE
from hvrp.reporting.study import Facts, Study
from hvrp.runtime.arrays import ceil_div

SECTIONS = (computations, covering, flows, formulations, liftings, multistars, subtours)
CHECKS = {name: check for each in SECTIONS for name, check in each.claim.checks.items()}


@pytest.fixture(scope="module", autouse=True)
def fewer_instances():
    def forget():
        systems.cases.cache_clear()
        systems.many_cases.cache_clear()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(systems, "CASES", {2: 2, 3: 12, 4: 4})
        patch.setattr(systems, "standard_cases", tuple)
        forget()
        yield
    forget()


def changed(family, change):
    return replace(family, rows=lambda *given: change(family.rows(*given)))


def shifted(rows, by):
    return Rows(rows.body + (-rows.sense or 1) * by, rows.sense, rows.subscripts)


def rewritten(numbers, edit):
    """Edits the catalogue's own rows, which the tables use too."""

    def apply(patch):
        for name in ("CONSTRAINTS", "FAMILIES", "PROJECTIONS"):
            listed = getattr(catalogue, name)
            edited = [edit(f) if (f.number or f.name) in numbers else f for f in listed]
            patch.setattr(catalogue, name, tuple(edited))

    return apply


def tighter(*numbers):
    return rewritten(numbers, partial(changed, change=partial(shifted, by=0.01)))


def looser(*numbers, by=0.5):
    return rewritten(numbers, partial(changed, change=partial(shifted, by=-by)))


def void(*numbers):
    return looser(*numbers, by=1000)


def halved(*numbers):
    """Half of the rows are missing."""
    return rewritten(numbers, partial(changed, change=lambda r: r.take(np.arange(0, len(r), 2))))


def swapped(module, name, value):
    return lambda patch: patch.setattr(module, name, value)


def looser_in(module, name, by=0.5):
    return swapped(module, name, changed(getattr(module, name), partial(shifted, by=-by)))


def tighter_in(module, name):
    return looser_in(module, name, by=-0.01)


def exact_fit_counts_as_overload(m, S):
    """(29) with q(S) >= Q[k] for q(S) > Q[k]."""
    applies = (S.size >= 3) & (S.demand <= m.Q1)
    factor = np.where(applies, (S.size - 1) / np.maximum(S.size - 2, 1), 1.0)
    s, k = S.inside.s, S.inside.k
    coefficient = np.where(S.demand[s] >= m.Q[k], factor[s], 1.0)
    return S.inside.total(coefficient) <= S.size - ceil_div(S.demand, m.Q1)


def switched_off_for_mixed_sets(m, S, k):
    return subtours.trips_of_types_enter(m, S, 2**k)


def keeping_the_dearest_type(patch):
    case = formulations.Case

    def reduced(instance):
        dearest = max(instance.vehicle_types, key=lambda kind: (kind.capacity, kind.fixed_cost))
        return case(replace(instance, vehicle_types=[dearest]))

    patch.setattr(formulations, "Case", reduced)


def with_rows(formulation, rows):
    added = Family("added", rows, [formulation])
    return swapped(catalogue, "CONSTRAINTS", (*catalogue.CONSTRAINTS, added))


INVALID_29 = rewritten([29], partial(replace, rows=exact_fit_counts_as_overload))
WITHOUT_20 = rewritten([20], partial(replace, formulations=[]))
ROOM_FOR_BOTH = Instance([0, 6, 6], np.full((3, 3), 10), [VehicleType(12, 1)])
ONE_TYPE = witnesses.OnALine([1, 2], [1, 1], [(2, 3)])
LOAD_ROWS = {1: 7, 2: 11, 3: 11, 4: 22, 5: 47, 6: 50}

BROKEN_ROWS = [
    ("Growing sizes", WITHOUT_20),
    ("Extreme sizes", halved(50, 51)),
    ("Preprocessing", keeping_the_dearest_type),
    *((f"HVRP{f}", void(number)) for f, number in LOAD_ROWS.items()),
    *((f"Size of HVRP{f}", halved(number)) for f, number in LOAD_ROWS.items()),
    ("Orders of size", WITHOUT_20),
    ("Unit costs", void(22)),
    ("(11) and (7)", looser(11)),
    ("Theorem 1", void(20)),
    ("No trips", swapped(formulations, "NO_TRIPS", Family("one", lambda m: m.a.sum() == 1))),
    ("Proposition 1", with_rows(4, lambda m: m.a.sum() >= 1)),
    ("Fleets", tighter(23)),
    ("Proposition 2", tighter(24)),
    ("Hull of the fleets", swapped(covering, "FRACTIONAL_FLEET", (1.5, 0.25))),
    ("Propositions 3 and 9 in HVRP2", tighter(25)),
    ("Propositions 3 and 9 in HVRP2", tighter(41)),
    ("Propositions 3 and 9 in HVRP2", swapped(covering, "SHARED_TRIP", ONE_TYPE)),
    ("Proposition 3 in HVRP3 and 4", tighter(25)),
    ("Proposition 3 in HVRP3 and 4", void(22)),
    ("(24) is new", void(24)),
    ("(24) for Q1 and Q2", looser(24)),
    ("(24) for QC", looser(24)),
    ("(26) and (27)", tighter(27)),
    ("(26) for S = N", looser(26)),
    ("(26) for one type", looser(26, by=1)),
    ("Proposition 4", tighter(28)),
    ("The model in y", looser(28, by=1)),
    ("(26) for several types", swapped(subtours, "OVERLOAD_PAYS", ROOM_FOR_BOTH)),
    ("The model in x", swapped(subtours, "type_carries_on", lambda m: m.a.sum() >= 0)),
    ("Cut form", looser(27)),
    ("Cut form by type", swapped(subtours, "trips_of_type_enter", switched_off_for_mixed_sets)),
    ("Cut form for K'", looser_in(subtours, "ENTERING")),
    ("(28) for K'", tighter_in(subtours, "INSIDE_FITTING")),
    ("K' dominates (28)", tighter(28)),
    ("Theorem 2", INVALID_29),
    ("(29) dominates", looser(29)),
    ("(30) and (31)", tighter(30)),
    ("Proposition 5", tighter(32)),
    ("(32) and (33) for S = N", looser(33)),
    ("Proposition 6", tighter(36)),
    ("(34) to (36) dominate", looser(35)),
    ("Tight solutions", tighter(6)),
    ("Proposition 7", tighter(38)),
    ("Proposition 7", halved(38)),
    ("(39) dominates", looser(39)),
    ("Proposition 8", tighter(40)),
    ("Liftings for one type", looser(40)),
    ("(41) lifts (10)", looser(41)),
    ("Proposition 10", tighter(42)),
    ("Proposition 11", tighter(43)),
    ("Proposition 12", tighter(44)),
    ("Proposition 13", tighter(45)),
    ("Flow from the depot", tighter(46)),
    ("Theorem 3", void(50)),
    ("Lemma 1", looser_in(flows, "CYCLES")),
    ("Subscripts of the path rows", tighter_in(flows, "PATHS")),
    ("Paths under a weaker (21)", looser(52)),
    ("Lemma 2", looser("lemma-2-paths")),
    ("Lifted projection", looser_in(flows, "LIFTED_PATHS")),
    ("Lemma 3", looser(33)),
    ("Lemma 4", looser(32)),
    ("Theorem 4", looser(33)),
    ("HVRP4 and HVRP5", void(47)),
    ("(33) dominates (55)", looser(33)),
    ("(33) and (56)", looser_in(flows, "LIFTED_PATHS", by=1000)),
    ("Lifted HVRP4 and HVRP6", void(50)),
    ("Rows for the flow models", INVALID_29),
    ("Rows for the flow models", void(47)),
    ("Implied by HVRP5", looser(47)),
    ("Implied by HVRP6", looser(50)),
    ("Lemma 1 gives (33)", looser(50)),
]


@pytest.fixture(scope="module")
def pins():
    return dict(pd.read_csv(bundled.GOLDEN / "known_verdicts.csv").itertuples(index=False))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "breaks"), BROKEN_ROWS, ids=[name for name, _ in BROKEN_ROWS])
def test_a_broken_row_changes_the_verdict(name, breaks, pins, monkeypatch):
    verdict = CHECKS[name]().verdict
    assert verdict == pins.get(name, "holds")
    breaks(monkeypatch)
    assert CHECKS[name]().verdict != verdict


def test_propositions_3_and_9_fail_alike():
    verdict, evidence = covering.propositions_3_and_9()
    assert verdict == "error"
    assert "optimal breaks (25)" in evidence and "optimal breaks (41)" in evidence


def results_with(changes):
    """A run whose gaps are the printed ones, but for `changes`."""
    figures = published.figures()
    rows = [
        {"instance": name, "stage": stage, "formulation": f, "status": "optimal"}
        | {"gap": changes.get((table, name, f), figures[table, "", name, f"HVRP{f}"])}
        for stage, table in TABLE_OF_STAGE.items()
        for name in bundled.NAMES
        for f in range(1, 7)
        if (table, "", name, f"HVRP{f}") in figures
    ]
    instances = {name: read_instance(name) for name in bundled.NAMES}
    facts = {
        name: Facts(len(each.demands) - 1, len(each.vehicle_types), bundled.upper_bound(name))
        for name, each in instances.items()
    }
    return Results(Study(pd.DataFrame(rows), facts, True), [])


def slow(*case):
    return pytest.param(*case, marks=pytest.mark.slow)


# A claim, and the table, instance and formulation of a gap, with another value for it.
BROKEN_GAPS = [
    ("Plain MTZ gaps", 1, 4, 3, 96.55),
    ("Strengthened MTZ gaps", 6, 5, 4, 11.11),
    ("Flows are stronger", 9, 14, 5, 2.85),
    ("Gaps of HVRP6", 4, 5, 6, 4.91),
    ("Table 1", 1, 3, 6, 5.29),
    ("Table 2", 2, 3, 6, 4.51),
    ("Table 3", 3, 3, 5, 6.80),
    ("Table 4", 4, 3, 6, 3.13),
    ("Table 5", 5, 3, 4, 5.54),
    ("Table 9", 9, 20, 6, 2.87),
    ("Effect of (24)", 2, 6, 3, 3.45),
    ("Hard instances", 2, 4, 6, 4.5),
    ("Effect of (25)", 3, 3, 2, 11.76),
    ("Effect of subtour rows", 4, 4, 5, 0.90),
    ("Effect of multistar rows", 5, 3, 1, 9.85),
    ("Effect of lifting", 6, 3, 3, 5.60),
    ("Types help the rows", 5, 3, 3, 20),
    ("Close pairs", 9, 13, 2, 6),
    ("HVRP5 and HVRP6 in Table 9", 9, 14, 6, 2.12),
    ("Ratio of gaps", 9, 13, 6, 3),
    ("Gain on [12]", 9, 17, 6, 3.29),
    ("Good bounds", 9, 18, 6, 5),
    ("Strength costs time", 9, 13, 5, 30),
]


@pytest.mark.parametrize(
    ("name", "table", "instance", "formulation", "gap"),
    [slow(*case) if "multistar" in case[0] else case for case in BROKEN_GAPS],
)
def test_a_changed_gap_changes_the_verdict(name, table, instance, formulation, gap):
    assert CHECKS[name](results_with({})).verdict == "holds"
    changes = {(table, f"golden{instance:02}", formulation): gap}
    assert CHECKS[name](results_with(changes)).verdict == "differs"


# A claim, other values for printed cells, and the verdicts before and after.
BROKEN_PRINT = [
    ("Table 8", {(8, "golden13", "gap"): 12.03}, "holds", "differs"),
    ("Ratios of times", {(10, "golden15", "HVRP5"): 4.35}, "holds", "misread table"),
    (
        "HVRP5 is quicker",
        {(10, "golden15", "HVRP5"): 1, (10, "golden16", "HVRP5"): 1},
        "misread table",
        "holds",
    ),
]


@pytest.mark.parametrize(("name", "cells", "before", "after"), BROKEN_PRINT)
def test_a_changed_print_changes_the_verdict(name, cells, before, after, monkeypatch):
    assert CHECKS[name](results_with({})).verdict == before
    for (table, instance, column), value in cells.items():
        monkeypatch.setitem(published.figures(), (table, "", instance, column), value)
    assert CHECKS[name](results_with({})).verdict == after


def test_another_instance_changes_the_verdict(monkeypatch):
    assert CHECKS["Instances 3 to 6"](None).verdict == "holds"
    monkeypatch.setattr(bundled, "SMALL", ("golden03", "golden04", "golden05", "golden04"))
    assert CHECKS["Instances 3 to 6"](None).verdict == "differs"


def test_no_claim_holds_without_a_way_to_fail(pins):
    broken = {case[0] for case in (*BROKEN_ROWS, *BROKEN_GAPS, *BROKEN_PRINT)}
    unsettled = {name for name, pin in pins.items() if pin in ("differs", "cannot be checked")}
    assert CHECKS.keys() - unsettled == broken | {"Instances 3 to 6"}

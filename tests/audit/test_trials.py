"""Each kind of trial fails on a claim that is false."""

from dataclasses import replace

import pytest
from support import lp, optimum

from hvrp import Family, HvrpError
from hvrp.audit import trials, witnesses
from hvrp.audit.claims import SLIP, Trial, mended
from hvrp.audit.sections import flows, subtours
from hvrp.audit.systems import cases, family, stated, without_loads


def test_the_brute_force_meets_dynamic_programming():
    for case in cases():
        assert trials.optimum(case.instance) == pytest.approx(optimum(case.instance))


def test_dominance_has_a_direction():
    assert trials.dominates(32, 31, 3).passed
    assert not trials.dominates(31, 32, 3).passed
    assert not trials.equivalent(32, 31, 3).passed


def test_an_order_of_bounds_has_a_direction():
    assert not trials.at_most(stated(6), stated(5)).passed


def test_half_a_projection_is_none():
    assert not trials.projects_to(stated(4), flows.CYCLES).passed
    assert not trials.projects_to(flows.LIFTED, flows.CYCLES, flows.PATHS).passed


def test_small_sets_make_no_formulation():
    assert not trials.is_formulation(without_loads(3, family(28).with_sizes([2]))).passed


def test_a_trial_without_rows_is_an_error():
    with pytest.raises(HvrpError, match="no row"):
        trials.dominates(29, 27, 3, when=lambda *_: False)


@pytest.mark.parametrize(
    "trial",
    [
        lambda empty: trials.implies(empty, 24),
        lambda empty: trials.on_feasible_set(empty, 24),
        lambda empty: trials.at_most(stated(1), empty),
    ],
)
def test_rows_that_leave_no_point_prove_nothing(trial):
    with pytest.raises(HvrpError, match=r"no point|infeasible"):
        trial(stated(1, Family("impossible", lambda m: m.a.sum() <= -1)))


def test_dominance_is_tried_on_every_set():
    def weaker_for_the_last_customer(m, S):
        rows = family(32).rows(m, S)
        return rows.body + (S.size == 1) * (S.member[S.size.cumsum() - 1] == m.n) >= 0

    assert not trials.dominates(
        replace(family(32), rows=weaker_for_the_last_customer), 31, 3
    ).passed


@pytest.mark.slow
def test_a_row_that_is_not_valid_is_refuted():
    wrong = Family("wrong", lambda m: m.a.sum() >= 2)
    assert not trials.valid(wrong, 3).passed
    assert not trials.on_feasible_set(stated(5), wrong).passed
    assert not trials.valid(
        replace(subtours.INSIDE, each=lambda m: [2 ** (len(m.Q) - 1)]), 3
    ).passed


@pytest.mark.parametrize(
    ("printed", "repaired", "verdict"),
    [(True, True, "holds"), (False, True, "slip"), (False, False, "differs")],
)
def test_a_repair_that_fails_changes_the_verdict(printed, repaired, verdict):
    assert mended(SLIP, Trial(printed, "a"), "b", Trial(repaired, "c")).verdict == verdict


@pytest.mark.parametrize(
    ("witness", "stronger", "weaker"),
    [
        (witnesses.HVRP4_BEATS_HVRP5, (4, []), (5, [])),
        (witnesses.HVRP5_BEATS_HVRP4, (5, []), (4, [])),
        (witnesses.LIFTED_HVRP4_BEATS_HVRP6, (4, [44, 45]), (6, [])),
        (witnesses.HVRP6_BEATS_LIFTED_HVRP4, (6, []), (4, [44, 45])),
    ],
)
def test_the_witnesses_hold_on_cbc_too(witness, stronger, weaker):
    high, low = (
        lp(witness.instance, f, "base", more, solver="cbc") for f, more in (stronger, weaker)
    )
    assert low + 0.9 < high <= optimum(witness.instance) + 1e-6

"""Lemmas 1 and 2 and the lifted projection, through the exported models and CBC."""

import math
from dataclasses import replace

import pytest
from support import lp, scattered, solved_by_pulp, tiny, without_rows

import hvrp
from hvrp.model import catalogue

each_family = pytest.mark.parametrize("family", catalogue.PROJECTIONS, ids=lambda each: each.name)
PROJECTIONS = {
    "lemma 1": (4, [], (20, 21, 22), ["52", "53"]),
    "lemma 2": (3, [], (11, 17, 18), ["lemma-2-cycles", "lemma-2-paths"]),
    "lifted": (4, [44, 45], (21, 44, 45), ["55", "56"]),
}


@pytest.mark.parametrize("name", PROJECTIONS)
def test_in_place_of_the_load_rows_they_give_the_same_bound(name):
    formulation, liftings, loads, families = PROJECTIONS[name]

    def with_only(instance, stage, names):
        added = [*liftings, *(f"{each}:1,2,3,4,5" for each in names)]
        whole = hvrp.build_problem(instance, formulation, stage, families=added)
        return solved_by_pulp(without_rows(whole, *loads))

    paths_matter = False
    for seed in range(5, 9):
        expected = lp(tiny(seed), formulation, "covering", liftings)
        assert with_only(tiny(seed), "covering", families) == pytest.approx(expected)
        paths_matter |= with_only(tiny(seed), "covering", families[:1]) < expected - 1e-3
    assert paths_matter


@pytest.mark.parametrize(("family", "rows"), [("52:4", 6), ("53:4", 24), ("lemma-2-cycles:2", 1)])
def test_each_cycle_and_path_has_one_row(family, rows):
    instance = scattered(0, 6, fleet=[(60, 10)])
    with_rows, plain = (hvrp.build_problem(instance, 4, "base", families=f) for f in ([family], []))
    expected = rows * math.comb(6, int(family[-1]))
    assert with_rows.numConstraints() - plain.numConstraints() == expected
    counted = hvrp.bound(instance, 4, "base", families=[family], solver="highs").rows
    assert counted == with_rows.numConstraints()


def test_too_long_a_path_is_refused():
    with pytest.raises(hvrp.InputError, match="too many paths of 9; the limit is 8"):
        hvrp.bound(scattered(0, 12), 4, families=["53:9"])


@each_family
def test_fast_equals_literal_without_the_smaller_sizes(family):
    for seed, size in ((0, 3), (1, 4)):
        case = (scattered(seed, 7), 3, "covering", [family.with_sizes([size])])
        assert lp(*case) == pytest.approx(lp(*case, literal=True), rel=1e-6)


@each_family
@pytest.mark.slow
def test_they_are_valid_and_keep_their_promises(family):
    assert hvrp.validate(replace(family, formulations=[3])).passed


@each_family
def test_they_get_no_certificate(family, tmp_path):
    with pytest.raises(hvrp.InputError, match="gets no certificate"):
        hvrp.bound(tiny(0), 4, families=[family.label], certificate=tmp_path / "a.json")

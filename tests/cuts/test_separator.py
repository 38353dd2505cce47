import itertools

import numpy as np
import pytest
from scipy.optimize import linprog
from support import VARIANTS, lp, optimum, scattered, tiny

import hvrp
from hvrp.api.bounds import usable_formulations
from hvrp.cuts import separator as cuts
from hvrp.cuts.fleet_polytope import FleetPolytope, minimal_fleets
from hvrp.problem.preprocess import preprocess
from hvrp.runtime.deadline import Deadline


def random_solution(model, random):
    """Column values of random feasible trips, or None if the fleet runs out."""
    values, spare = np.zeros(model.column_count), model.problem.counts.copy()
    blocks = {block.name: block for block in model.blocks}

    def use(name, *subscripts):
        if block := blocks.get(name):
            values[
                block.columns.start + block.index.position(*subscripts[: len(block.index.keys)])
            ] = 1

    waiting = random.permutation(np.arange(1, model.n + 1)).tolist()
    while waiting:
        able = np.flatnonzero((spare > 0) & (model.q[waiting[0]] <= model.Q))
        if not len(able):
            return None
        k, trip = random.choice(able), [waiting.pop(0)]
        spare[k] -= 1
        while (
            waiting and model.q[[*trip, waiting[0]]].sum() <= model.Q[k] and random.random() < 0.95
        ):
            trip.append(waiting.pop(0))
        for i, j in itertools.pairwise([0, *trip]):
            for name in ("x", "y", "light"):
                use(name, i, j, k)
            use("a" if j == trip[-1] else "b", j, k)
    return values


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.slow
def test_no_cut_removes_a_feasible_solution(variant, monkeypatch):
    separate, found, checked = cuts.Separator.__call__, [], 0

    def recording(self, point):
        rows = separate(self, point)
        found.extend((point.model, each) for each in rows)
        return rows

    monkeypatch.setattr(cuts.Separator, "__call__", recording)
    for seed in range(6):
        instance = tiny(seed, variant, customers=8)
        for formulation in usable_formulations(instance):
            found.clear()
            value = lp(instance, formulation, method="cuts")
            assert lp(instance, formulation) - 1e-6 <= value <= optimum(instance) + 1e-6
            random = np.random.default_rng(seed)
            for _ in range(40 if found else 0):
                if (solution := random_solution(found[0][0], random)) is not None:
                    assert all(rows.violations(solution).max() < 1e-9 for _, rows in found)
                    checked += len(found)
    assert checked > 1000


@pytest.mark.parametrize(("weak", "cut", "strong"), [(3, 35, 5), (4, 36, 6)])
def test_multistar_cuts_reach_the_flow_bounds_as_lemmas_3_and_4_promise(weak, cut, strong):
    instance = scattered(2, 14)
    assert lp(instance, weak, method="cuts", cuts=[cut]) >= lp(instance, strong) * (1 - 2e-4)


@pytest.mark.parametrize(("formulation", "cut"), [(1, 26), (1, 34), (3, 27), (6, 28), (3, 29)])
def test_separation_comes_close_to_listing_every_set(formulation, cut):
    # The LP escapes (28) by mixing types, unless the other type is far too dear.
    instance = scattered(4, 10, fleet=((30, 40), (60, 50)) if cut != 28 else ((40, 1), (45, 900)))
    before = lp(instance, formulation, "covering")
    listed = lp(instance, formulation, "covering", [f"{cut}:1,2,3,4,5,6,7,8,9,10"], literal=True)
    separated = lp(instance, formulation, "covering", method="cuts", cuts=[cut])
    assert listed > before + 0.01
    assert before + 0.9 * (listed - before) <= separated <= listed + 1e-6


@pytest.mark.parametrize("seed", range(5))
def test_the_fleet_polytope_against_all_its_points(seed):
    problem, random = preprocess(tiny(seed, "hvrp", customers=8)), np.random.default_rng(seed)
    most = np.minimum(problem.counts, (problem.demands[1:, None] <= problem.capacities).sum(axis=0))
    box = np.array(list(itertools.product(*(range(count + 1) for count in most))))
    points = box[box @ problem.capacities >= problem.demands.sum()]
    polytope = FleetPolytope(minimal_fleets(problem), Deadline())
    for fleet in random.uniform(0, most, (25, len(most))):
        mix = linprog(
            np.zeros(len(points)),
            A_eq=np.vstack([points.T, np.ones(len(points))]),
            b_eq=[*fleet, 1],
        )
        facet = polytope.violated_facet(fleet)
        assert (facet is None) == mix.success
        if facet:
            assert (points @ facet.weights).min() == facet.least > fleet @ facet.weights


def test_a_cut_that_does_not_fit_names_those_that_take_it():
    with pytest.raises(hvrp.InputError, match="HVRP3, HVRP4, HVRP5, HVRP6 can"):
        hvrp.bound(tiny(0), 1, method="cuts", cuts=["rounded-capacity"])

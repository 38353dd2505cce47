"""Each kind of move keeps the books right, and the heuristic alone finds small optima."""

from dataclasses import replace

import numpy as np
import pytest
from subsets import KINDS, best_cost, medium
from support import VARIANTS, scattered

import hvrp
from hvrp.heuristic import annealing
from hvrp.heuristic.annealing import Annealer
from hvrp.heuristic.improvement import Improver
from hvrp.heuristic.parameters import Moves, Parameters
from hvrp.heuristic.regions import improve_region
from hvrp.problem.incumbent import Incumbent
from hvrp.problem.preprocess import preprocess
from hvrp.runtime.deadline import Deadline

NONE = Moves(new_route=0.0, other_type=0.0, two_opt=0.0)
MOVES = {
    "ruin alone": NONE,
    "2-opt": NONE._replace(two_opt=1.0, split=0.0, misfit=99.0),
    "splits": NONE._replace(two_opt=1.0, split=1.0, misfit=99.0),
    "other vehicles": NONE._replace(new_route=0.5, other_type=0.5, early_stop=0.0),
}


def annealer_of(instance, deadline=None, **parameters):
    problem = preprocess(instance)
    parameters = replace(Parameters(), **parameters)
    return Annealer(problem, deadline or Deadline(), Incumbent(problem), 0, parameters)


@pytest.mark.parametrize("moves", MOVES)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("variant", ["fsmfd", "hvrp"])
def test_the_loops_figures_are_those_of_its_routes(monkeypatch, variant, kind, moves):
    annealer = annealer_of(medium(2, variant, kind, 15), moves=MOVES[moves], moves_per_call=7)
    anneal, seen = annealing.anneal, set()

    def checked(data, plan, saved, best, scratch, *rest):
        overloads = anneal(data, plan, saved, best, scratch, *rest)
        slots = np.flatnonzero(plan.size)
        paths = [plan.stops[slot, : plan.size[slot] + 2] for slot in slots]
        assert sorted(np.concatenate([path[1:-1] for path in paths])) == list(
            range(1, len(data.demands))
        )
        for slot, path in zip(slots, paths, strict=True):
            assert (path[0], path[-1], plan.load[slot]) == (0, 0, data.demands[path].sum())
            assert plan.length[slot] == pytest.approx(data.distances[path[:-1], path[1:]].sum())
            assert (scratch.route_of[path[1:-1]] == slot).all()
        fleet = np.bincount(plan.kind[slots], minlength=len(data.counts))
        assert (fleet == scratch.in_use).all()
        assert (fleet <= data.counts).all()
        seen.add(np.concatenate(paths).tobytes())
        return overloads

    monkeypatch.setattr(annealing, "anneal", checked)
    annealer.run(1500, 60, (), 3.0)
    assert len(seen) > 5


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("kind", KINDS)
def test_the_heuristic_alone_finds_the_optimum(kind, variant):
    instance, deadline = medium(0, variant, kind, 10), Deadline(work=0.4)
    annealer = annealer_of(instance, deadline)
    deadline.run(lambda: Improver(annealer, list).run(lambda _: 1))
    cost = annealer.incumbent.cost + annealer.problem.lone_cost
    assert cost == pytest.approx(best_cost(instance))


@pytest.mark.parametrize("fresh", [0.0, 1.0])
def test_regions_improve_poor_routes_within_the_counts(fresh):
    loose = scattered(3, 120)
    share = loose.demands.sum() / sum(each.capacity for each in loose.vehicle_types)
    fleet = [replace(each, count=int(1.2 * share) + 1) for each in loose.vehicle_types]
    instance = hvrp.Instance(loose.demands, loose.distances, fleet)
    annealer = annealer_of(instance, fresh_region=fresh, region_customers=(20, 30))
    annealer.run(600, 60, (), 0.1)
    before = annealer.incumbent.cost
    for _ in range(6):
        improve_region(annealer)
    assert annealer.incumbent.cost < before < np.inf

"""Decomposition: some neighbouring routes of the incumbent are solved as a problem of their own."""

from dataclasses import replace

import numpy as np

from hvrp.heuristic.annealing import Annealer
from hvrp.problem.incumbent import Incumbent
from hvrp.routes.columns import NODE, Columns


def improve_region(whole: Annealer) -> Columns:
    """Anneal the routes around a random customer. Returns good routes that it met.

    The region may use every vehicle that is spare. Its size and its heat vary at random.
    """
    problem, parameters = whole.problem, whole.parameters
    customers = whole.random.uniform(*parameters.region_customers)
    heat = float(np.exp(whole.random.uniform(*np.log(parameters.region_heat))))
    inside, outside = _divided(whole, customers)

    nodes = np.unique(inside.paths).astype(NODE)
    spare = problem.counts - np.bincount(outside.types, minlength=len(problem.counts))
    region = replace(
        problem,
        demands=problem.demands[nodes],
        distances=problem.distances[np.ix_(nodes, nodes)],
        counts=spare.clip(max=len(nodes) - 1),
    )
    start, best = (
        Columns(inside.types, nodes.searchsorted(inside.paths)).routes(),
        Incumbent(region),
    )
    best.offer(start)
    if whole.random.random() < parameters.fresh_region:
        start, heat = [], parameters.hot
    colder = replace(parameters, cold=parameters.region_cold)
    moves = parameters.region_moves * region.customer_count
    seconds = max(whole.deadline.left / 2, parameters.shortest_run)
    met = Annealer(region, whole.deadline, best, whole.random, colder).run(
        moves, seconds, start, heat
    )
    found = Columns.of(best.routes or ())
    whole.incumbent.offer([*outside.routes(), *Columns(found.types, nodes[found.paths]).routes()])
    return Columns(met.types, nodes[met.paths])


def _divided(whole: Annealer, customers: float) -> tuple[Columns, Columns]:
    """The routes of the incumbent that serve so many customers near a random one, and the rest."""
    problem, parameters = whole.problem, whole.parameters
    routes = Columns.of(whole.incumbent.routes or ())
    centre, is_stop = 1 + whole.random.integers(problem.customer_count), routes.paths > 0
    apart = np.minimum(problem.distances[centre], problem.distances[:, centre])[routes.paths]
    ranks = apart.min(axis=1, where=is_stop, initial=np.inf) * whole.random.uniform(
        1, parameters.region_noise, len(routes)
    )
    order = np.argsort(ranks, kind="stable")
    count = max(
        1 + int(np.searchsorted(is_stop.sum(axis=1)[order].cumsum(), customers)),
        parameters.region_routes,
    )
    return routes[order[:count]], routes[order[count:]]

"""Calls each compiled loop of the search once, so that compiling is over before a clock starts."""

import numpy as np

from hvrp.cuts import set_search
from hvrp.problem.instance import Instance, VehicleType
from hvrp.problem.preprocess import Reduced, preprocess
from hvrp.problem.routes import Route
from hvrp.routes import pool_search
from hvrp.routes.columns import Columns
from hvrp.routes.dual_ascent import DualAscent
from hvrp.routes.master import MasterSolution
from hvrp.routes.node import root
from hvrp.routes.parameters import Parameters
from hvrp.routes.pricing.pricer import Pricer, Prices
from hvrp.routes.separation.rank_one import rank_one_cuts
from hvrp.runtime.deadline import Deadline


def toy() -> Reduced:
    return preprocess(Instance([0, 1, 1, 1, 1, 1], np.ones((6, 6)), [VehicleType(2)]))


def exercise() -> None:
    problem, parameters = toy(), Parameters(most_labels=1000)
    pairs = Columns.of(Route(0, pair) for pair in ((1, 2), (2, 3), (3, 1)))
    node = root(problem, parameters, np.ones(5), pairs)
    solution = MasterSolution(
        0.0, pairs, np.full(3, 0.5), False, node.rows, np.zeros(len(node.rows))
    )
    cuts = rank_one_cuts(problem, solution, parameters, np.random.default_rng(0), larger=True)
    rows = node.rows.having([*node.rows.others, *cuts])
    rows.coefficients(pairs)
    prices = Prices(0, node.arcs[0], node.memory, rows, np.zeros(len(rows)))
    pricer = Pricer(problem, parameters, Deadline())
    pricer.price(prices, 1, None)
    pricer.inspect(prices, pairs)
    pricer.reduce(prices, 9.0, node.partners, 1000)
    pool_search.exercise(problem, node, solution)
    DualAscent(problem, Deadline(), node.rows, pairs, np.ones(5)).step(0.1, 1)
    set_search.exercise()

"""A study of invented results, for the tests of tables and figures."""

from itertools import product

import numpy as np
import pandas as pd

from hvrp.model.catalogue import STAGES
from hvrp.pipeline.collecting.runs import COLUMNS
from hvrp.reporting.runs import Runs
from hvrp.reporting.stages import OwnStage
from hvrp.reporting.study import Facts, Study


def invented_study(names, scale=1):
    """Every third instance has no upper bound."""
    stages = [*STAGES, "mine"]
    random, rows, facts = np.random.default_rng(0), [], {}
    for number, name in enumerate(names):
        upper = None if number % 3 == 2 else 1000.0 * scale
        facts[name] = Facts(20, 3, upper)
        for formulation in range(1, 7):
            gaps = np.sort(random.uniform(1, 60, len(stages)))[::-1]
            rows += [
                {
                    "instance": name,
                    "stage": stage,
                    "formulation": formulation,
                    "status": "optimal",
                    "lower_bound": 10 * scale * (100 - gap),
                    "gap": upper and gap,
                    "cpu_seconds": random.uniform(0.1, 9),
                    "solver": "cbc",
                    "solver_version": "2",
                    "literal": False,
                }
                for stage, gap in zip(stages, gaps, strict=True)
            ]
    return Study(pd.DataFrame(rows), facts, False, {"mine": OwnStage("subtour", ("23",))})


def invented_runs(instances, runs):
    random, rows = np.random.default_rng(0), []
    names = ["ours <b>", "HVRP6 on SCIP with all the cuts", "PyVRP", "mine", "50% $x_1$", "中文"][
        :runs
    ]
    known = {f"X-n{100 + 9 * n}-HVRP": 1e3 * 1.1**n if n % 5 else None for n in range(instances)}
    for (instance, cost), (place, name), seed in product(known.items(), enumerate(names), (1, 2)):
        cost, luck = cost or 5e3, random.exponential(0.004 * (1 + place))
        is_proved = luck < 0.004 and place != 2
        row = {"instance": instance, "run": name, "seed": seed, "cores": 1, "time_limit": 60}
        row |= {"status": "optimal", "cost": cost, "wall_seconds": 60 ** random.random()}
        if not is_proved:
            row |= {"status": "feasible", "cost": cost * (1 + luck), "wall_seconds": 60.5}
        if place != 2:
            row |= {"lower_bound": cost * (1 - luck * (not is_proved)), "root_bound": 0.97 * cost}
            row |= {"nodes": int(1e6 * luck), "bound_from": "stated" if place == 3 else "routes"}
        if luck > 0.05:
            row |= {"status": "overran", "cost": None}
        rows.append(dict.fromkeys(COLUMNS) | row)
    return Runs(pd.DataFrame(rows, dtype=object), known, names)

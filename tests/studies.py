"""A study of invented results, for the tests of tables and figures."""

import numpy as np
import pandas as pd

from hvrp.model.catalogue import STAGES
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

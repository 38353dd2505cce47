"""The time that a search goes by: real seconds, or counted work, which is alike in every run."""

import time

# The work of each kind of step, in seconds on the machine of docs/performance.md. A wrong figure
# only shifts how the parts of a search share the time.
CALL = 3e-4  # A call of a solver, or a pass of pricing, before its first step.
ARRAY_ENTRY = 1e-8  # An entry of a table that NumPy goes over a few times.
LABELLING_STEP = 7e-9
LABELLING_CELL = 4e-8  # A range of loads at a customer.
POOL_STEP = 2e-9
ANNEALING_STEP = 5e-9
ASCENT_STEP = 1.5e-9
CAPACITY_PAIR, RANK_ONE_PAIR = 1e-6, 3e-6  # A pair of customers, in a search for such cuts.
LP_ENTRY = 5e-8  # A coefficient of an LP, once for each solve.
PIVOT_ROW, PIVOT_ENTRY = 1e-7, 1.5e-9  # A row and a coefficient, in each pivot.
INTERIOR_POINT_ENTRY = 1e-6  # A coefficient, in each iteration.
INTEGER_ENTRY = 2e-6  # A coefficient, each time that branch and bound reports back.
SCIP_PIVOT_ROW, SCIP_ROUND_COLUMN = 1.5e-7, 2e-6


class Clock:
    """Reads 0 at the start. If it `counts_work`, it moves only when work is added."""

    def __init__(self, *, counts_work: bool = False) -> None:
        self.counts_work, self.work, self._start = counts_work, 0.0, time.monotonic()

    def __call__(self) -> float:
        return self.work if self.counts_work else time.monotonic() - self._start

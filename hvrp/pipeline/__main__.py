"""`python -m hvrp.pipeline STEP` runs one of the steps that follow the solves."""

import sys

from hvrp.runtime.program import guarded, run_program


def step() -> int:
    from hvrp.pipeline.reports.steps import run_step  # Slow, so signals are handled first.

    return run_step(*sys.argv[1:])


run_program(lambda: guarded(step))

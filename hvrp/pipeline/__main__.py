"""`python -m hvrp.pipeline STEP` runs a solver for `runs`, or a step that follows the solves."""

import sys

from hvrp.runtime.program import guarded, run_program


def step() -> int:
    if sys.argv[1] == "run":
        from hvrp.pipeline.running.solver_run import run

        return run(*sys.argv[2:])
    from hvrp.pipeline.reports.steps import run_step  # Slow, so signals are set up first.

    return run_step(*sys.argv[1:])


run_program(lambda: guarded(step))

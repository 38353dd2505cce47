"""`python -m hvrp.pipeline STEP` runs one of the steps that follow the solves."""

import sys

from hvrp.pipeline.reports.steps import run_step
from hvrp.runtime.program import guarded, run_program

run_program(lambda: guarded(lambda: run_step(*sys.argv[1:])))

"""`python -m hvrp.pipeline STEP GROUP` runs one of the steps that follow the solves."""

import sys

from hvrp.cli import guarded, run
from hvrp.pipeline.steps import run_step

run(lambda: guarded(lambda: run_step(*sys.argv[1:])))

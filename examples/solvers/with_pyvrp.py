"""PyVRP as a run: `with_pyvrp.py INSTANCE SOLUTION SECONDS SEED`. Copy it for your own solver."""

import sys
import tempfile
from pathlib import Path

import pyvrp
from pyvrp.stop import MaxRuntime

import hvrp

instance_file, solution_file, seconds, seed = sys.argv[1:]
instance = hvrp.read_instance(instance_file)
with tempfile.TemporaryDirectory() as folder:
    # PyVRP takes only whole unit costs. This file has them scaled so.
    hvrp.write_instance(scaled := Path(folder, "scaled.vrp"), instance)
    data = pyvrp.read(scaled, "exact")

best = pyvrp.solve(data, MaxRuntime(float(seconds)), int(seed), collect_stats=False).best

with Path(solution_file).open("w") as file:
    for number, route in enumerate(best.routes(), start=1):
        customers = (stop.idx + 1 for stop in route if stop.is_client())
        print(f"Route #{number}:", *customers, file=file)
    # Both PyVRP and hvrp number the types in the order of their first vehicles.
    print("Vehicle types:", *(route.vehicle_type() + 1 for route in best.routes()), file=file)

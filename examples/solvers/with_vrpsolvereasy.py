"""VRPSolverEasy as a run: `with_vrpsolvereasy.py INSTANCE SOLUTION SECONDS BEST_KNOWN`.

It needs `pip install --no-deps VRPSolverEasy==0.1.2`, and distances that are the same both ways.
It is far stronger if it is told a cost to beat, which is `inf` where none is known.
"""

import sys
import tempfile
from contextlib import chdir
from itertools import combinations
from pathlib import Path

from VRPSolverEasy.src import solver

import hvrp

instance_file, solution_file, seconds, best_known = sys.argv[1:]
instance, model = hvrp.read_instance(instance_file), solver.Model()
n, d = instance.customer_count, instance.distances
if (d != d.T).any():
    sys.exit("the distances differ by direction")

model.add_depot(id=0)
for i in range(1, n + 1):
    model.add_customer(id=i, demand=int(instance.demands[i]))
for i, j in combinations(range(n + 1), 2):
    model.add_link(start_point_id=i, end_point_id=j, distance=float(d[i, j]))
for number, kind in enumerate(instance.vehicle_types, start=1):
    model.add_vehicle_type(
        id=number,
        start_point_id=0,
        end_point_id=0,
        capacity=int(kind.capacity),
        max_number=kind.count or n,
        fixed_cost=kind.fixed_cost,
        var_cost_dist=kind.unit_cost,
    )
told = {} if best_known == "inf" else {"upper_bound": float(best_known) + 0.1}
model.set_parameters(time_limit=float(seconds), print_level=-2, **told)
with tempfile.TemporaryDirectory() as folder, chdir(folder):  # It leaves a file behind.
    model.solve()

with Path(solution_file).open("w") as file:
    routes = model.solution.routes if model.solution.is_defined() else []
    for number, route in enumerate(routes, start=1):
        print(f"Route #{number}:", *filter(None, route.point_ids), file=file)
    print("Vehicle types:", *(route.vehicle_type_id for route in routes), file=file)
    print("Lower bound:", model.statistics.best_lb, file=file)
    print("Root bound:", model.statistics.root_lb, file=file)
    print("Nodes:", model.statistics.nb_branch_and_bound_nodes, file=file)

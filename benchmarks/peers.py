"""Other solvers, each as a process that prints a result like ours. The package needs neither.

python peers.py pyvrp FILE SECONDS
python peers.py vrpsolvereasy INSTANCE VARIANT SECONDS CUTOFF
"""

import json
import sys
import tempfile
import time
from contextlib import chdir
from itertools import combinations
from pathlib import Path

import hvrp
from hvrp.formats.vrplib_writer import write_instance


def pyvrp(source: str, seconds: str) -> dict[str, object]:
    """With its default settings. Its routes are priced by our check."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    with tempfile.TemporaryDirectory() as folder:
        write_instance(path := Path(folder, "instance.vrp"), hvrp.read_instance(source))
        instance, data = hvrp.read_instance(path), pyvrp.read(path, "exact")
    best = pyvrp.solve(data, MaxRuntime(float(seconds)), collect_stats=False).best
    # It names each type after its vehicles.
    vehicles = instance.vehicles or (0,)
    types = [vehicles[int(kind.name.partition(",")[0])] for kind in data.vehicle_types()]
    routes = [
        hvrp.Route(types[route.vehicle_type()], tuple(s.idx + 1 for s in route if s.is_client()))
        for route in best.routes()
    ]
    checked = hvrp.check(instance, routes)
    return {"cost": checked.cost if checked.feasible else None}


def vrpsolvereasy(source: str, variant: str, seconds: str, cutoff: str) -> dict[str, object]:
    """On CLP. The time is that of its call, without the building of its model."""
    from VRPSolverEasy.src import constants, solver

    instance, model = hvrp.read_instance(source, variant=variant), solver.Model()
    customers = instance.customer_count
    for number, kind in enumerate(instance.vehicle_types, start=1):
        model.add_vehicle_type(
            id=number,
            start_point_id=0,
            end_point_id=0,
            capacity=int(kind.capacity),
            max_number=customers if kind.count is None else kind.count,
            fixed_cost=kind.fixed_cost,
            var_cost_dist=kind.unit_cost,
        )
    model.add_depot(id=0)
    for node in range(1, customers + 1):
        model.add_customer(id=node, demand=int(instance.demands[node]))
    for i, j in combinations(range(customers + 1), 2):
        model.add_link(start_point_id=i, end_point_id=j, distance=float(instance.distances[i, j]))
    model.set_parameters(time_limit=float(seconds), upper_bound=float(cutoff), print_level=-2)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):  # It leaves a file behind.
        wall, cpu = time.perf_counter(), time.process_time()
        model.solve()
    is_proved = model.status == constants.OPTIMAL_SOL_FOUND
    return {
        "status": "optimal" if is_proved else "stopped",
        "cost": model.solution.value if model.solution.is_defined() else None,
        "lower_bound": model.statistics.best_lb,
        "wall_seconds": time.perf_counter() - wall,
        "cpu_seconds": time.process_time() - cpu,
    }


if __name__ == "__main__":
    found = {"pyvrp": pyvrp, "vrpsolvereasy": vrpsolvereasy}[sys.argv[1]](*sys.argv[2:])  # type: ignore[operator]
    print(f"\n{json.dumps(found)}")

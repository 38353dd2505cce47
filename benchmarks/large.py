"""`hvrp solve` beside PyVRP alone, on instance files. Give it an idle machine.

Figures are in percent of the best known cost: that in best_known.csv, else that of a .sol file
beside the instance, else the lower of the two costs found.
"""

import argparse
import csv
from pathlib import Path
from statistics import fmean

import measure

import hvrp
from hvrp.runtime.machine import describe_machine


def best_known(path: Path, instance: hvrp.Instance) -> float | None:
    with Path(__file__).with_name("best_known.csv").open(encoding="utf-8") as file:
        listed = {row["instance"]: float(row["cost"]) for row in csv.DictReader(file)}
    if path.stem in listed or not path.with_suffix(".sol").exists():
        return listed.get(path.stem)
    return hvrp.check(instance, hvrp.read_solution(path.with_suffix(".sol"), instance).routes).cost


def main(files: list[Path], seconds: float) -> None:
    print(describe_machine())
    ours = [measure.hvrp("solve", path, "--time-limit", seconds) for path in files]
    theirs = measure.one_to_a_core(lambda path: measure.peer("pyvrp", path, seconds), files)
    rows, figures = [], []
    for path, our, their in zip(files, ours, theirs, strict=True):
        instance = hvrp.read_instance(path)
        costs = [run.result["cost"] or float("inf") for run in (our, their)]
        best = best_known(path, instance) or min(costs)
        figures.append(
            [
                *(100 * (cost / best - 1) for cost in costs),
                100 * (1 - our.result["lower_bound"] / best),
            ]
        )
        size = f"{instance.customer_count} ({len(instance.vehicle_types)})"
        rows.append(
            [
                path.stem,
                size,
                *(f"{each:.2f}" for each in figures[-1]),
                our.result["bound_from"],
                f"{our.megabytes:.0f}",
            ]
        )
    rows.append(
        ["mean", "", *(f"{fmean(column):.2f}" for column in zip(*figures, strict=True)), "", ""]
    )
    header = [
        "instance",
        "customers (types)",
        "routes above",
        "PyVRP above",
        "bound below",
        "bound from",
        "peak MB",
    ]
    measure.show(header, rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=60)
    main(**vars(parser.parse_args()))

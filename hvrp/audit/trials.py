"""The ways to try a mathematical claim. A failure is a proof; a pass is evidence."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from random import Random

import numpy as np
from scipy.sparse import csr_array

from hvrp.audit.claims import Trial
from hvrp.audit.systems import System, cases, family, on_set, stated, title, without_loads
from hvrp.model.family import Family
from hvrp.problem.instance import Instance
from hvrp.runtime.errors import HvrpError
from hvrp.workbench.implication import Relaxation
from hvrp.workbench.instances import Case
from hvrp.workbench.judge import judge
from hvrp.workbench.table import Table
from hvrp.workbench.validity import counterexample
from hvrp.workbench.verdicts import Example

TOLERANCE = 1e-6
VALIDATED_SIZES = (1, 2, 3, 4)
OBJECTIVES = 10

Name = int | str | Family
# Whether a claim speaks of the set of customers 1 to a given size.
Condition = Callable[[Case, int], bool]


def same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def below(first: float, second: float) -> bool:
    return first < second and not same(first, second)


def valid(name: Name, formulation: int) -> Trial:
    """The first step of `hvrp validate`: no solution of some 600 instances breaks a row."""
    tried = replace(family(name), formulations=[formulation])
    tried = tried.with_sizes(VALIDATED_SIZES) if tried.sizes else tried
    (verdict,) = judge(tried, validity_only=True).formulations
    if verdict.counterexample:
        # The workbench also limits fleets, which the paper does not, so a plain case says more.
        plain = (counterexample(Table.of([tried], case, formulation)) for case in cases())
        example = next(filter(None, plain), verdict.counterexample)
        return Trial(False, f"A solution breaks {title(tried)}: {_told(example)}")
    _check_tried(bool(verdict.valid), tried)
    counts = f"{verdict.tried.rows:,} rows on {verdict.tried.instances} instances"
    return Trial(True, f"No solution breaks {title(tried)} in HVRP{formulation}: {counts}.")


def implies(system: System, name: Name, among: Sequence[Case] | None = None) -> Trial:
    """No point of the system's LP breaks a row of the family."""
    pairs = ((case, system, family(name)) for case in among or cases())
    return _follows(system.name, family(name), pairs)


def dominates(strong: Name, weak: Name, formulation: int, when: Condition | None = None) -> Trial:
    """Set by set, the rows of one family imply those of another, given the degree equations."""
    first, second = family(strong), family(weak)
    over_sets = first.sizes or second.sizes
    pairs = (
        (case, without_loads(formulation, on_set(first, size)), on_set(second, size))
        for case in cases()
        for size in (range(1, case.n + 1) if over_sets else [case.n])
        if when is None or when(case, size)
    )
    return _follows(title(first), second, pairs)


def equivalent(first: Name, second: Name, formulation: int, when: Condition | None = None) -> Trial:
    both = dominates(first, second, formulation, when), dominates(second, first, formulation, when)
    return next((each for each in both if not each.passed), None) or Trial(
        True, f"{both[0].evidence} So does the converse."
    )


def for_all_customers(case: Case, size: int) -> bool:
    return size == case.n


def on_feasible_set(names: Iterable[Name], formulation: int) -> Trial:
    """No integer point of the formulation breaks a row, whether or not it is a set of routes."""
    families, random, count = list(map(family, names)), Random(0), 0
    for case in cases()[::2]:
        program = Relaxation(stated(formulation).table(case), integer=True)
        table = Table.of(families, case, formulation)
        rows = table.with_variables.tolist()
        rows = random.sample(rows, min(len(rows), 8))
        count += len(rows)
        if example := next(program.cut_off(table, rows), None):
            return Trial(
                False, f"An integer point of HVRP{formulation} breaks it: {_told(example)}"
            )
    return Trial(True, f"No integer point of HVRP{formulation} breaks any of {count} rows.")


def optimum(case: Case) -> float:
    """By enumeration of the routes."""
    model = case.model(3)
    (saving,) = case.solutions.maxima(model, csr_array(-model.costs[None]))
    return case.problem.lone_cost - float(saving)


def is_formulation(system: System, among: Sequence[Case] | None = None) -> Trial:
    among = among or cases()
    for case in among:
        found, truth = system.least(case, integer=True), optimum(case)
        if not same(found, truth):
            costs = f"{found:.6g}, and the optimum is {truth:.6g}"
            return Trial(False, f"With {case}, the integer program of {system.name} gives {costs}.")
    told = f"The integer program of {system.name} meets the enumerated optimum"
    return Trial(True, f"{told} on {len(among)} instance{'s' * (len(among) > 1)}.")


def at_most(weaker: System, stronger: System) -> Trial:
    """On each case, and again with trips so cheap that the LP sends vehicles out."""
    among = [*cases(), *map(_with_cheap_trips, cases())]
    bounds = [(weaker.least(case), stronger.least(case)) for case in among]
    above, under = sum(below(b, a) for a, b in bounds), sum(below(a, b) for a, b in bounds)
    counts = f"on {under} of {len(bounds)} instances, and above it on {above}"
    return Trial(not above, f"{weaker.name} is below {stronger.name} {counts}.")


def _with_cheap_trips(case: Case) -> Case:
    instance = case.instance
    distances = instance.distances.copy()
    distances[0], distances[:, 0] = distances[0] / 5, distances[:, 0] / 5
    fleet = [replace(kind, fixed_cost=kind.fixed_cost / 5) for kind in instance.vehicle_types]
    return Case(Instance(instance.demands, distances, fleet))


def projects_to(system: System, *rows: Name) -> Trial:
    """In place of the load rows, these give the same optimum in any direction of a, b and y."""
    systems = system, without_loads(system.formulation, *rows), without_loads(system.formulation)
    random, cut = np.random.default_rng(0), 0
    for case in cases():
        model = case.model(system.formulation)
        programs = [Relaxation(each.table(case)) for each in systems]
        is_load = np.arange(model.column_count) >= model.blocks[-1].columns.start
        noise = random.normal(size=(OBJECTIVES - 1, model.column_count))
        for costs in (model.costs, *np.where(is_load, 0, noise)):
            whole, projected, bare = (each.minimum(costs) for each in programs)
            if not same(whole, projected):
                values = f"{whole:.6g}, and {systems[1].name} {projected:.6g}"
                return Trial(False, f"With {case}, {system.name} gives {values}.")
            cut += below(bare, whole)
    counts = f"{OBJECTIVES * len(cases())} objectives on {len(cases())} instances"
    told = f"{systems[1].name} gives the optimum of {system.name} for {counts}"
    return Trial(cut > 0, f"{told}; the rows matter in {cut}.")


def _follows(
    premise: str, conclusion: Family, pairs: Iterable[tuple[Case, System, Family]]
) -> Trial:
    rows, tried = 0, set[Case]()
    for case, system, part in pairs:
        table = Table.of([part], case, system.formulation)
        if not len(table):
            continue
        rows, tried = rows + len(table), tried | {case}
        if example := next(Relaxation(system.table(case)).cut_off(table), None):
            return Trial(False, f"{premise} does not imply {title(conclusion)}: {_told(example)}")
    _check_tried(rows > 0, conclusion)
    counts = f"{rows:,} rows on {len(tried)} instances"
    return Trial(True, f"{premise} implies {title(conclusion)}: {counts}.")


def _check_tried(was_tried: bool, rows: Family) -> None:
    if not was_tried:
        raise HvrpError(f"the audit found no row of {title(rows)} to try")


def _told(example: Example) -> str:
    capacities = [int(kind.capacity) for kind in example.fleet]
    has_loads = any(f"{letter}[" in example.row for letter in "uvfg")
    shown = {name: value for name, value in example.point.items() if has_loads or name[0] in "abxy"}
    point = ", ".join(f"{name}={value:.3g}" for name, value in shown.items())
    return (
        f"with demands {list(example.demands[1:])} and capacities {capacities}, at {point}, the "
        f"row {example.row} has the sides {example.left:.4g} and {example.right:.4g}."
    )

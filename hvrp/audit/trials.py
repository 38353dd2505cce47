"""The ways to try a mathematical claim. A failure is a proof; a pass is evidence."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations

import numpy as np

from hvrp.audit.claims import Trial
from hvrp.audit.systems import Name, System, cases, family, many_cases, on_set, title, without_loads
from hvrp.model.family import Family
from hvrp.problem.instance import Instance
from hvrp.runtime.errors import HvrpError
from hvrp.workbench.implication import Relaxation
from hvrp.workbench.instances import Case
from hvrp.workbench.table import Table
from hvrp.workbench.validity import counterexample
from hvrp.workbench.verdicts import Example

TOLERANCE = 1e-6
OBJECTIVES = 10

# Whether a claim speaks of this set of customers.
Condition = Callable[[Case, Sequence[int]], bool]


def same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def below(first: float, second: float) -> bool:
    return first < second and not same(first, second)


def valid(name: Name, formulation: int, among: Sequence[Case] | None = None) -> Trial:
    """Try whether all solutions meet a family, with tight loads and b as the trip's type."""
    tried, rows = family(name), []
    for case in (case for case in among or many_cases() if case.suits(formulation)):
        table = Table.of([tried], case, formulation)
        if example := counterexample(table):
            return Trial(False, f"A solution breaks {title(tried)}: {_describe(example)}")
        rows.append(len(table.with_variables))
    counts = _counted(rows, tried)
    return Trial(True, f"No solution breaks {title(tried)} in HVRP{formulation}: {counts}.")


def implies(system: System, name: Name, among: Sequence[Case] | None = None) -> Trial:
    """Try whether every point of the system's LP meets the rows of a family."""
    conclusion = family(name)
    pairs = (
        (Relaxation(system.table(case)), Table.of([conclusion], case, system.formulation))
        for case in among or cases()
    )
    return _follows(system.name, conclusion, pairs)


def dominates(strong: Name, weak: Name, formulation: int, when: Condition | None = None) -> Trial:
    """Try whether one family's rows imply another's set by set, given the degree equations."""
    first, second = family(strong), family(weak)

    def pairs() -> Iterator[tuple[Relaxation, Table]]:
        for case in cases():
            program = Relaxation(without_loads(formulation).table(case))
            sizes = range(1, case.n + 1) if first.sizes or second.sizes else [case.n]
            for members in (S for size in sizes for S in combinations(range(1, case.n + 1), size)):
                if when is None or when(case, members):
                    with program.assuming(Table.of([on_set(first, members)], case, formulation)):
                        yield program, Table.of([on_set(second, members)], case, formulation)

    return _follows(title(first), second, pairs())


def equivalent(first: Name, second: Name, formulation: int, when: Condition | None = None) -> Trial:
    both = dominates(first, second, formulation, when), dominates(second, first, formulation, when)
    return next((each for each in both if not each.passed), None) or Trial(
        True, f"{both[0].evidence} So does the converse."
    )


def for_all_customers(case: Case, members: Sequence[int]) -> bool:
    return len(members) == case.n


def on_feasible_set(system: System, name: Name, among: Sequence[Case] | None = None) -> Trial:
    """Try whether every integer point of the system meets a family, be it routes or not."""
    tried, rows = family(name), []
    for case in among or cases():
        premises, table = system.table(case), Table.of([tried], case, system.formulation)
        relaxed, program = Relaxation(premises), Relaxation(premises, integer=True)
        _check_feasible(program, system.name, table)
        rows.append(len(table.with_variables))
        # The LP settles most rows, and much sooner.
        left = (row for row in range(len(table)) if _may_break(relaxed, table, row))
        if example := next(program.cut_off(table, left), None):
            told = f"An integer point of {system.name} breaks {title(tried)}: {_describe(example)}"
            return Trial(False, told)
    counts = _counted(rows, tried)
    return Trial(True, f"No integer point of {system.name} breaks {title(tried)}: {counts}.")


def _may_break(relaxed: Relaxation, table: Table, row: int) -> bool:
    """Whether the LP leaves room for an integer point that breaks the row."""
    factors = table.coefficients(row)
    most = -relaxed.minimum(-factors)
    has_loads = factors[table.model.blocks[-1].span].any()
    if not has_loads and (factors == factors.round()).all():
        most = np.floor(most + 1e-4)  # The row's value at an integer point is whole.
    return below(table.limits[row], most)


def optimum(instance: Instance) -> float:
    """Return the optimal cost by brute force, with no preprocessing and no model."""

    @cache
    def trip_cost(members: frozenset[int]) -> float:
        length = min(
            sum(instance.distances[arc] for arc in pairwise((0, *order, 0)))
            for order in permutations(members)
        )
        costs = (
            instance.fixed_cost_weight * kind.fixed_cost
            + instance.distance_weight * kind.unit_cost * length
            for kind in instance.vehicle_types
            if instance.demands[list(members)].sum() <= kind.capacity
        )
        return min(costs, default=math.inf)

    @cache
    def cheapest(left: frozenset[int]) -> float:
        trips = (frozenset(S) for size in range(len(left)) for S in combinations(left, size + 1))
        return min((trip_cost(trip) + cheapest(left - trip) for trip in trips), default=0.0)

    return cheapest(frozenset(range(1, len(instance.demands))))


def is_formulation(system: System, among: Sequence[Case] | None = None) -> Trial:
    """Try whether the system's integer program has the optimum that brute force finds."""
    among = among or cases()
    for case in among:
        found, truth = system.least(case, integer=True), optimum(case.instance)
        if not same(found, truth):
            costs = f"{found:.6g}, and the optimum is {truth:.6g}"
            return Trial(False, f"With {case}, the integer program of {system.name} gives {costs}.")
    told = f"The integer program of {system.name} meets the optimum of brute force"
    return Trial(True, f"{told} on {len(among)} instance{'s' * (len(among) > 1)}.")


def at_most(weaker: System, stronger: System) -> Trial:
    """Try that `weaker` never has the higher LP bound: on each case, and with cheap trips."""
    among = [*cases(), *map(_with_cheap_trips, cases())]
    bounds = [(weaker.least(case), stronger.least(case)) for case in among]
    above, under = sum(below(b, a) for a, b in bounds), sum(below(a, b) for a, b in bounds)
    counts = f"on {under} of {len(bounds)} instances, and above it on {above}"
    if not np.isfinite(bounds).all():
        raise HvrpError(f"the audit found {weaker.name} or {stronger.name} infeasible")
    return Trial(not above, f"{weaker.name} is below {stronger.name} {counts}.")


def _with_cheap_trips(case: Case) -> Case:
    instance = case.instance
    distances = instance.distances.copy()
    distances[0], distances[:, 0] = distances[0] / 5, distances[:, 0] / 5
    fleet = [replace(kind, fixed_cost=kind.fixed_cost / 5) for kind in instance.vehicle_types]
    return Case(Instance(instance.demands, distances, fleet))


def projects_to(system: System, *rows: Name) -> Trial:
    """Try whether `rows` in place of the load rows keep each optimum over a, b and y."""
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


def _follows(premise: str, conclusion: Family, pairs: Iterable[tuple[Relaxation, Table]]) -> Trial:
    rows = Counter[Case]()
    for program, table in pairs:
        _check_feasible(program, premise, table)
        rows[table.case] += len(table.with_variables)
        if example := next(program.cut_off(table), None):
            told = f"{premise} does not imply {title(conclusion)}: {_describe(example)}"
            return Trial(False, told)
    counts = _counted(list(rows.values()), conclusion)
    return Trial(True, f"{premise} implies {title(conclusion)}: {counts}.")


def _check_feasible(program: Relaxation, name: str, table: Table) -> None:
    """Raise if the rows leave no point, since they would then imply anything."""
    if program.minimum(np.zeros(table.model.column_count)) == math.inf:
        raise HvrpError(f"the audit found no point of {name} to try, with {table.case}")


def _counted(rows: Sequence[int], tried: Family) -> str:
    """Say how many rows were tried. Raise if none was, since any claim would then pass."""
    if not any(rows):
        raise HvrpError(f"the audit found no row of {title(tried)} to try")
    return f"{sum(rows):,} rows on {np.count_nonzero(rows)} instances"


def _describe(example: Example) -> str:
    capacities = [int(kind.capacity) for kind in example.fleet]
    has_loads = any(f"{letter}[" in example.row for letter in "uvfg")
    shown = {name: value for name, value in example.point.items() if has_loads or name[0] in "abxy"}
    point = ", ".join(f"{name}={value:.3g}" for name, value in shown.items())
    return (
        f"with demands {list(example.demands[1:])} and capacities {capacities}, at {point}, the "
        f"row {example.row} has the sides {example.left:.4g} and {example.right:.4g}."
    )

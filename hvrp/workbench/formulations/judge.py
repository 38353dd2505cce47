"""Chooses the instances for a formulation, and gives the verdict."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, pairwise
from random import Random

import numpy as np

from hvrp.lp.backend import Inexact
from hvrp.lp.highs import Highs
from hvrp.lp.loop import solve_relaxation
from hvrp.lp.user_model import model_of, probed
from hvrp.model.catalogue import added_families, with_constraints
from hvrp.model.formulation import PAPERS, Formulation
from hvrp.problem.instance import Instance, VehicleType
from hvrp.runtime.deadline import Deadline, Stopped
from hvrp.runtime.errors import InputError
from hvrp.runtime.progress import State
from hvrp.workbench.formulations import checks
from hvrp.workbench.formulations.program import Program, Work
from hvrp.workbench.instances import Case, random_cases
from hvrp.workbench.shrinking import shrink
from hvrp.workbench.verdicts import Comparison, Fault, FormulationValidation, Witness

# How many instances of each number of customers. Half as many edge cases come on top.
CASES = {1: 2, 2: 10, 3: 36, 4: 36, 5: 16, 6: 6, 7: 2}
LONG_TRIPS = (6, 7)  # In one instance each, a vehicle can take all of so many customers.
# Models may grow with the capacity, and solvers' tolerances with the costs.
MOST_CAPACITY, MOST_COST = 24, 1000
COSTS_PER_CASE = 8  # A formulation without y meets each case with so many other distances too.
COMPARED_CASES = 30
WORK, WORK_TO_SHRINK = 25_000, 5_000
# Only a slow model or a busy machine meets these before the counted limits.
SECONDS, SECONDS_TO_SHRINK, SECONDS_TO_COMPARE = 42, 12, 12

Check = Callable[[Program], Fault | None]


def judge(formulation: Formulation, stage: str, deadline: Deadline) -> FormulationValidation:
    formulation, work = probed(formulation), Work(deadline)
    stage = stage if formulation.variables else "base"
    added_families(formulation, stage)  # Refuses an unknown stage before any work is done.
    ways: list[Check] = [checks.wrong_optimum]
    if formulation.variables:
        ways = [checks.admitted_point, checks.lost_solution]
    tried: list[Case] = []
    fault, ran_out_of_time = None, True
    with suppress(Stopped), deadline.sooner(SECONDS):
        for case in _cases(formulation):
            program = Program(case, formulation, work)
            fault, check = next(((f, c) for c in ways if (f := _run(c, program))), (None, ways[0]))
            tried.append(case)
            if fault or work.spent > WORK:
                break
        ran_out_of_time = False
    deadline.check()
    return FormulationValidation(
        name=formulation.name,
        valid=False if fault else True if tried else None,
        counterexample=fault and _smallest(formulation, tried[-1], check, fault, deadline),
        has_y=bool(formulation.variables),
        instances=len(tried),
        most_customers=max((case.n for case in tried), default=0),
        ran_out_of_time=ran_out_of_time,
        ran_out_of_work=work.spent > WORK,
        stage=stage,
        comparisons=() if fault else _comparisons(formulation, stage, tried, deadline),
    )


def _run(check: Check, program: Program) -> Fault | None:
    try:
        return check(program)
    except Inexact as error:
        formulation = program.model.definition
        place = f"{formulation.source}: formulation {formulation.name}"
        raise InputError(f"{place}: {error} (with {program.case})") from error


def _suits(formulation: Formulation, case: Case) -> bool:
    problem = case.problem
    return (
        case.n > 0
        and problem.capacities[0] <= MOST_CAPACITY
        and problem.most_cost_per_customer <= MOST_COST
        and not formulation.refusal(problem.features)
        and (case.listed is not None or bool(formulation.variables))
        and case.solutions.count > 0
    )


def _cases(formulation: Formulation) -> Iterator[Case]:
    """Yield cases of all sizes and kinds by turns, so that an early stop has still seen a mix."""
    turns, sources = [], {}
    for n, ordinary in CASES.items():
        for edge, wanted in ((False, ordinary), (True, ordinary // 2 * (n > 1))):
            drawn = islice(random_cases(n, seed=2, listed=True, edge=edge), 40 * wanted)
            sources[n, edge] = (case for case in drawn if _suits(formulation, case))
            turns += [((turn + 0.5) / wanted, n, edge) for turn in range(wanted)]
    for n in LONG_TRIPS:  # Random capacities seldom allow these.
        sources[-n, False] = (case for case in [_one_long_trip(n)] if _suits(formulation, case))
        turns.append((n / 60, -n, False))
    random = Random(0)
    for _, n, edge in sorted(turns):
        for case in islice(sources[n, edge], 1):
            yield case
            others = (_with_other_costs(case, random) for _ in range(COSTS_PER_CASE))
            if not formulation.variables:
                yield from (each for each in others if _suits(formulation, each))


def _one_long_trip(n: int) -> Case:
    points = [(place, place % 2) for place in range(n + 1)]
    return Case(Instance.from_coordinates(points, [0, *[1] * n], [VehicleType(n, 50)]))


def _with_other_costs(case: Case, random: Random) -> Case:
    """Return the case with cheap arcs along a solution, or along random paths and cycles."""
    nodes = len(case.instance.demands)
    tours = [[0, *route.customers] for route in random.choice(checks.tried_solutions(case))]
    if random.random() < 0.6:
        order = random.sample(range(1, case.n + 1), case.n)
        ends = sorted({0, case.n, *random.choices(range(case.n), k=random.randint(0, 2))})
        tours = [[0] * (random.random() < 0.7) + order[a:b] for a, b in pairwise(ends)]
    distances = np.reshape([random.randint(30, 60) for _ in range(nodes**2)], (nodes, nodes))
    for tour in tours:
        distances[tour, np.roll(tour, -1)] = random.randint(0, 3)
    given = case.instance.distances
    if (given == given.T).all():
        distances = np.minimum(distances, distances.T)
    distances = np.where(given < np.inf, distances, np.inf)
    return Case(replace(case.instance, distances=distances), is_edge=case.is_edge)


def _smallest(
    formulation: Formulation, failing: Case, check: Check, fault: Fault, deadline: Deadline
) -> Fault:
    faults, work = [fault], Work(deadline)

    def fails(case: Case) -> bool:
        if work.spent > WORK_TO_SHRINK:
            raise Stopped
        with suppress(InputError):  # A second fault must not hide the first.
            found = _suits(formulation, case) and _run(check, Program(case, formulation, work))
            if found and found.kind == fault.kind:
                faults.append(found)
                return True
        return False

    with suppress(Stopped), deadline.sooner(SECONDS_TO_SHRINK):
        shrink(failing, fails)
    return faults[-1]


def _comparisons(
    formulation: Formulation, stage: str, cases: Sequence[Case], deadline: Deadline
) -> tuple[Comparison, ...]:
    """Compare the formulation's LP bound with that of each of the paper's formulations."""

    def bound(of: Formulation, case: Case) -> float:
        state, families = State(), with_constraints(of, added_families(of, stage))
        model = model_of(case.problem, of, deadline)
        solve_relaxation(model, families, Highs(deadline), deadline, state, literal=True)
        return state.lower_bound or 0.0

    found: dict[int, list[tuple[float, float, Case]]] = {number: [] for number in PAPERS}
    plain = [case for case in cases if case.n >= 3 and not case.problem.lone_routes]
    with suppress(Stopped), deadline.sooner(SECONDS_TO_COMPARE):
        for case in plain[:: 1 + len(plain) // (2 * COMPARED_CASES)][:COMPARED_CASES]:
            own = bound(formulation, case)
            for number, papers in PAPERS.items():
                if not papers.refusal(case.problem.features):
                    found[number].append((own, bound(papers, case), case))
    return tuple(_comparison(number, bounds) for number, bounds in found.items())


def _comparison(number: int, bounds: list[tuple[float, float, Case]]) -> Comparison:
    def witnesses(sign: int) -> list[Witness]:
        return [
            Witness(**case.figures(), bound=round(own, 6), papers_bound=round(papers, 6))
            for own, papers, case in sorted(bounds, key=lambda each: each[2].n)
            if sign * (own - papers) > 1e-5 * max(1, papers)
        ]

    above, below = witnesses(1), witnesses(-1)
    return Comparison(
        formulation=number,
        above=len(above),
        equal=len(bounds) - len(above) - len(below),
        below=len(below),
        witness_above=next(iter(above), None),
        witness_below=next(iter(below), None),
    )

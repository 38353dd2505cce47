"""Runs the checks on a family. Work is limited by counts and not by time, so verdicts repeat."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from random import Random

import numpy as np

from hvrp.model.catalogue import added_families, is_papers, with_constraints
from hvrp.model.family import Family
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import InputError
from hvrp.workbench.dimension import Hull
from hvrp.workbench.implication import Relaxation
from hvrp.workbench.instances import Case, cases_for_sets, standard_cases
from hvrp.workbench.promises import broken_promises
from hvrp.workbench.separation import Offers, TableOf, on_larger_sets
from hvrp.workbench.shrinking import shrink
from hvrp.workbench.table import Table
from hvrp.workbench.validity import counterexample
from hvrp.workbench.verdicts import Example, Strength, Tried, Validation, Verdict

# Limits on the work for a family, over all its formulations. The edge cases come on top.
CALLS = 10_000
LP_CASES = 360
PROMISE_CASES = 100
CALLS_ON_LARGER_SETS, SEPARATED_CASES = 4000, 240
# Limits on the work for each formulation.
HULL_CASES = 12
ROWS_PER_CASE = 12
# The largest instances whose LP or hull is worked out.
LP_CUSTOMERS, LP_CAPACITY, HULL_SOLUTIONS = 12, 1000, 4000


def judge(
    family: Family,
    stage: str = "base",
    *,
    edge_cases: bool = False,
    deadline: Deadline | None = None,
) -> Validation:
    """Judge a family. `edge_cases` adds instances with forbidden arcs, zero demands and such."""
    # A user's formulation has the a, b, x and y of HVRP3.
    numbers = [each if isinstance(each, int) else 3 for each in family.formulations]
    numbers = list(dict.fromkeys(numbers))
    for formulation in numbers:
        added_families(formulation, stage)  # Refuses an unknown stage before any work is done.
    suspects: list[Case] = []
    verdicts = []
    for formulation, cases in zip(
        numbers, _cases_by_formulation(family, numbers, edge_cases), strict=True
    ):
        verdict, tested = _validity(
            family, formulation, _checking_deadline(deadline, [*suspects, *cases])
        )
        if verdict.valid:
            verdict = _with_merits(verdict, family, stage, tested)
        if verdict.valid is not False and not (is_papers(family) and not family.any_size):
            verdict = _in_separation(verdict, family, stage, cases, len(numbers))
        verdicts.append(verdict)
        if found := verdict.counterexample:
            suspects = [Case(found.instance)]
    return Validation(
        name=family.name,
        sizes=None if family.sizes is None else tuple(family.sizes),
        stage=stage,
        valid=_on_all(each.valid for each in verdicts),
        implied=_on_all(each.implied for each in verdicts),
        valid_for_any_size=_on_all(each.valid_for_any_size for each in verdicts),
        promises_kept=not any(each.broken_promises for each in verdicts),
        counterexample=next(
            (each.counterexample for each in verdicts if each.valid is False), None
        ),
        formulations=tuple(verdicts),
    )


def _checking_deadline(deadline: Deadline | None, cases: Iterable[Case]) -> Iterator[Case]:
    """Yield the cases, and check the deadline before each, so that Ctrl-C ends the work."""
    for case in cases:
        if deadline:
            deadline.check()
        yield case


def _on_all(answers: Iterable[bool | None]) -> bool | None:
    """Return False if any answer is False, else None if any is undecided, else True."""
    given = set(answers)
    return False if False in given else None if None in given else True


def _cases_by_formulation(
    family: Family, numbers: list[int], edge_cases: bool
) -> Iterator[list[Case]]:
    """Yield each formulation's cases: all, or every few if all would need too many calls."""

    def of_kind(*, edge: bool) -> list[Case]:
        found = [*standard_cases(edge=edge), *cases_for_sets(family.sizes or (), edge=edge)]
        return sorted(found, key=lambda case: case.n)

    cases = of_kind(edge=False)
    probes = [case for case in cases[::10] if case.suits(numbers[0])]
    calls = sum(
        len(family.parameters(case.model(numbers[0])))
        * sum(size <= case.n for size in family.sizes or [1])
        for case in probes
    )
    stride = max(1, math.ceil(calls / len(probes) * len(cases) * len(numbers) / CALLS))
    if edge_cases:
        cases += of_kind(edge=True)  # They come last, since an ordinary counterexample says more.
    for turn in range(len(numbers)):
        yield cases[turn % stride :: stride]


def _validity(
    family: Family, formulation: int, cases: Iterable[Case]
) -> tuple[Verdict, list[Case]]:
    """Look for a counterexample. Return the verdict so far, and the cases that had rows."""
    tested: list[Case] = []
    sizes: set[int] = set()
    rows = 0
    for case in (case for case in cases if case.suits(formulation)):
        table = Table.of([family], case, formulation)
        sizes |= table.set_sizes
        found = counterexample(table)
        if found or len(table.with_variables):
            tested.append(case)
            rows += len(table.with_variables)
        if found:
            return Verdict(
                formulation=formulation,
                valid=False,
                implied=False,  # Every solution is a point of the LP.
                tried=_tried(tested, rows),
                counterexample=_smallest(
                    partial(Table.of, [family], formulation=formulation), case
                ),
            ), tested
    missing = ", ".join(str(size) for size in family.sizes or () if size not in sizes)
    if missing or not tested:
        what = f"set of size {missing}" if missing else "row with a variable in it"
        return Verdict(
            formulation=formulation,
            valid=None,
            implied=None,
            tried=_tried(tested, rows),
            untested=f"no instance gave a {what}",
        ), tested
    verdict = Verdict(formulation=formulation, valid=True, implied=None, tried=_tried(tested, rows))
    return verdict, tested


def _with_merits(verdict: Verdict, family: Family, stage: str, tested: Sequence[Case]) -> Verdict:
    """Add to a valid family's verdict whether it is implied, its strength and broken promises."""
    formulation = verdict.formulation
    small = _small_for_lp(tested)
    formulations = len(family.formulations)
    implied, maximised, cut_off = _novelty(
        family, formulation, stage, _spread(small, min(LP_CASES // formulations, 120))
    )
    return replace(
        verdict,
        implied=implied,
        rows_maximised=maximised,
        cut_off=cut_off,
        strength=_strength(family, formulation, [case for case in tested if not case.is_edge]),
        broken_promises=broken_promises(
            family, formulation, _spread(small, min(PROMISE_CASES // formulations, 80))
        ),
    )


def _in_separation(
    verdict: Verdict, family: Family, stage: str, cases: Sequence[Case], formulations: int
) -> Verdict:
    """Try the rows that a search adds. A fault refutes only a family meant to be searched."""
    formulation = verdict.formulation
    cases = [c for c in cases if c.suits(formulation) and c.n >= 3]
    trials: list[tuple[TableOf, Sequence[Case]]] = []
    offers = Offers(family, formulation, stage)
    if family.separate or (family.rows is None and is_papers(family)):
        trials.append((offers, _spread(_small_for_lp(cases), SEPARATED_CASES // formulations)))
    # What a `separate` returns is all that it will add. Our own search may choose any set.
    if family.sizes is not None and not family.separate:
        larger = on_larger_sets(family, max(case.n for case in cases))
        calls = 4 * len(family.parameters(cases[len(cases) // 2].model(formulation)))
        most = max(8, CALLS_ON_LARGER_SETS // (formulations * max(calls, 4)))
        trials.append((partial(Table.of, [larger], formulation=formulation), _spread(cases, most)))
    is_meant, tested, rows = family.any_size or bool(family.separate), [], 0
    for table_of, chosen in trials:
        for case in chosen:
            try:
                table = table_of(case)
            except InputError as error:
                if is_meant:
                    raise
                return replace(verdict, valid_for_any_size=False, fault_on_larger_sets=str(error))
            tested += [case] * bool(len(table.with_variables))
            rows += len(table.with_variables)
            if counterexample(table):
                found = _smallest(table_of, case)
                if is_meant:
                    verdict = replace(verdict, valid=False, implied=False, counterexample=found)
                cause = f"the row for {found.where if found else 'a set'} cuts off a solution"
                return replace(verdict, valid_for_any_size=False, fault_on_larger_sets=cause)
    if tested and not verdict.tried.instances:  # It lists no rows, so these are all the evidence.
        verdict = replace(verdict, valid=True, untested=None, tried=_tried(tested, rows))
    implied = False if offers.was_violated else verdict.implied
    return replace(verdict, implied=implied, valid_for_any_size=True if tested else None)


def _tried(cases: Sequence[Case], rows: int) -> Tried:
    return Tried(
        instances=len(cases),
        sampled=sum(not case.solutions.are_all for case in cases),
        solutions=sum(case.solutions.count for case in cases if case.solutions.are_all),
        rows=rows,
        most_customers=max((case.n for case in cases), default=0),
    )


def _small_for_lp(cases: Sequence[Case]) -> list[Case]:
    return [c for c in cases if c.n <= LP_CUSTOMERS and c.problem.capacities[0] <= LP_CAPACITY]


def _spread(cases: Sequence[Case], most: int) -> list[Case]:
    """Some ordinary cases, evenly from the first to the last, and half as many edge cases."""
    chosen = []
    for is_edge, wanted in ((False, most), (True, most // 2)):
        alike = [case for case in cases if case.is_edge == is_edge]
        places = np.linspace(0, len(alike) - 1, min(wanted, len(alike)), dtype=int)
        chosen += [alike[place] for place in places]
    return chosen


def _some_rows(table: Table, random: Random) -> list[int]:
    rows = table.with_variables.tolist()
    return sorted(random.sample(rows, min(ROWS_PER_CASE, len(rows))))


def _smallest(table_of: TableOf, failing: Case) -> Example | None:
    """Shrink a failing case, and return the counterexample on the result."""

    def example(case: Case) -> Example | None:
        try:
            return counterexample(table_of(case))
        except InputError:
            return None  # A second fault must not hide the first.

    return example(shrink(failing, lambda case: example(case) is not None))


def _novelty(
    family: Family, formulation: int, stage: str, cases: Sequence[Case]
) -> tuple[bool | None, int, Example | None]:
    """Whether the stage implies the rows, how many were maximised, and a point that is cut off."""
    premises = with_constraints(formulation, added_families(formulation, stage))
    random, maximised = Random(formulation), 0
    unseen = set(family.sizes or ())
    whole = None
    plain_first = sorted(cases, key=lambda case: (case.is_edge, bool(case.problem.lone_routes)))
    for case in plain_first:
        table = Table.of([family], case, formulation)
        lp = Relaxation(Table.of(premises, case, formulation))
        unseen -= table.set_sizes
        for row in _some_rows(table, random):
            maximised += 1
            for example in lp.cut_off(table, [row]):
                if example.is_fractional:
                    return False, maximised, example
                whole = whole or example  # A solution with slack in its loads says less.
    return False if whole else True if maximised and not unseen else None, maximised, whole


def _strength(family: Family, formulation: int, cases: Sequence[Case]) -> Strength | None:
    # With a handful of solutions, nearly every row that is ever tight is a facet.
    rich = [c for c in cases if c.solutions.are_all and 50 <= c.solutions.count <= HULL_SOLUTIONS]
    random = Random(0)
    random.shuffle(rich)
    measured, with_loads = [], False
    for case in islice(rich, HULL_CASES):
        table = Table.of([family], case, formulation)
        hull = Hull(table)
        with_loads |= hull.with_loads
        measured += [(hull.face_dimension(r), hull.dimension) for r in _some_rows(table, random)]
    if not measured:
        return None
    face, whole = np.array(measured).T
    return Strength(
        instances=min(len(rich), HULL_CASES),
        rows=len(measured),
        facets=int((face == whole - 1).sum()),
        equations=int((face == whole).sum()),
        never_tight=int((face < 0).sum()),
        mean_dimension=round(float(face.mean()), 1),
        mean_hull_dimension=round(float(whole.mean()), 1),
        with_loads=with_loads,
    )

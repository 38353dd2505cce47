"""Checks what the solve loop takes on trust from a family, besides its validity."""

from collections.abc import Sequence
from random import Random

import numpy as np

from hvrp.model.catalogue import CONSTRAINTS, with_constraints
from hvrp.model.family import Family
from hvrp.model.sets import Graph
from hvrp.workbench.implication import Relaxation
from hvrp.workbench.instances import Case
from hvrp.workbench.table import Batch, Table, batch_of
from hvrp.workbench.verdicts import BrokenPromise

TRIES_PER_CASE = 5


def broken_promises(
    family: Family, formulation: int, cases: Sequence[Case]
) -> tuple[BrokenPromise, ...]:
    """The first breach of each promise that the family makes."""
    checks = (
        (_check_replaces, family.replaces is not None),
        (_check_splits, family.splits),
        (_check_one_row_per_set, family.sizes is not None),
    )
    broken = []
    for check in (check for check, is_promised in checks if is_promised):
        random = Random(formulation)
        for case in cases:
            if breach := check(family, Table.of([family], case, formulation), random):
                broken.append(breach)
                break
    return tuple(broken)


def _check_replaces(family: Family, table: Table, _: Random) -> BrokenPromise | None:
    """Look for a point that the family admits and the constraint that it replaces cuts off."""
    case, formulation = table.case, table.model.formulation
    replaced = [
        c for c in CONSTRAINTS if c.number == family.replaces and formulation in c.formulations
    ]
    lp = Relaxation(Table.of(with_constraints(formulation, [family]), case, formulation))
    example = next(lp.cut_off(Table.of(replaced, case, formulation)), None)
    cause = f"the family does not imply ({family.replaces}), so the model without it is weaker"
    return BrokenPromise("replaces", cause, example) if example else None


def _check_splits(family: Family, table: Table, random: Random) -> BrokenPromise | None:
    """Looks for a point at which no arc joins the parts of a set, and only the set's row breaks."""
    case, model, graph = table.case, table.model, Graph(table.model)
    splittable = [
        (batch.parameter, batch.sets)
        for batch in table.batches
        if batch.sets is not None and batch.sets.shape[1] > 1
    ]
    if not splittable:
        return None
    lp = Relaxation(Table.of(with_constraints(model.formulation, []), case, model.formulation))
    for parameter, sets in random.choices(splittable, k=TRIES_PER_CASE):
        members = sets[random.randrange(len(sets))]
        labels = [1, 2, *random.choices([1, 1, 2, 3], k=len(members) - 2)]
        part_of = np.zeros(model.n + 1, dtype=int)
        part_of[members] = random.sample(labels, len(labels))
        parts = [np.flatnonzero(part_of == label) for label in sorted(set(labels))]
        i, j, _ = model.arcs
        joins = (part_of[i] > 0) & (part_of[j] > 0) & (part_of[i] != part_of[j])
        premises = [
            batch_of(family, graph, parameter, family.in_each_order(part[None])) for part in parts
        ]
        premises.append(Batch((joins * model.travel).sum() <= 0))
        whole = Table(case, model, [batch_of(family, graph, parameter, members[None])])
        with lp.assuming(Table(case, model, premises)):
            example = next(lp.cut_off(whole), None)
        if example:
            named = " and ".join(f"{{{', '.join(map(str, part))}}}" for part in parts)
            cause = (
                f"no used arc joins {named}, and their rows hold, but that of their union does "
                "not; the fast path would miss it, so leave out splits=True"
            )
            return BrokenPromise("splits", cause, example)
    return None


def _check_one_row_per_set(family: Family, table: Table, random: Random) -> BrokenPromise | None:
    """Check that a set's row stays the same alone and on used arcs only, as on the fast path."""
    model = table.model
    point = np.array([random.choice([0, random.random()]) for _ in range(model.column_count)])
    graph = Graph(model, point)
    for batch in random.sample(table.batches, min(TRIES_PER_CASE, len(table.batches))):
        assert batch.sets is not None
        row = random.randrange(len(batch.sets))
        alone = batch_of(family, graph, batch.parameter, batch.sets[row][None]).rows
        values = alone.body.value(point)[0], batch.rows.body.value(point)[row]
        if alone.sense != batch.rows.sense or not np.isclose(*values):
            cause = (
                f"the row of {batch.where(row)} changes with the other sets of the batch, or with "
                f"the arcs that the fast path lists for it (with {table.case})"
            )
            return BrokenPromise("one row for each set", cause)
    return None

"""The verdict on a family of inequalities."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from hvrp.model import catalogue
from hvrp.model.algebra import Rows
from hvrp.model.family import Family
from hvrp.runtime.deadline import Deadline

if TYPE_CHECKING:
    from hvrp.workbench.verdicts import Validation


def validate(family: str | int | Family, stage: str = "base") -> Validation:
    """Try a family on many small instances: is it valid, is it new, and how strong is it?

    It takes some seconds, and gives the same answer each time. See docs/validate.md.

    Parameters
    ----------
    family
        A `Family`, or the number or name of one of the paper's, as in 29 or "28:2,3,4".
    stage
        The family is new if the LP of this stage does not imply it.

    Raises
    ------
    InputError
        For an unknown name, or if the family's function fails on an instance.
    """
    from hvrp.model.family_file import guarded
    from hvrp.workbench.judge import judge

    chosen = catalogue.family(family)
    checked = chosen if chosen.source else guarded(chosen)
    deadline, results = Deadline(), []

    def rows(*arguments: object) -> Rows:
        deadline.check()  # Every step asks for rows, so this ends the work after Ctrl-C.
        return checked.rows(*arguments)

    # The work has a thread of its own, which leaves the caller's HiGHS scheduler alone.
    deadline.run(lambda: results.append(judge(replace(checked, rows=rows), stage, edge_cases=True)))
    return results[0]

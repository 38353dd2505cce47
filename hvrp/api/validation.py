"""The verdict on a family of inequalities."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hvrp.model import catalogue
from hvrp.model.family import Family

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
    return judge(chosen if chosen.source else guarded(chosen), stage, edge_cases=True)

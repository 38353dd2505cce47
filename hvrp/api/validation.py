"""The verdict on a family of inequalities, or on a formulation."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from hvrp.model import catalogue
from hvrp.model.family import Family
from hvrp.model.formulation import Formulation
from hvrp.model.guards import checked_formulation, guarded
from hvrp.runtime.deadline import Deadline

if TYPE_CHECKING:
    from hvrp.workbench.verdicts import FormulationValidation, Validation


@overload
def validate(family: Formulation, stage: str = "base") -> FormulationValidation: ...
@overload
def validate(family: str | int | Family, stage: str = "base") -> Validation: ...
def validate(
    family: str | int | Family | Formulation, stage: str = "base"
) -> Validation | FormulationValidation:
    """Try a family on many small instances: is it valid, is it new, and how strong is it?

    It takes some seconds, and gives the same answer each time. See docs/library.md.

    Parameters
    ----------
    family
        A `Family`, or the number or name of one of the paper's, as in 29 or "28:2,3,4".
        Or a `Formulation`: are its integer points the solutions, and how strong is its LP?
    stage
        The family is new if the LP of this stage does not imply it. Formulations are
        compared at this stage.

    Raises
    ------
    InputError
        For an unknown name, or if your function fails on an instance.
    """
    deadline, results = Deadline(), []
    # The work has a thread of its own, which leaves the caller's HiGHS scheduler alone.
    deadline.run(lambda: results.append(_judge(family, stage, deadline)))
    return results[0]


def _judge(
    subject: str | int | Family | Formulation, stage: str, deadline: Deadline
) -> Validation | FormulationValidation:
    from hvrp.workbench.formulations.judge import judge as judge_formulation
    from hvrp.workbench.judge import judge

    if isinstance(subject, Formulation):
        return judge_formulation(checked_formulation(subject), stage, deadline)
    chosen = catalogue.family(subject)
    # The paper's families need no guard, and `is_papers` would not know a guarded one.
    if not (chosen.source or catalogue.is_papers(chosen)):
        chosen = guarded(chosen)
    return judge(chosen, stage, edge_cases=True, deadline=deadline)

"""Turns the names that a caller gives into a formulation, its model and its families."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hvrp.lp.user_model import model_of
from hvrp.model import catalogue
from hvrp.model.family import Family
from hvrp.model.formulation import Formulation, Key, find_formulation, without_y
from hvrp.model.guards import checked_formulation
from hvrp.model.variables import Model
from hvrp.problem.preprocess import Reduced
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import InputError
from hvrp.runtime.progress import State

if TYPE_CHECKING:
    from hvrp.cuts.separator import Separator

CONTRADICTION = "contradiction: "  # How a note starts that doubts the result.


def chosen_formulation(key: Key | Formulation, others: Sequence[Formulation] = ()) -> Formulation:
    return checked_formulation(find_formulation(key, others))


@dataclass
class Choice:
    """A formulation, a stage and further families. Without a stage, it takes its usual one."""

    formulation: Formulation
    asked_stage: str | None
    extra: list[Family]
    cuts: list[Family] | None = None  # None: the method's usual ones.

    @classmethod
    def of(
        cls,
        formulation: Key | Formulation,
        stage: str | None,
        families: Iterable[str | int | Family],
        cuts: Iterable[str | int | Family] | None = None,
        others: Sequence[Formulation] = (),
    ) -> "Choice":
        choice = cls(chosen_formulation(formulation, others), stage, catalogue.resolved(families))
        if cuts is not None:
            own = [each for each in choice.extra if not catalogue.is_papers(each)]
            named = [cuts] if isinstance(cuts, str | int | Family) else cuts
            choice.cuts = [catalogue.family(each, own).for_any_size() for each in named]
            if not choice.cuts:
                raise InputError("name at least one family to separate")
            # Whatever a search misses, the sets of the listed sizes are all tried.
            choice.extra += [each for each in choice.cuts if not catalogue.is_papers(each)]
        for each in choice.cuts or ():
            each.check_fits(choice.formulation)
        _ = choice.added  # Raises for a wrong name now, before the model is built.
        return choice

    @property
    def stage(self) -> str:
        usual = catalogue.DEFAULT_STAGE if self.formulation.variables else "base"
        return usual if self.asked_stage is None else self.asked_stage

    @property
    def added(self) -> list[Family]:
        return catalogue.added_families(self.formulation, self.stage, self.extra)

    @property
    def stated(self) -> list[Family]:
        """The added families, and the paper's constraints if the formulation has those."""
        return catalogue.with_constraints(self.formulation, self.added)

    def model(self, problem: Reduced, deadline: Deadline, *, split_loads: bool = False) -> Model:
        """Build the model. That shows if a user's formulation has y, and may set the stage."""
        model = model_of(problem, self.formulation, deadline, split_loads=split_loads)
        self.formulation = model.definition
        return model

    def separator(
        self,
        model: Model,
        deadline: Deadline,
        state: State,
        *,
        has_usual: bool,
        in_tree: bool = False,
    ) -> "Separator | None":
        """Return the separator, if one is needed. `has_usual` gives the cuts a default."""
        families = [each for each in self.added if each.any_size]
        if not (families or self.cuts or has_usual):
            return None
        from hvrp.cuts.separator import Separator, usual_cuts

        cuts = self.cuts or (usual_cuts(model.definition, in_tree=in_tree) if has_usual else [])
        return Separator(model, [*cuts, *families], deadline, state)

    @property
    def separates(self) -> bool:
        return bool(self.cuts) or any(each.any_size for each in self.added)

    @property
    def notes(self) -> list[str]:
        return [] if self.formulation.variables else [without_y(self.formulation.title)]

    @property
    def users(self) -> list[Family | Formulation]:
        """The formulation and the families that a user wrote, and that may be wrong."""
        own = {each.name: each for each in self.extra if not catalogue.is_papers(each)}
        return [*[self.formulation] * bool(self.formulation.build), *own.values()]

    def contradiction(self, cost: float | None) -> str:
        """The note on a bound above `cost` or, without one, on a model that has no solution."""
        fault = "your rows make the model infeasible"
        if cost is not None:
            fault = f"the bound is above the known cost {cost:.12g}"
        if not self.users:
            return f"{CONTRADICTION}{fault}, which is wrong, or is for another variant or rounding"
        names = " or ".join(each.name for each in self.users)
        files = " ".join(dict.fromkeys(each.source.path for each in self.users if each.source))
        return (
            f"{CONTRADICTION}{fault}. The likely cause is that {names} cuts off a solution; "
            f"try `hvrp validate {files or 'FILE.py'}`"
        )

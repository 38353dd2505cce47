"""The stages that a configuration can ask for: the paper's, and the user's own."""

import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from typing import Any

from hvrp.lp.user_model import probed
from hvrp.model import catalogue
from hvrp.model.family import Family
from hvrp.model.formulation import PAPERS, Formulation, find_formulation
from hvrp.pipeline.config.schema import config_error
from hvrp.runtime.errors import InputError, unknown_name


@dataclass(frozen=True)
class Stage:
    """One of the paper's stages, or the stage `after` and the families `added`."""

    name: str
    after: "Stage | None" = None
    added: tuple[Family, ...] = ()

    @property
    def lineage(self) -> list[str]:
        """The paper's stage that it rests on, and the own stages from there up to this one."""
        return [*(self.after.lineage if self.after else ()), self.name]

    def families(self, formulation: Formulation) -> list[Family]:
        """Return the families added to the paper's stage that the formulation can take."""
        earlier = self.after.families(formulation) if self.after else []
        return earlier + [each for each in self.added if each.fits(formulation)]


def defined_stages(config: dict[str, Any], own: Sequence[Family]) -> dict[str, Stage]:
    """The paper's stages, then the user's, each after the one that it builds on."""
    stages = {name: Stage(name) for name in catalogue.STAGES}
    stated = config["stages"]
    names = [name.lower() for name in (*stages, *stated)]

    def define(name: str, waiting: tuple[str, ...]) -> Stage:
        if name in stages:
            return stages[name]
        after = stated[name].get("after", "base")
        if after in (*waiting, name):
            circle = " after ".join((*waiting, name, after))
            raise config_error(f"stages.{name}.after", f"the stages go in a circle: {circle}")
        if after not in (*stages, *stated):
            choices = dict.fromkeys((*stages, *stated))
            raise config_error(f"stages.{name}.after", unknown_name("stage", after, choices))
        try:
            added = tuple(catalogue.family(each, own) for each in stated[name]["add"])
        except InputError as error:
            raise config_error(f"stages.{name}.add", error) from None
        stages[name] = Stage(name, define(after, (*waiting, name)), added)
        return stages[name]

    for name in stated:
        if names.count(name.lower()) > 1:  # Some file systems ignore case.
            raise config_error(f"stages.{name}", "another stage has this name")
        define(name, ())
    return stages


def stages_to_solve(
    config: dict[str, Any], group: str, stages: dict[str, Stage], own: Sequence[Formulation]
) -> dict[str, list[Formulation]]:
    """Return the formulations to solve at each stage. An own stage needs its start too."""
    listed, asked = config[group]["stages"], {name: set[str]() for name in stages}
    for name, keys in listed.items():
        if name not in stages:
            raise config_error(f"{group}.stages", f"{name!r} is not one of {list(stages)}")
        try:
            formulations = [find_formulation(key, own) for key in keys]
        except InputError as error:
            raise config_error(f"{group}.stages.{name}", error) from None
        asked[name].update(each.name for each in formulations)
        owns = [name] * bool(stages[name].after) + [f.name for f in formulations if f.source]
        if owns and group != "own":
            cause = f"the paper's tables take only its own; list {owns[0]!r} under own.stages"
            raise config_error(f"{group}.stages", cause)
    for name, stage in reversed(stages.items()):
        if stage.after:
            asked[stage.after.name] |= asked[name]
    used = set().union(*asked.values())
    with redirect_stdout(sys.stderr):
        models = [
            probed(f, config["time_limit"]) for f in (*PAPERS.values(), *own) if f.name in used
        ]
    return {name: [f for f in models if f.name in names] for name, names in asked.items() if names}

"""Reads the configuration: its values, its instances and its stages."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from hvrp.formats.cited import Citation, read_cited
from hvrp.model.formulation import Formulation, find_formulation
from hvrp.model.user_file import load_files
from hvrp.pipeline import paths
from hvrp.pipeline.config.instances import InstanceEntry, instances_of
from hvrp.pipeline.config.runs import RunSet, run_of, runs_beyond
from hvrp.pipeline.config.schema import completed, config_error
from hvrp.pipeline.config.stages import defined_stages, stages_to_solve
from hvrp.problem.results import FORMAT_VERSION
from hvrp.runtime.errors import file_error
from hvrp.runtime.files import write_text

GROUPS = ("small", "large", "own")


class Config:
    """A checked configuration, with the shipped values for the keys that it leaves out."""

    def __init__(
        self, given: Mapping[str, Any], overrides: Mapping[str, Any] | None = None
    ) -> None:
        self.values = completed(given, overrides or {})
        own = load_files(self.values["families"])
        self.stages = defined_stages(self.values, own.families)
        self.asked = {
            group: stages_to_solve(self.values, group, self.stages, own.formulations)
            for group in GROUPS
        }
        self.own_formulations = {
            each.name: each
            for listed in self.asked["own"].values()
            for each in listed
            if each.source
        }
        cited = self.values["own"]["cited"]
        self.cited = read_cited(cited) if cited else []
        self.instances = {
            group: [
                instance
                for entry in self.values[group]["instances"]
                for instance in instances_of(entry, own=group == "own")
            ]
            for group in GROUPS
        }
        self._bundled = {e.key: e for e in (*self.instances["small"], *self.instances["large"])}
        self._own: dict[str, InstanceEntry] = {}
        for instance in self.instances["own"]:
            if self._own.setdefault(instance.key, instance) is not instance:
                cause = f"two instances are named {instance.name!r}; give one another `name`"
                raise config_error("own.instances", cause)
        stated, seeds = self.values["own"]["runs"], self.values["own"]["seeds"]
        runs = [run_of(name, each, own) for name, each in stated.items()]
        if runs and not self._own:
            raise config_error("own.runs", "there is nothing to run them on; list own.instances")
        self.runs_beyond = runs_beyond(self.values["beyond"], own)
        sets = [RunSet("own", self.instances["own"], runs, seeds), *self.runs_beyond]
        self.run_sets = {each.folder: each for each in sets}

    @classmethod
    def load(cls) -> Self:
        """The configuration that the run saved for its later steps."""
        try:
            return cls(json.loads(Path(paths.SETTINGS).read_bytes())["config"])
        except (ValueError, KeyError, TypeError) as error:
            raise file_error(paths.SETTINGS, None, "damaged; delete it and run again") from error

    def save(self) -> None:
        write_text(Path(paths.SETTINGS), self._as_json())

    def is_saved(self) -> bool:
        path = Path(paths.SETTINGS)
        return path.is_file() and path.read_bytes() == self._as_json().encode()

    def instance(self, folder: str, key: str) -> InstanceEntry:
        """The instance whose results are in `results/FOLDER/KEY/`."""
        if folder != "own":
            return self._bundled.setdefault(key, InstanceEntry("bounds", key, key))
        if key not in self._own:
            raise config_error("own.instances", f"no instance has the folder results/own/{key}")
        return self._own[key]

    @property
    def has_runs(self) -> bool:
        return bool(self.run_sets["own"].runs)

    def formulation(self, key: int | str) -> Formulation:
        return find_formulation(key, self.own_formulations.values())

    def cited_for(self, entry: InstanceEntry) -> list[Citation]:
        """Return the cited columns that apply to an instance: none for one of the paper's."""
        return self.cited if entry.folder == "own" else []

    @property
    def users_files(self) -> list[str]:
        """The files that the configuration names."""
        of_instances = (path for each in self.instances["own"] for path in each.files)
        others = [*(e.solution_file for e in self.instances["own"]), self.values["own"]["cited"]]
        return [*self.values["families"], *of_instances, *filter(None, others)]

    def unused_stages(self) -> list[str]:
        used = {each for name in self.asked["own"] for each in self.stages[name].lineage}
        return [name for name in self.values["stages"] if name not in used]

    def _as_json(self) -> str:
        stored = {"format_version": FORMAT_VERSION, "config": self.values}
        return json.dumps(stored, indent=2) + "\n"

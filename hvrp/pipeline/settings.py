"""The validated configuration, and the jobs that it asks for."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from hvrp.pipeline import layout
from hvrp.pipeline.config import completed, config_error
from hvrp.pipeline.jobs import Job, SolveJob
from hvrp.pipeline.stages import defined_stages, stages_to_solve
from hvrp.pipeline.subjects import Subject, subjects_of
from hvrp.problem.results import FORMAT_VERSION
from hvrp.runtime.errors import file_error
from hvrp.runtime.files import write_text

GROUPS = ("small", "large", "own")


class Settings:
    """A configuration, with the shipped values for the keys that it leaves out."""

    def __init__(
        self, config: Mapping[str, Any], overrides: Mapping[str, Any] | None = None
    ) -> None:
        self.config = completed(config, overrides or {})
        self.stages = defined_stages(self.config)
        self.asked = {group: stages_to_solve(self.config, group, self.stages) for group in GROUPS}
        self.subjects = {
            group: [
                subject
                for entry in self.config[group]["instances"]
                for subject in subjects_of(entry, own=group == "own")
            ]
            for group in GROUPS
        }
        self._by_folder: dict[tuple[str, str], Subject] = {}
        for subject in (each for group in self.subjects.values() for each in group):
            _check_no_braces("own.instances", subject.files)
            if self._by_folder.setdefault((subject.folder, subject.key), subject) is not subject:
                cause = f"two instances are named {subject.name!r}; give one another `name`"
                raise config_error("own.instances", cause)
        _check_no_braces("families", self.config["families"])

    @classmethod
    def load(cls) -> Self:
        """The settings that the run recorded."""
        try:
            return cls(json.loads(Path(layout.SETTINGS).read_bytes())["config"])
        except (ValueError, KeyError, TypeError) as error:
            raise file_error(layout.SETTINGS, None, "damaged; delete it and run again") from error

    def save(self) -> None:
        stored = {"format_version": FORMAT_VERSION, "config": self.config}
        write_text(Path(layout.SETTINGS), json.dumps(stored, indent=2) + "\n")

    def job(self, folder: str, instance: str, stage: str, formulation: str | int) -> Job:
        subject = self._by_folder.get((folder, instance)) or Subject("bounds", instance, instance)
        solver, literal, limit = (self.config[key] for key in ("solver", "literal", "time_limit"))
        return Job(subject, self.stages[stage], int(formulation), solver, literal, limit)

    def solve_job(self, instance: str) -> SolveJob:
        return SolveJob(self._by_folder["own", instance], self.config["own"]["solve_time_limit"])

    def jobs(self, *groups: str) -> list[Job]:
        return [
            self.job(subject.folder, subject.key, stage, formulation)
            for group in groups
            for subject in self.subjects[group]
            for stage, formulations in self.asked[group].items()
            for formulation in formulations
            if subject.takes(formulation)
        ]

    def results(self, *groups: str) -> list[str]:
        return [job.result for job in self.jobs(*groups)]

    def own_inputs(self) -> list[str]:
        """All that the reports on the user's instances are made from."""
        sources = [subject.upper_bound_file for subject in self.subjects["own"]]
        return [*self.results("own"), *filter(None, sources)]

    def unused_stages(self) -> list[str]:
        used = {each for name in self.asked["own"] for each in self.stages[name].lineage}
        return [name for name in self.config["stages"] if name not in used]


def _check_no_braces(place: str, paths: list[str]) -> None:
    for path in paths:
        if "{" in path:
            raise config_error(place, f"Snakemake takes braces for wildcards; rename {path}")

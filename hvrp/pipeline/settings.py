"""The validated configuration, and the jobs that it asks for."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from hvrp.model.catalogue import STAGES
from hvrp.pipeline import layout
from hvrp.pipeline.jobs import Job, Subject
from hvrp.problem.bundled import ROOT
from hvrp.problem.results import FORMAT_VERSION
from hvrp.runtime.errors import InputError, file_error
from hvrp.runtime.files import write_text

GROUPS = ("small", "large", "own")


class Settings:
    """A configuration, with the shipped values for the keys that it leaves out."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.config: dict[str, Any] = _merged(_load_yaml(ROOT / "config.yaml"), _plain(config))
        _validate(self.config)
        self.subjects = {
            group: [
                Subject.of(entry, own=group == "own") for entry in self.config[group]["instances"]
            ]
            for group in GROUPS
        }
        self._by_folder: dict[tuple[str, str], Subject] = {}
        for subject in (each for group in self.subjects.values() for each in group):
            if any("{" in path for path in subject.files):
                cause = f"Snakemake takes braces for wildcards; rename {' or '.join(subject.files)}"
                raise InputError(f"config: own.instances: {cause}")
            if self._by_folder.setdefault((subject.folder, subject.key), subject) is not subject:
                cause = f"two instances are named {subject.name!r}; give one another `name`"
                raise InputError(f"config: own.instances: {cause}")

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
        subject = self._by_folder.get((folder, instance)) or Subject.of(instance, own=False)
        solver, literal, limit = (self.config[key] for key in ("solver", "literal", "time_limit"))
        return Job(subject, stage, int(formulation), solver, literal, limit)

    def jobs(self, *groups: str) -> list[Job]:
        return [
            self.job(subject.folder, subject.key, stage, formulation)
            for group in groups
            for subject in self.subjects[group]
            for stage in STAGES
            for formulation in sorted(self.config[group]["stages"].get(stage, ()))
            if subject.takes(formulation)
        ]

    def results(self, *groups: str) -> list[str]:
        return [job.result for job in self.jobs(*groups)]


def _load_yaml(path: Path) -> Any:
    import yaml

    return yaml.safe_load(path.read_text(encoding="utf-8"))


def _plain(value: Any) -> Any:
    """Snakemake's `--config key=value` hands over words where a file would hold values."""
    if isinstance(value, Mapping):
        is_text = ("file", "fleet", "name")
        return {key: item if key in is_text else _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, str) and not value.startswith(("NaN", "Infinity", "-Infinity")):
        try:
            parsed = json.loads(value)
        except ValueError:
            return value
        return parsed if parsed is None or isinstance(parsed, int | float) else value
    return value


def _merged(default: Any, given: Any) -> Any:
    if isinstance(default, dict) and isinstance(given, dict):
        return default | {key: _merged(default.get(key), value) for key, value in given.items()}
    return default if given is None and isinstance(default, dict | list) else given


def _validate(config: dict[str, Any]) -> None:
    from jsonschema import Draft202012Validator

    schema = _load_yaml(ROOT / "workflow" / "schemas" / "config.schema.yaml")
    for error in Draft202012Validator(schema).iter_errors(config):
        cause = error.message
        if error.validator == "additionalProperties":
            known = error.schema["properties"]
            unknown = next(key for key in error.instance if key not in known)
            cause = f"unknown key {unknown!r}; choose from {', '.join(known)}"
        place = ".".join(map(str, error.absolute_path))
        raise InputError(f"config: {place}: {cause}" if place else f"config: {cause}")

"""An instance of the study, and a job on it: its command, its files and its resources."""

import hashlib
import math
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self

from hvrp.api.bounds import usable_formulations
from hvrp.formats.reader import read_instance
from hvrp.model.family import FORMULATIONS
from hvrp.pipeline import fingerprints, layout
from hvrp.problem import bundled
from hvrp.runtime.errors import InputError

SHORT_JOB_MINUTES = 5


class Shape(NamedTuple):
    customers: int
    types: int
    formulations: tuple[int, ...]
    upper_bound: float | None


@dataclass(frozen=True, eq=False)
class Subject:
    """An instance as the config lists it. `options` are those of `read_instance`."""

    folder: str
    name: str
    source: str
    options: dict[str, Any]

    @classmethod
    def of(cls, entry: str | dict[str, Any], *, own: bool) -> Self:
        options = {"file": entry} if isinstance(entry, str) else dict(entry)
        source = options.pop("file")
        name = options.pop("name", Path(source).stem)
        stated = {key: value for key, value in options.items() if value is not None}
        return cls("own" if own else "bounds", name, source, stated)

    @cached_property
    def key(self) -> str:
        """The name as a folder. A checksum keeps apart the names that would clash."""
        safe = re.sub(r"[^a-z0-9_-]+", "_", self.name.lower())[:60]
        return (
            safe
            if safe == self.name
            else f"{safe}-{hashlib.sha256(self.name.encode()).hexdigest()[:8]}"
        )

    @property
    def files(self) -> list[str]:
        """The user's own files."""
        if self.source in bundled.NAMES:
            return []
        return [self.source, *([self.options["fleet"]] if "fleet" in self.options else [])]

    @property
    def bundled_files(self) -> list[Path]:
        if self.source not in bundled.NAMES:
            return []
        return bundled.files(self.source, self.options.get("variant", "fsmf"))

    @cached_property
    def fingerprint(self) -> str:
        return fingerprints.of_files(self.bundled_files)

    @cached_property
    def shape(self) -> Shape | None:
        """None for a file that cannot be read. Its jobs then fail alone, and say why."""
        try:
            instance = read_instance(self.source, **self.options)
        except InputError:
            return None
        types = len(instance.vehicle_types)
        return Shape(
            instance.customer_count, types, usable_formulations(instance), instance.upper_bound
        )

    def takes(self, formulation: int) -> bool:
        shape = self.shape if self.folder == "own" else None
        return formulation in (shape.formulations if shape else FORMULATIONS)


@dataclass(frozen=True)
class Job:
    subject: Subject
    stage: str
    formulation: int
    solver: str
    literal: bool
    time_limit: float | None

    @property
    def result(self) -> str:
        folder, key = self.subject.folder, self.subject.key
        return layout.BOUND.format(
            folder=folder, instance=key, stage=self.stage, formulation=self.formulation
        )

    @property
    def arguments(self) -> list[str]:
        """For `hvrp`."""
        options = {"formulation": self.formulation, "stage": self.stage, "solver": self.solver}
        options |= {"output": self.result, "name": self.subject.name, **self.subject.options}
        if self.time_limit:
            options["time_limit"] = self.time_limit
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
        return ["bound", *flags, *["--literal"] * self.literal, "--", self.subject.source]

    @property
    def memory_mb(self) -> int:
        """About twice what docs/performance.md reports."""
        return math.ceil(400 + self._typed_arcs / 1000 + self._listed_rows / 150)

    @property
    def minutes(self) -> int:
        needed = 3 + self._typed_arcs / 25_000 + self._listed_rows / 5000
        return math.ceil(min(needed, 3 + (self.time_limit or math.inf) / 60))

    @property
    def cluster_group(self) -> str | None:
        return "short" if self.minutes <= SHORT_JOB_MINUTES else None

    @property
    def _typed_arcs(self) -> int:
        shape = self.subject.shape
        return shape.customers**2 * shape.types if shape else 0

    @property
    def _listed_rows(self) -> int:
        shape = self.subject.shape
        return 2 * self._typed_arcs + math.comb(shape.customers, 3) if shape and self.literal else 0

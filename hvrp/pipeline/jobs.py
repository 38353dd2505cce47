"""A job on an instance: its command, its files and its resources."""

import math
from dataclasses import dataclass

from hvrp.pipeline import layout
from hvrp.pipeline.stages import Stage
from hvrp.pipeline.subjects import Subject

SHORT_JOB_MINUTES = 5


@dataclass(frozen=True)
class Job:
    """One LP."""

    subject: Subject
    stage: Stage
    formulation: int
    solver: str
    literal: bool
    time_limit: float | None

    @property
    def result(self) -> str:
        folder, key = self.subject.folder, self.subject.key
        return layout.BOUND.format(
            folder=folder, instance=key, stage=self.stage.name, formulation=self.formulation
        )

    @property
    def family_files(self) -> list[str]:
        """Only those that this job's families come from."""
        families = self.stage.families(self.formulation)
        return list(dict.fromkeys(each.source.path for each in families if each.source))

    @property
    def inputs(self) -> list[str]:
        return [*self.subject.files, *self.family_files]

    @property
    def arguments(self) -> list[str]:
        """For `hvrp`."""
        flags = [
            f"--formulation={self.formulation}",
            f"--stage={self.stage.lineage[0]}",
            *(f"--families-from={path}" for path in self.family_files),
            *(f"--family={each.label}" for each in self.stage.families(self.formulation)),
            f"--solver={self.solver}",
            *["--literal"] * self.literal,
            *[f"--time-limit={self.time_limit}"] * bool(self.time_limit),
            f"--output={self.result}",
        ]
        return ["bound", *flags, *self.subject.flags, "--", self.subject.source]

    @property
    def memory_mb(self) -> int:
        """About twice what docs/performance.md reports."""
        arcs_per_mb = 2000 if self._has_interior_point else 1000
        return math.ceil(400 + self._typed_arcs / arcs_per_mb + self._listed_rows / 150)

    @property
    def minutes(self) -> int:
        arcs_per_minute = 400_000 if self._has_interior_point else 25_000
        needed = 3 + self._typed_arcs / arcs_per_minute + self._listed_rows / 5000
        return math.ceil(min(needed, 3 + (self.time_limit or math.inf) / 60))

    @property
    def cluster_group(self) -> str | None:
        return "short" if self.minutes <= SHORT_JOB_MINUTES else None

    @property
    def _has_interior_point(self) -> bool:
        """The way of large LPs, which is far quicker than the simplex method."""
        return self.solver == "highs" and self.formulation >= 5 and not self.literal

    @property
    def _typed_arcs(self) -> int:
        shape = self.subject.shape
        return shape.customers**2 * shape.types if shape else 0

    @property
    def _listed_rows(self) -> int:
        shape = self.subject.shape
        return 2 * self._typed_arcs + math.comb(shape.customers, 3) if shape and self.literal else 0


@dataclass(frozen=True)
class SolveJob:
    """The search for routes whose cost is the instance's upper bound."""

    subject: Subject
    time_limit: float

    @property
    def arguments(self) -> list[str]:
        """For `hvrp`."""
        flags = [f"--time-limit={self.time_limit}", f"--result={self.subject.upper_bound_file}"]
        return ["solve", *flags, *self.subject.flags, "--", self.subject.source]

    @property
    def minutes(self) -> int:
        return 3 + math.ceil(self.time_limit / 60)

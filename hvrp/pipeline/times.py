"""The jobs behind `snakemake times`: the LPs of Table 10 on both paths, one to a core."""

from dataclasses import replace
from typing import TYPE_CHECKING

from hvrp.pipeline import layout
from hvrp.pipeline.jobs import Job
from hvrp.pipeline.settings import Settings
from hvrp.problem.results import Bound
from hvrp.reporting.stages import LARGE_STAGE
from hvrp.runtime.machine import describe_machine

if TYPE_CHECKING:
    from hvrp.reporting.timing import Timings

PATHS = ("literal", "fast")
RESULT = layout.BOUND.replace("{folder}", "times/{path}")


def job(settings: Settings, path: str, instance: str, stage: str, formulation: str | int) -> Job:
    usual = settings.job("bounds", instance, stage, formulation)
    subject = replace(usual.subject, folder=f"times/{path}")
    return replace(usual, subject=subject, literal=path == "literal")


def results(settings: Settings) -> list[str]:
    return [each.result for path in PATHS for each in _jobs(settings, path)]


def load(settings: Settings) -> "Timings":
    from hvrp.reporting.timing import PAPER, Times, Timings

    names = tuple(subject.name for subject in settings.subjects["large"])
    by_source = {PAPER: Times.printed(names)}
    for path in PATHS:
        solved = {
            (j.subject.name, j.formulation): Bound.load(j.result) for j in _jobs(settings, path)
        }
        seconds = {cell: r.cpu_seconds for cell, r in solved.items() if r.status == "optimal"}
        by_source[path] = Times(names, seconds)
    return Timings(by_source, settings.config["solver"], describe_machine())


def _jobs(settings: Settings, path: str) -> list[Job]:
    return [
        job(settings, path, each.subject.key, LARGE_STAGE, each.formulation)
        for each in settings.jobs("large")
        if each.stage.name == LARGE_STAGE
    ]

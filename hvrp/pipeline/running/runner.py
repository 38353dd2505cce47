"""What every rule does with its job: has it run again unless its result is current, and runs it."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from hvrp.pipeline import paths
from hvrp.pipeline.config import Config
from hvrp.pipeline.jobs.job import Job
from hvrp.pipeline.jobs.reports import report_job
from hvrp.pipeline.running import processes
from hvrp.runtime.machine import core_count

InputFunction = Callable[[Any], list[str]]


class Runner:
    """Gives each rule its inputs, marks results that are not current, and runs the jobs."""

    def __init__(self, workflow: Any, config: Config) -> None:
        self._workflow, self._config = workflow, config
        self._jobs: dict[str, Job] = {}

    def inputs(self, job_of: Callable[..., Job]) -> InputFunction:
        """Return the input function of a rule whose job is `job_of(config, **wildcards)`."""
        return lambda wildcards: self._planned(job_of(self._config, **wildcards))

    def report(self, rule: str, *inputs: Iterable[Job | str]) -> InputFunction:
        """Return the input function of a rule that reports on these jobs or files."""
        listed = [each.result if isinstance(each, Job) else str(each) for g in inputs for each in g]
        return lambda _: self._planned(report_job(self._config, rule, listed))

    def config_inputs(self, _: Any) -> list[str]:
        """Return no inputs, and have the configuration saved again if it has changed."""
        self._run_again_unless(self._config.is_saved, paths.SETTINGS)
        return []

    def resources(self, job_of: Callable[..., Job]) -> dict[str, Callable[[Any, int], int]]:
        """Return the memory and time that a job asks of a cluster, more with each attempt."""

        def need(name: str) -> Callable[[Any, int], int]:
            return lambda wildcards, attempt: (
                attempt * getattr(job_of(self._config, **wildcards), name)
            )

        return {"mem_mb": need("memory_mb"), "runtime": need("minutes")}

    def threads(self, job_of: Callable[..., Job]) -> Callable[[Any], int]:
        def claimed(wildcards: Any) -> int:
            workers = job_of(self._config, **wildcards).workers
            return workers * self._threads_per_core if workers else self.untimed_threads

        return claimed

    @property
    def untimed_threads(self) -> int:
        """The threads that an untimed job claims: a whole core, if other jobs are timed."""
        targets = {"beyond", "times"} & set(self._workflow.dag_settings.targets)
        return self._threads_per_core if self._config.has_runs or targets else 1

    def run(self, result: str, log: str, threads: int = 1) -> None:
        job = self._jobs[result]
        origin, (command, *rest) = job.origin(), job.arguments
        # The cores that a job was granted are not part of its origin, or another machine would
        # solve everything again.
        granted = min(job.workers or 1, threads, core_count())
        flags = [f"--workers={granted}"] if job.workers else []
        has_siblings = self._workflow.is_main_process
        processes.run(job.module, [command, *flags, *rest], log, forked=has_siblings)
        job.record(origin)

    @property
    def _threads_per_core(self) -> int:
        """How many of Snakemake's threads make a real core: over 1 if --cores is too high."""
        workflow = self._workflow
        if workflow.remote_exec or workflow.non_local_exec:
            return 1
        return math.ceil((workflow.resource_settings.cores or 1) / core_count())

    def _planned(self, job: Job) -> list[str]:
        self._jobs[job.result] = job
        self._run_again_unless(job.is_current, job.result)
        return list(job.inputs)

    def _run_again_unless(self, is_current: Callable[[], bool], result: str) -> None:
        # As with --forcerun. Nothing is deleted until the job starts, so a dry run is harmless.
        if self._workflow.is_main_process and not is_current():
            self._workflow.dag.forcefiles.add(result)

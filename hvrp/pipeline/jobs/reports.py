"""The jobs that report, and the names of their files, which Snakemake must know in advance."""

from collections.abc import Sequence
from pathlib import Path

from hvrp.formats.cited import BEST_KNOWN
from hvrp.pipeline import paths
from hvrp.pipeline.config import Config
from hvrp.pipeline.jobs import checksums
from hvrp.pipeline.jobs.bounds import bound_jobs
from hvrp.pipeline.jobs.job import Job
from hvrp.reporting.stages import (
    IMPROVEMENTS,
    LARGE_STAGE,
    MOST_INSTANCES,
    TABLE_OF_STAGE,
    own_table,
)

TABLES = {
    "small": [f"table{number:02}" for number in range(1, 8)],
    "large": [f"table{number:02}" for number in range(8, 11)],
    "beyond": ["bounds", "gaps", "cuts", "solutions", "formulations", "larger", "families"],
    "runs": ["runs", "runs_summary"],
    "times": ["seconds", "relative", "conclusions"],
}
FIGURES = {
    "small": ["gap_by_stage"],
    "large": ["gap_by_instance", "gap_vs_time"],
    "beyond": ["bounds_by_method"],
    "runs": ["runs_profile"],
    "times": ["relative_times"],
}
# The modules of hvrp.audit.sections that need no results. Each is a job.
CLAIM_PARTS = ("formulations", "covering", "subtours", "multistars", "liftings", "flows")


def report_job(config: Config, rule: str, inputs: Sequence[str]) -> Job:
    """Return the job that runs the step of `reports/steps.py` that has the rule's name."""
    reads_users_files = rule.startswith(("own", "runs")) or rule == "provenance"
    return Job(
        result=paths.record(rule),
        module="hvrp.pipeline",
        arguments=[rule],
        code=checksums.AUDIT if rule in ("ledger", "audit") else checksums.REPORTS,
        inputs=[paths.SETTINGS, *inputs],
        files=config.users_files if reads_users_files else (),
    )


def claims_job(_: Config, part: str) -> Job:
    return _audit_job(paths.CLAIMS.format(part=part), ["claims", part], ())


def certificates_job(config: Config, instance: str) -> Job:
    jobs = bound_jobs(config, "small", "large")
    inputs = [paths.SETTINGS, *(job.result for job in jobs if job.instance.name == instance)]
    return _audit_job(paths.PROOFS.format(instance=instance), ["certificates", instance], inputs)


def claim_files() -> list[str]:
    return [paths.CLAIMS.format(part=part) for part in CLAIM_PARTS]


def proof_files(config: Config) -> list[str]:
    names = dict.fromkeys(job.instance.name for job in bound_jobs(config, "small", "large"))
    return [paths.PROOFS.format(instance=name) for name in names]


def _audit_job(result: str, arguments: list[str], inputs: Sequence[str]) -> Job:
    module, code = "hvrp.pipeline", checksums.AUDIT
    return Job(result=result, module=module, arguments=arguments, code=code, inputs=inputs)


class Outputs:
    """Lists the files of each group's tables and figures. Those of "own" follow the config."""

    def __init__(self, config: Config) -> None:
        tables, figures = _of_own_study(config)
        self._names = {"tables": TABLES | {"own": tables}, "figures": FIGURES | {"own": figures}}
        if not config.has_runs:
            for names in self._names.values():
                names["runs"] = []

    def tables(self, group: str, *extensions: str) -> list[str]:
        return self._files("tables", group, extensions)

    def figures(self, group: str, *extensions: str) -> list[str]:
        return self._files("figures", group, extensions)

    def remove_outdated(self) -> None:
        """Delete the own reports that only an earlier configuration had."""
        if not self._names["tables"]["runs"]:
            Path(paths.RUN_FINDINGS).unlink(missing_ok=True)
        ours = ["table[01][0-9]", own_table("*"), "summary", "gap_*", "profile_*", "runs*"]
        for kind, names in self._names.items():
            for path in (paths.reports("own") / kind).glob("*"):
                is_current = path.stem in (*names["own"], *names["runs"])
                if not is_current and any(map(Path(path.stem).match, ours)):
                    path.unlink()

    def _files(self, kind: str, group: str, extensions: tuple[str, ...]) -> list[str]:
        folder = paths.reports(group) / kind
        names = self._names[kind][group]
        return [str(folder / f"{name}.{extension}") for name in names for extension in extensions]


def _of_own_study(config: Config) -> tuple[list[str], list[str]]:
    """Return the names of the tables and of the figures that the user's study has data for."""
    entries = config.instances["own"]
    cells = {
        (stage, formulation.key)
        for stage, formulations in config.asked["own"].items()
        for formulation in formulations
        if any(formulation.source or not entry.refusal(stage, formulation) for entry in entries)
    }
    stages = [stage for stage in config.stages if any(stage == each for each, _ in cells)]
    own_stages = [stage for stage in stages if stage not in TABLE_OF_STAGE]
    has_gaps = any(kind == BEST_KNOWN for kind, _, _ in config.cited) or any(
        each.upper_bound_from or (each.shape and each.shape.upper_bound) for each in entries
    )
    has_improvements = has_gaps and any(
        stage == after and (earlier.get(config.formulation(key).number), key) in cells
        for after, earlier in IMPROVEMENTS.values()
        for stage, key in cells
    )
    numbers = [TABLE_OF_STAGE[stage] for stage in stages if stage in TABLE_OF_STAGE]
    numbers += [8, *[7] * has_improvements, *[10] * (LARGE_STAGE in stages)]
    tables = [*(f"table{number:02}" for number in sorted(numbers)), *map(own_table, own_stages)]
    figures = FIGURES["small"] * bool(set(stages) - {LARGE_STAGE})
    has_own_models = bool(stages and config.own_formulations)
    figures += FIGURES["large"] * bool(own_stages or has_own_models or LARGE_STAGE in stages)
    if stages and len(entries) > MOST_INSTANCES:
        return [*tables, "summary"], [*figures, "profile_gaps", "profile_times"]
    return tables + ["summary"] * has_own_models, figures

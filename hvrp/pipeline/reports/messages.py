"""What is said and done when a run of Snakemake starts and ends."""

import sys
from collections.abc import Collection
from pathlib import Path

from hvrp.pipeline import paths
from hvrp.pipeline.config import GROUPS, Config
from hvrp.pipeline.jobs.bounds import bound_jobs
from hvrp.pipeline.jobs.reports import Outputs
from hvrp.runtime.errors import InputError

MOST_LINES = 12


def warn_of_unused_stages(config: Config) -> None:
    for name in config.unused_stages():
        print(f"hvrp: stage {name} is not solved, since own.stages omits it", file=sys.stderr)


def closing_words(outputs: Collection[str]) -> str:
    """Return the findings, the verdict and the places to look, for the outputs of a run."""
    lines = []
    for path in (paths.OWN_FINDINGS, paths.RUN_FINDINGS, paths.TIME_FINDINGS, paths.VERDICT):
        said = Path(path).read_text(encoding="utf-8").splitlines() if path in outputs else []
        lines += said[:MOST_LINES]
        if len(said) > MOST_LINES:
            lines.append(f"... and {len(said) - MOST_LINES} more lines in {path}")
    places = {
        "Tables": {Path(path).parent for path in outputs if path.endswith(".html")},
        "Figures": {Path(path).parent for path in outputs if path.endswith(".png")},
        "PDF": {Path(path) for path in outputs if path.endswith(paths.DOCUMENT)},
        "Ledger": {Path(path) for path in outputs if path == paths.LEDGER[0]},
    }
    for what, found in places.items():
        lines += [
            f"{what}: {path.absolute()}" for path in sorted(found, key=lambda p: len(p.parts))
        ]
    if paths.AUDIT_VERDICT in outputs:
        lines += Path(paths.AUDIT_VERDICT).read_text(encoding="utf-8").splitlines()
    return "".join(f"{line}\n" for line in lines)


def after_failure(config: Config, *, keep_going: bool) -> None:
    """With --keep-going, tabulate what was solved: Snakemake skips what follows a failure."""
    if not keep_going:
        return
    from hvrp.pipeline.collecting.bounds import load_study
    from hvrp.pipeline.reports import steps

    for group in GROUPS:
        solved = [job.is_current() for job in bound_jobs(config, group)]
        if all(solved) or not any(solved):
            continue
        try:
            # These records describe the tables that are about to be replaced.
            for rule in (f"{group}_tables", "compare"):
                Path(paths.record(rule)).unlink(missing_ok=True)
            steps.tables(load_study(config, group, allow_missing=True), Outputs(config), group)
            if group != "own":
                steps.compare(load_study(config, "paper", allow_missing=True))
        except (InputError, OSError) as error:
            print(f"hvrp: {error}", file=sys.stderr)
        else:
            print(
                f"hvrp: {solved.count(False)} of the {len(solved)} {group} jobs have no result; "
                f"the tables in {paths.reports(group)} show them as failed",
                file=sys.stderr,
            )

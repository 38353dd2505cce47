"""What happens when a run of Snakemake ends."""

import sys
import time
from pathlib import Path

from hvrp.pipeline import layout
from hvrp.pipeline.settings import Settings
from hvrp.runtime.errors import InputError

_STARTED = time.time()


def print_fresh_verdict() -> None:
    """Print the verdict, if this run reached one."""
    path = Path(layout.VERDICT)
    if path.exists() and path.stat().st_mtime >= _STARTED:
        print(path.read_text(encoding="utf-8"), end="")


def after_failure(settings: Settings, *, keep_going: bool) -> None:
    """With --keep-going, tabulate what was solved: Snakemake skips what follows a failure."""
    if not keep_going:
        return
    from hvrp.pipeline import steps
    from hvrp.pipeline.collect import load_study

    for group in ("small", "large", "own"):
        solved = [Path(path).exists() for path in settings.results(group)]
        if all(solved) or not any(solved):
            continue
        whole = "own" if group == "own" else "paper"
        try:
            steps.tables(load_study(settings, group, allow_missing=True), group)
            study = load_study(settings, whole, allow_missing=True)
            steps.collect(study, whole)
            if whole == "paper":
                steps.compare(study, whole)
        except (InputError, OSError) as error:
            print(f"hvrp: {error}", file=sys.stderr)
        else:
            print(
                f"hvrp: {solved.count(False)} of the {len(solved)} {group} jobs have no result; "
                f"the tables in {layout.reports(group)} show them as failed",
                file=sys.stderr,
            )

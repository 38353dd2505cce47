"""What is said and done when a run of Snakemake starts and ends."""

import sys
from collections.abc import Collection
from pathlib import Path

from hvrp.pipeline import layout
from hvrp.pipeline.contents import Contents
from hvrp.pipeline.settings import Settings
from hvrp.runtime.errors import InputError

MOST_LINES = 12


def warn_of_unused_stages(settings: Settings) -> None:
    for name in settings.unused_stages():
        print(f"hvrp: stage {name} is not solved, since own.stages omits it", file=sys.stderr)


def closing_words(outputs: Collection[str]) -> str:
    """The findings, the verdict and the places to look, as far as the run was asked for them."""
    lines = []
    for path in (layout.OWN_FINDINGS, layout.TIME_FINDINGS, layout.VERDICT):
        said = Path(path).read_text(encoding="utf-8").splitlines() if path in outputs else []
        lines += said[:MOST_LINES]
        if len(said) > MOST_LINES:
            lines.append(f"... and {len(said) - MOST_LINES} more lines in {path}")
    places = {
        "Tables": {Path(path).parent for path in outputs if path.endswith(".html")},
        "Figures": {Path(path).parent for path in outputs if path.endswith(".png")},
        "PDF": {Path(path) for path in outputs if path.endswith(layout.DOCUMENT)},
        "Ledger": {Path(path) for path in outputs if path == layout.LEDGER[0]},
    }
    for what, paths in places.items():
        lines += [
            f"{what}: {path.absolute()}" for path in sorted(paths, key=lambda p: len(p.parts))
        ]
    if layout.AUDIT_VERDICT in outputs:
        lines += Path(layout.AUDIT_VERDICT).read_text(encoding="utf-8").splitlines()
    return "".join(f"{line}\n" for line in lines)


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
        try:
            steps.tables(load_study(settings, group, allow_missing=True), Contents(settings), group)
            if group != "own":
                steps.compare(load_study(settings, "paper", allow_missing=True))
        except (InputError, OSError) as error:
            print(f"hvrp: {error}", file=sys.stderr)
        else:
            print(
                f"hvrp: {solved.count(False)} of the {len(solved)} {group} jobs have no result; "
                f"the tables in {layout.reports(group)} show them as failed",
                file=sys.stderr,
            )

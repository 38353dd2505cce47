"""What is said and done when a run of Snakemake ends."""

import sys
from collections.abc import Collection
from pathlib import Path

from hvrp.pipeline import layout
from hvrp.pipeline.settings import Settings
from hvrp.runtime.errors import InputError


def closing_words(outputs: Collection[str]) -> str:
    """The verdict and the places to look, among the files that a run was asked for."""
    lines = []
    if layout.VERDICT in outputs:
        lines += Path(layout.VERDICT).read_text(encoding="utf-8").splitlines()
    places = {
        "Tables": {Path(path).parent for path in outputs if path.endswith(".tex")},
        "Figures": {Path(path).parent for path in outputs if path.endswith(".png")},
        "PDF": {Path(path) for path in outputs if path.endswith(layout.DOCUMENT)},
    }
    for what, paths in places.items():
        lines += [
            f"{what}: {path.absolute()}" for path in sorted(paths, key=lambda p: len(p.parts))
        ]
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
        whole = "own" if group == "own" else "paper"
        try:
            steps.tables(load_study(settings, group, allow_missing=True), group)
            study = load_study(settings, whole, allow_missing=True)
            if whole == "paper":
                steps.compare(study)
            else:
                steps.collect(study, whole)
        except (InputError, OSError) as error:
            print(f"hvrp: {error}", file=sys.stderr)
        else:
            print(
                f"hvrp: {solved.count(False)} of the {len(solved)} {group} jobs have no result; "
                f"the tables in {layout.reports(group)} show them as failed",
                file=sys.stderr,
            )

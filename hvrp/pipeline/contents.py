"""Which tables and figures a run writes. Snakemake must know that before anything is solved."""

from pathlib import Path

from hvrp.pipeline import layout
from hvrp.pipeline.settings import Settings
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
    "beyond": ["bounds", "gaps", "cuts", "solutions", "formulations"],
    "times": ["seconds", "relative", "conclusions"],
}
FIGURES = {
    "small": ["gap_by_stage"],
    "large": ["gap_by_instance", "gap_vs_time"],
    "beyond": ["bounds_by_method"],
    "times": ["relative_times"],
}


class Contents:
    """These are fixed, except that "own" has those for which it has data."""

    def __init__(self, settings: Settings) -> None:
        tables, figures = _of_own_study(settings)
        self._names = {"tables": TABLES | {"own": tables}, "figures": FIGURES | {"own": figures}}

    def tables(self, group: str, *extensions: str) -> list[str]:
        return self._files("tables", group, extensions)

    def figures(self, group: str, *extensions: str) -> list[str]:
        return self._files("figures", group, extensions)

    def remove_outdated(self) -> None:
        """Delete the own tables and figures that only an earlier configuration had."""
        ours = ["table[01][0-9]", own_table("*"), "summary", "gap_*", "profile_*"]
        for kind, names in self._names.items():
            for path in (layout.reports("own") / kind).glob("*"):
                if path.stem not in names["own"] and any(map(Path(path.stem).match, ours)):
                    path.unlink()

    def _files(self, kind: str, group: str, extensions: tuple[str, ...]) -> list[str]:
        folder = layout.reports(group) / kind
        names = self._names[kind][group]
        return [str(folder / f"{name}.{extension}") for name in names for extension in extensions]


def _of_own_study(settings: Settings) -> tuple[list[str], list[str]]:
    subjects = settings.subjects["own"]
    cells = {
        (stage, formulation)
        for stage, formulations in settings.asked["own"].items()
        for formulation in formulations
        if any(subject.takes(formulation) for subject in subjects)
    }
    stages = [stage for stage in settings.stages if any(stage == each for each, _ in cells)]
    own_stages = [stage for stage in stages if stage not in TABLE_OF_STAGE]
    has_gaps = any(
        each.upper_bound_from or (each.shape and each.shape.upper_bound) for each in subjects
    )
    has_improvements = has_gaps and any(
        {(stage, formulation), (before, formulation)} <= cells
        for stage, earlier in IMPROVEMENTS.values()
        for formulation, before in earlier.items()
    )
    numbers = [TABLE_OF_STAGE[stage] for stage in stages if stage in TABLE_OF_STAGE]
    numbers += [8, *[7] * has_improvements, *[10] * (LARGE_STAGE in stages)]
    tables = [*(f"table{number:02}" for number in sorted(numbers)), *map(own_table, own_stages)]
    figures = FIGURES["small"] * bool(set(stages) - {LARGE_STAGE})
    figures += FIGURES["large"] * bool(own_stages or LARGE_STAGE in stages)
    if stages and len(subjects) > MOST_INSTANCES:
        return [*tables, "summary"], [*figures, "profile_gaps", "profile_times"]
    return tables, figures

"""What a user's study adds to the paper's tables: its own stages, and a summary."""

from hvrp.model.formulation import Key, title_of
from hvrp.reporting.stages import own_table
from hvrp.reporting.study import ABOVE_UPPER_BOUND, Study, average
from hvrp.reporting.table import Cell, Table, as_text

# Gaps this close, in percentage points, are a tie.
TIE = 1e-4


def own_tables(study: Study) -> dict[str, Table]:
    """Return a table for each own stage and the summary, by the names of their files."""
    tables = {own_table(stage): _stage(study, stage) for stage in study.own_stages}
    return tables | {"summary": _summary(study)}


def findings(study: Study) -> list[str]:
    """Return the study's warnings, and how much of the gap each own stage closes."""
    lines = [*_impossible_bounds(study), *study.notes]
    for stage, own in study.own_stages.items():
        shares = {
            title_of(f): average(
                study.share_closed(name, own.after, stage, f) for name in study.facts
            )
            for f in study.formulations(stage)
        }
        told = [
            f"{as_text(share)}{' %' * isinstance(share, float)} in {model}"
            for model, share in shares.items()
            if share is not None
        ]
        if told:
            lines.append(
                f"{stage} closes, of the gap after {own.after}: {', '.join(told)} (means)."
            )
        else:
            lines.append(f"{stage}: no share of a gap can be given; it needs an upper bound.")
    return lines


def _impossible_bounds(study: Study) -> list[str]:
    """Return a warning for each stage that has a bound above an upper bound."""
    found: dict[str, str] = {}
    for row in study.results.to_dict("records"):
        name, stage = row["instance"], row["stage"]
        if study.cell("gap", name, stage, row["formulation"]) == ABOVE_UPPER_BOUND:
            cause = "rows of yours are likely not valid (try `hvrp validate`), or else "
            cause *= stage in study.own_stages or row["formulation"] in study.own_formulations
            found.setdefault(
                stage,
                f"WARNING: {stage}: the bound on {name} exceeds its upper bound; "
                f"{cause}that upper bound is wrong.",
            )
    return list(found.values())


def _stage(study: Study, stage: str) -> Table:
    own = study.own_stages[stage]
    has_gaps = any(facts.upper_bound for facts in study.facts.values())

    def pair(column: str, name: str, formulation: Key) -> list[Cell]:
        return [study.cell(column, name, at, formulation) for at in (own.after, stage)]

    def figures(name: str, formulation: Key) -> list[Cell]:
        gaps = [
            *pair("gap", name, formulation),
            study.share_closed(name, own.after, stage, formulation),
        ]
        return [*(gaps if has_gaps else ()), *pair("cpu_seconds", name, formulation)]

    blocks = []
    for f in study.formulations(stage):
        rows = {name: figures(name, f) for name in study.facts}
        block: list[list[Cell]] = [
            [study.label(name), *pair("lower_bound", name, f), *cells]
            for name, cells in rows.items()
        ]
        block.append(["Ave", "", "", *map(average, zip(*rows.values(), strict=True))])
        blocks.append([["" if n else title_of(f), *row] for n, row in enumerate(block)])
    gap_columns = ("Gap", "Gap+", "Closed") if has_gaps else ()
    caption = (
        f"Stage {stage} adds {', '.join(own.added)} to stage {own.after}, where the formulation "
        "takes them. The columns marked + are with them: LP bounds, "
        + "gaps (%), the share (%) of the gap that is closed, " * has_gaps
        + "and CPU seconds."
        + study.dash_note(stage)
        + study.search_note(stage)
    )
    bounds = ["LB" + "*" * study.is_searched(own.after), "LB+" + "*" * study.is_searched(stage)]
    return Table(caption, ["Model", "Instance", *bounds, *gap_columns, "CPU", "CPU+"], blocks, 2)


def _summary(study: Study) -> Table:
    cells = study.cells
    gaps = {cell: {name: study.gap(name, *cell) for name in study.facts} for cell in cells}
    least = {name: study.least(study.gap, name) for name in study.facts}
    blocks: dict[str, list[list[Cell]]] = {stage: [] for stage in study.stages}
    for stage, f in cells:
        solved = {name: gap for name, gap in gaps[stage, f].items() if isinstance(gap, float)}
        jobs = sum(gap is not None for gap in gaps[stage, f].values())
        blocks[stage].append(
            [
                "" if blocks[stage] else study.stage_label(stage),
                title_of(f),
                f"{len(solved)} / {jobs}",
                average(solved.values()),
                max(solved.values(), default=None),
                sum(gap <= least[name] + TIE for name, gap in solved.items()),
                average(study.seconds(name, stage, f) for name in solved),
                *(study.size(column, stage, f) for column in ("rows", "columns")),
            ]
        )
    caption = (
        f"Summary of {len(study.facts)} instances. Gaps (%) are from each LP's bound to the upper "
        "bound or, without one, to the best LP bound. "
        "Best counts the instances on which no other row is better. "
        "Means are over the solved instances. Rows and columns are the whole model's."
        + study.dash_note(*study.stages)
        + study.search_note(*study.stages)
    )
    header = ["Stage", "Model", "Solved", "Mean gap", "Worst gap", "Best", "Mean CPU s"]
    header += ["Rows", "Columns"]
    return Table(caption, header, list(blocks.values()), 2)

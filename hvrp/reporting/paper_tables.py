"""The paper's ten tables, filled with our results."""

from collections.abc import Callable, Sequence
from functools import partial

from hvrp.formats.cited import BEST_KNOWN
from hvrp.model.formulation import Key, title_of
from hvrp.problem import bundled
from hvrp.problem.results import gap_percent
from hvrp.reporting import published
from hvrp.reporting.stages import IMPROVEMENTS, LARGE_STAGE, TABLE_OF_STAGE
from hvrp.reporting.study import Study, average
from hvrp.reporting.table import Cell, Table, as_text

CAPTIONS = {
    "base": "Gaps (%) of the plain LP relaxations.",
    "covering": "Gaps (%) with the covering inequalities (24).",
    "covering-by-type": "Gaps (%) with the covering inequalities by type (25) as well.",
    "subtour": "Gaps (%) with subtour rows for sets of two and three as well: (26) in HVRP1 "
    "and HVRP2; (27) and (29) in the others.",
    "multistar": "Gaps (%) with multistar rows for sets of two and three as well: (34) in HVRP1 "
    "and HVRP2; (35) in HVRP3 and HVRP4.",
    "lifted": "Gaps (%) with the lifted constraints as well.",
    LARGE_STAGE: "Gaps (%) with the liftings and all inequalities but the multistar rows.",
}
SOLVER_NAMES = {"cbc": "CBC", "highs": "HiGHS"}


def paper_tables(study: Study) -> dict[str, Table]:
    """Return Tables 1 to 10, by the names of their files."""
    small, large = instances_of(study, bundled.SMALL), instances_of(study, bundled.LARGE)
    tables = {
        number: _gaps(study, stage, large if stage == LARGE_STAGE else small)
        for stage, number in TABLE_OF_STAGE.items()
    }
    tables |= {7: _improvements(study, small), 8: _sizes(study, large), 10: _times(study, large)}
    return {f"table{number:02}": table for number, table in tables.items()}


def instances_of(study: Study, in_paper: Sequence[str]) -> list[str]:
    """Return the study's instances that are in `in_paper`; of a user's study, all."""
    return [name for name in study.facts if name in in_paper or not study.is_paper]


def earlier_gap(instance: str) -> float | None:
    """The gap of Golden et al.'s bound, which is cited and not computed."""
    lower = published.figure(8, instance, published.RADIAL_COLUMN)
    return gap_percent(lower, bundled.upper_bound(instance))


def _first_column(study: Study) -> str:
    return "No." if study.is_paper else "Instance"


def _by_instance(
    study: Study, names: list[str], formulations: Sequence[Key], cell: Callable[[str, Key], Cell]
) -> tuple[list[list[Cell]], list[Cell]]:
    """A row for each instance, and the row of averages."""
    rows: list[list[Cell]] = [
        [study.label(name), *(cell(name, f) for f in formulations)] for name in names
    ]
    return rows, ["Ave", *(average(cell(name, f) for name in names) for f in formulations)]


def _gaps(study: Study, stage: str, names: list[str]) -> Table:
    formulations, caption = study.formulations(stage), CAPTIONS[stage]
    header = [_first_column(study), *map(title_of, formulations)]
    rows, averages = _by_instance(
        study, names, formulations, lambda name, f: study.cell("gap", name, stage, f)
    )
    without = [place for place, name in enumerate(names) if study.facts[name].upper_bound is None]
    for place in without:
        bounds = (study.cell("lower_bound", names[place], stage, f) for f in formulations)
        rows[place] = [study.label(names[place]).marked("(LB)"), *bounds]
    if not study.is_paper:
        caption += " A gap is between that LP's bound and the upper bound of Table 8."
    if any(study.facts[name].citation for name in names):
        caption += " Some of those are cited, and marked there with a number in brackets."
    if without:
        caption += " A row marked LB has no upper bound: it gives LP bounds, and is in no average."
    if stage == "base":
        header.insert(1, "UB")
        for row, name in zip(rows, names, strict=True):
            row.insert(1, _upper_bound(study, name))
    has_averages = stage == LARGE_STAGE and len(without) < len(names)
    blocks = [rows, [averages] if has_averages else []]
    if set(formulations) & set(study.own_formulations):
        caption += " The last rows are means: the whole model's size, and the CPU seconds."
        blocks.append(_effort(study, stage, blank=len(header) - len(formulations) - 1))
    return Table(caption + study.dash_note(stage), header, blocks)


def _effort(study: Study, stage: str, blank: int) -> list[list[Cell]]:
    """Return the rows with each formulation's mean size and CPU seconds."""
    formulations = study.formulations(stage)
    seconds = (average(study.seconds(name, stage, f) for name in study.facts) for f in formulations)
    sizes: list[list[Cell]] = [
        [what.title(), *[""] * blank, *(study.size(what, stage, f) for f in formulations)]
        for what in ("rows", "columns")
    ]
    return [*sizes, ["CPU s", *[""] * blank, *seconds]]


def _improvements(study: Study, names: list[str]) -> Table:
    blocks = []
    for family in IMPROVEMENTS:
        rows, averages = _by_instance(
            study, names, study.all_formulations, partial(study.improvement, family)
        )
        if not study.is_paper and all(cell is None for cell in averages[1:]):
            continue
        blocks.append([["" if n else family, *row] for n, row in enumerate([*rows, averages])])
    caption = (
        "Share (%) of the remaining gap that each family of inequalities, and lifting, closes."
    )
    if not study.is_paper:
        caption += " The gaps are those of the LP bounds."
    header = ["Inequality", _first_column(study), *map(title_of, study.all_formulations)]
    return Table(caption, header, blocks, 2)


def _sizes(study: Study, names: list[str]) -> Table:
    rows: list[list[Cell]] = []
    for name in names:
        facts = study.facts[name]
        lower: list[Cell]
        if study.is_paper:
            lower = [f"{published.figure(8, name, published.RADIAL_COLUMN):g}"]
            gap = earlier_gap(name)
        else:
            best, source = study.best_bound(name)
            lower, gap = [best, source], gap_percent(best, facts.upper_bound)
        upper, cited = _upper_bound(study, name), (each.figures.get(name) for each in study.cited)
        rows.append([study.label(name), facts.customers, facts.types, upper, *lower, gap, *cited])
    caption = "Customers, vehicle types, bounds and gaps. " + (
        "The lower bounds are cited from Golden et al. (1984)."
        if study.is_paper
        else "The lower bound is the best that this study proved, by an LP or by the search "
        "for routes. The other tables show LP bounds alone." + study.search_note(*study.stages)
    )
    columns = ["LB of Golden et al."] if study.is_paper else ["Best LB", "Proved by"]
    header = [_first_column(study), "n", "|K|", "UB", *columns, "% gap"]
    for number, (kind, source, _) in enumerate(study.cited, start=1):
        header.append(f"Cited {'cost' if kind == BEST_KNOWN else 'LB'} [{number}]")
        caption += f" [{number}] is cited from {source.rstrip('.')}."
    return Table(caption, header, [rows])


def _times(study: Study, names: list[str]) -> Table:
    formulations = study.formulations(LARGE_STAGE)
    rows, averages = _by_instance(
        study, names, formulations, lambda name, f: study.cell("cpu_seconds", name, LARGE_STAGE, f)
    )
    solved = study.results[
        (study.results["stage"] == LARGE_STAGE) & (study.results["status"] == "optimal")
    ]
    paths = {
        f"{SOLVER_NAMES[row['solver']]} {row['solver_version']} on the "
        + (
            "literal path (the whole LP in one call)"
            if row["literal"]
            else "fast path (rows and columns on demand)"
        )
        for row in solved.to_dict("records")
    }
    how = f", measured with {' and '.join(sorted(paths))}" if paths else ""
    caption = f"CPU seconds to build, solve and check the LPs of the previous table{how}."
    return Table(caption, [_first_column(study), *map(title_of, formulations)], [rows, [averages]])


def _upper_bound(study: Study, name: str) -> Cell:
    facts = study.facts[name]
    upper = None if facts.upper_bound is None else float(facts.upper_bound)
    return f"{as_text(upper)} [{facts.citation}]" if facts.citation else upper

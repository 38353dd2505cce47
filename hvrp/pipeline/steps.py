"""The steps that turn results into files for people."""

from pathlib import Path

from hvrp.pipeline import beyond, layout
from hvrp.pipeline.collect import load_study
from hvrp.pipeline.provenance import provenance
from hvrp.pipeline.settings import Settings
from hvrp.reporting import comparison, render
from hvrp.reporting.answers import Answers, answer_tables
from hvrp.reporting.document import compile_document
from hvrp.reporting.paper_tables import paper_tables
from hvrp.reporting.study import Study
from hvrp.reporting.table import Table
from hvrp.runtime.errors import InputError
from hvrp.runtime.files import write_text


def run_step(step: str) -> int:
    """Each step is named after its rule. Returns the exit code."""
    settings = Settings.load()
    group = step.partition("_")[0]
    match step:
        case "small_tables" | "large_tables":
            tables(load_study(settings, group), group)
        case "small_figures" | "large_figures" | "own_figures":
            figures(load_study(settings, group), group)
        case "own_tables":
            study = load_study(settings, "own")
            collect(study, "own")
            tables(study, "own")
        case "compare":
            compare(load_study(settings, "paper"))
        case "check":
            return _check(load_study(settings, "paper"))
        case "provenance":
            write_text(Path(layout.PROVENANCE), provenance(settings))
        case "pdf" | "own_pdf":
            document("own" if group == "own" else "paper")
        case "beyond":
            _answers(settings)
        case _:
            raise InputError(f"unknown step {step!r}")
    return 0


def collect(study: Study, group: str) -> None:
    path = layout.OWN_BOUNDS_CSV if group == "own" else layout.BOUNDS_CSV
    write_text(Path(path), render.as_csv(study.results))


def tables(study: Study, group: str) -> None:
    _write_tables(paper_tables(study), group)


def figures(study: Study, group: str) -> None:
    from hvrp.reporting.plots import gaps
    from hvrp.reporting.plots.style import write_figure

    for path in map(Path, layout.figures(group, "pdf")):
        write_figure(getattr(gaps, path.stem), study, path)


def compare(study: Study) -> None:
    collect(study, "paper")
    compared = comparison.compare(study)
    as_csv, as_markdown = map(Path, layout.COMPARISON)
    write_text(as_csv, render.as_csv(compared))
    write_text(as_markdown, comparison.summary(compared))


def document(group: str) -> None:
    sources = [*layout.tables(group, "tex"), *layout.figures(group, "pdf")]
    compile_document(list(map(Path, sources)), Path(layout.document(group)))


def _answers(settings: Settings) -> None:
    from hvrp.reporting.plots.answers import bounds_by_method
    from hvrp.reporting.plots.style import write_figure

    answers = Answers(beyond.load(settings))
    _write_tables(answer_tables(answers), "beyond")
    write_figure(bounds_by_method, answers, Path(*layout.figures("beyond", "pdf")))


def _write_tables(made: dict[str, Table], group: str) -> None:
    for path in map(Path, layout.tables(group, "tex")):
        render.write_table(made[path.stem], path)


def _check(study: Study) -> int:
    compared = comparison.compare(study)
    verdict = comparison.verdict(compared)
    print(verdict)
    if comparison.has_failed(compared):
        return 1
    write_text(Path(layout.VERDICT), verdict + "\n")
    return 0

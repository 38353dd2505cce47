"""The steps that turn results into files for people."""

from pathlib import Path

from hvrp.pipeline import audit, beyond, layout, times
from hvrp.pipeline.collect import load_study
from hvrp.pipeline.contents import Contents
from hvrp.pipeline.provenance import provenance
from hvrp.pipeline.settings import Settings
from hvrp.reporting import comparison, render, timing
from hvrp.reporting.answers import Answers, answer_tables
from hvrp.reporting.document import compile_document
from hvrp.reporting.own_tables import findings, own_tables
from hvrp.reporting.paper_tables import paper_tables
from hvrp.reporting.study import Study
from hvrp.reporting.table import Table
from hvrp.runtime.errors import InputError
from hvrp.runtime.files import write_text


def run_step(step: str, argument: str = "") -> int:
    """Each step is named after its rule. Returns the exit code."""
    if step == "claims":  # It needs no settings, and does not wait for them.
        audit.check_claims(argument)
        return 0
    settings = Settings.load()
    contents, group = Contents(settings), step.partition("_")[0]
    match step:
        case "small_tables" | "large_tables" | "own_tables":
            tables(load_study(settings, group), contents, group)
        case "small_figures" | "large_figures" | "own_figures":
            figures(load_study(settings, group), contents, group)
        case "compare":
            compare(load_study(settings, "paper"))
        case "check":
            return _check(load_study(settings, "paper"))
        case "provenance":
            write_text(Path(layout.PROVENANCE), provenance(settings))
        case "pdf":
            document(contents, "small", "large", appendix=Path(layout.LEDGER[1]))
        case "own_pdf":
            document(contents, "own")
        case "beyond":
            _answers(settings, contents)
        case "certificates":
            audit.certify(settings, argument)
        case "ledger":
            audit.write_ledger(settings)
        case "audit":
            return audit.conclude(settings)
        case "times":
            _times(settings, contents)
        case _:
            raise InputError(f"unknown step {step!r}")
    return 0


def tables(study: Study, contents: Contents, group: str) -> None:
    made = paper_tables(study)
    if group == "own":
        made |= own_tables(study)
        contents.remove_outdated()  # Figures too: with none left to draw, their rule does not run.
        write_text(Path(layout.OWN_BOUNDS_CSV), render.as_csv(study.results))
        write_text(Path(layout.OWN_FINDINGS), "".join(f"{line}\n" for line in findings(study)))
    _write_tables(made, contents.tables(group, "tex"))


def figures(study: Study, contents: Contents, group: str) -> None:
    from hvrp.reporting.plots import gaps, profiles
    from hvrp.reporting.plots.style import write_figure

    for path in map(Path, contents.figures(group, "pdf")):
        module = profiles if path.stem.startswith("profile") else gaps
        write_figure(getattr(module, path.stem), study, path)


def compare(study: Study) -> None:
    compared = comparison.compare(study)
    as_csv, as_markdown = map(Path, layout.COMPARISON)
    write_text(Path(layout.BOUNDS_CSV), render.as_csv(study.results))
    write_text(as_csv, render.as_csv(compared))
    write_text(as_markdown, comparison.summary(compared))


def document(contents: Contents, *groups: str, appendix: Path | None = None) -> None:
    sources = [
        Path(path)
        for group in groups
        for path in (*contents.tables(group, "tex"), *contents.figures(group, "pdf"))
    ]
    compile_document(sources, Path(layout.document(groups[0])), appendix)


def _answers(settings: Settings, contents: Contents) -> None:
    from hvrp.reporting.plots.answers import bounds_by_method
    from hvrp.reporting.plots.style import write_figure

    answers = Answers(beyond.load(settings))
    _write_tables(answer_tables(answers), contents.tables("beyond", "tex"))
    write_figure(bounds_by_method, answers, Path(*contents.figures("beyond", "pdf")))


def _times(settings: Settings, contents: Contents) -> None:
    from hvrp.reporting.plots.style import write_figure
    from hvrp.reporting.plots.timing import relative_times

    timings = times.load(settings)
    _write_tables(timing.timing_tables(timings), contents.tables("times", "tex"))
    write_figure(relative_times, timings, Path(*contents.figures("times", "pdf")))
    write_text(
        Path(layout.TIME_FINDINGS), "".join(f"{line}\n" for line in timing.findings(timings))
    )


def _write_tables(made: dict[str, Table], paths: list[str]) -> None:
    for path in map(Path, paths):
        render.write_table(made[path.stem], path)


def _check(study: Study) -> int:
    compared = comparison.compare(study)
    verdict = comparison.verdict(compared)
    print(verdict)
    if comparison.has_failed(compared):
        return 1
    write_text(Path(layout.VERDICT), verdict + "\n")
    return 0

"""The step of each rule that reports."""

from pathlib import Path

import pandas as pd

from hvrp.pipeline import paths
from hvrp.pipeline.collecting.bounds import load_study, load_timings
from hvrp.pipeline.collecting.runs import load_runs
from hvrp.pipeline.config import Config
from hvrp.pipeline.config.schema import config_error
from hvrp.pipeline.jobs import beyond
from hvrp.pipeline.jobs.reports import Outputs
from hvrp.pipeline.reports import audit
from hvrp.pipeline.reports.provenance import provenance
from hvrp.problem.results import Bound
from hvrp.reporting import comparison, render, timing
from hvrp.reporting.document import compile_document
from hvrp.reporting.open_questions import OpenQuestions, open_question_tables
from hvrp.reporting.own_tables import findings, own_tables
from hvrp.reporting.paper_tables import paper_tables
from hvrp.reporting.runs import Runs, by_instance, summary
from hvrp.reporting.runs import findings as run_findings
from hvrp.reporting.study import Study
from hvrp.reporting.table import Table
from hvrp.runtime.errors import InputError
from hvrp.runtime.files import write_text


def run_step(step: str, argument: str = "") -> int:
    """Run the step that is named after a rule, and return its exit code."""
    if step == "claims":  # It needs no configuration, and does not wait for one.
        audit.check_claims(argument)
        return 0
    config = Config.load()
    outputs, group = Outputs(config), step.partition("_")[0]
    match step:
        case "small_tables" | "large_tables" | "own_tables":
            tables(load_study(config, group), outputs, group)
        case "small_figures" | "large_figures" | "own_figures":
            figures(load_study(config, group), outputs, group)
        case "compare":
            compare(load_study(config, "paper"))
        case "check":
            return _check(load_study(config, "paper"))
        case "provenance":
            write_text(Path(paths.PROVENANCE), provenance(config))
        case "pdf":
            document(outputs, "small", "large", appendix=Path(paths.LEDGER[1]))
        case "own_pdf":
            document(outputs, "own", "runs")
        case "runs_pdf":
            document(outputs, "runs")
        case "runs":
            if not config.has_runs:
                raise config_error("own.runs", "there are none; docs/runs.md shows how to add one")
            runs(load_runs(config, config.run_sets["own"]), outputs)
        case "beyond":
            _open_questions(config, outputs)
        case "certificates":
            audit.certify(config, argument)
        case "ledger":
            audit.write_ledger(config)
        case "audit":
            return audit.conclude(config)
        case "times":
            _times(config, outputs)
        case _:
            raise InputError(f"unknown step {step!r}")
    return 0


def tables(study: Study, outputs: Outputs, group: str) -> None:
    made = paper_tables(study)
    if group == "own":
        made |= own_tables(study)
        outputs.remove_outdated()  # Figures too: with none left to draw, their rule does not run.
        write_text(Path(paths.OWN_BOUNDS_CSV), render.as_csv(study.results))
        _write_lines(paths.OWN_FINDINGS, findings(study))
    _write_tables(made, outputs.tables(group, "tex"))


def figures(study: Study, outputs: Outputs, group: str) -> None:
    from hvrp.reporting.plots import gaps, profiles
    from hvrp.reporting.plots.style import write_figure

    for path in map(Path, outputs.figures(group, "pdf")):
        module = profiles if path.stem.startswith("profile") else gaps
        write_figure(getattr(module, path.stem), study, path)


def runs(results: Runs, outputs: Outputs) -> None:
    from hvrp.reporting.plots.runs import runs_profile
    from hvrp.reporting.plots.style import write_figure

    write_text(Path(paths.runs_csv("own")), render.as_csv(results.results))
    _write_lines(paths.RUN_FINDINGS, run_findings(results))
    made = {"runs": by_instance(results), "runs_summary": summary(results)}
    _write_tables(made, outputs.tables("runs", "tex"))
    write_figure(runs_profile, results, Path(*outputs.figures("runs", "pdf")))


def compare(study: Study) -> None:
    compared = comparison.compare(study)
    as_csv, as_markdown = map(Path, paths.COMPARISON)
    write_text(Path(paths.BOUNDS_CSV), render.as_csv(study.results))
    write_text(as_csv, render.as_csv(compared))
    write_text(as_markdown, comparison.summary(compared))


def document(outputs: Outputs, *groups: str, appendix: Path | None = None) -> None:
    sources = [
        Path(path)
        for group in groups
        for path in (*outputs.tables(group, "tex"), *outputs.figures(group, "pdf"))
    ]
    compile_document(sources, Path(paths.document(groups[0])), appendix)


def _open_questions(config: Config, outputs: Outputs) -> None:
    from hvrp.reporting.plots.open_questions import bounds_by_method
    from hvrp.reporting.plots.style import write_figure

    sets = {each.folder: load_runs(config, each) for each in config.runs_beyond}
    bounds = {cell: Bound.load(path) for cell, path in beyond.results(config).items()}
    questions = OpenQuestions(bounds, sets["solutions"])
    made = open_question_tables(questions) | {
        name: by_instance(each) for name, each in sets.items()
    }
    everything = pd.concat([each.results for each in sets.values()])
    write_text(Path(paths.runs_csv("beyond")), render.as_csv(everything))
    _write_tables(made, outputs.tables("beyond", "tex"))
    write_figure(bounds_by_method, questions, Path(*outputs.figures("beyond", "pdf")))


def _times(config: Config, outputs: Outputs) -> None:
    from hvrp.reporting.plots.style import write_figure
    from hvrp.reporting.plots.timing import relative_times

    timings = load_timings(config)
    _write_tables(timing.timing_tables(timings), outputs.tables("times", "tex"))
    write_figure(relative_times, timings, Path(*outputs.figures("times", "pdf")))
    _write_lines(paths.TIME_FINDINGS, timing.findings(timings))


def _write_lines(path: str, lines: list[str]) -> None:
    write_text(Path(path), "".join(f"{line}\n" for line in lines))


def _write_tables(made: dict[str, Table], files: list[str]) -> None:
    for path in map(Path, files):
        render.write_table(made[path.stem], path)


def _check(study: Study) -> int:
    compared = comparison.compare(study)
    verdict = comparison.verdict(compared)
    print(verdict)
    if comparison.has_failed(compared):
        return 1
    write_text(Path(paths.VERDICT), verdict + "\n")
    return 0

"""All tables and figures in one PDF."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from hvrp.runtime.errors import HvrpError
from hvrp.runtime.files import replacing

INSTALL = (
    "install TeX with booktabs (Debian and Ubuntu: apt-get install texlive-latex-base "
    "texlive-latex-recommended lmodern; macOS: brew install --cask basictex)"
)
PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern,booktabs,longtable,graphicx}
\usepackage[margin=2cm]{geometry}
\setlength{\belowcaptionskip}{6pt}
\begin{document}
\section*{Bounds for the heterogeneous vehicle routing problem}
Equation numbers are those of H.~Yaman, \emph{Formulations and valid inequalities for the
heterogeneous vehicle routing problem}, Mathematical Programming.
A gap is $100\,(\mathit{UB}-\mathit{LB})/\mathit{UB}$.
"""
MOST_PASSES = 4
MARGIN = 20  # Points that may stand beyond the text without harm.
FIGURE_CAPTIONS = {
    "gap_by_stage": "The gap of each formulation as the stages of inequalities are added.",
    "gap_by_instance": "The gap on each instance: with the liftings and all inequalities but the "
    "multistar rows, unless a panel names another stage.",
    "gap_vs_time": "Mean gap against mean CPU time, for the same LPs.",
    "runs_profile": "The share of its jobs in which a run proves the optimum within so many "
    "seconds, or says that it does; and in which it ends within so much of the best known cost.",
    "profile_gaps": "The share of the instances on which a model's gap is within so "
    "much of the best of all stages and models.",
    "profile_times": "The share of the instances that a model solves within a "
    "multiple of the least time of all stages and models.",
}


def compile_document(sources: Sequence[Path], target: Path, appendix: Path | None = None) -> None:
    """Compile .tex tables and .pdf figures, and then a .tex `appendix`."""
    if shutil.which("pdflatex") is None:
        raise HvrpError(f"pdflatex is missing: {INSTALL}")
    with tempfile.TemporaryDirectory(prefix="hvrp-") as folder:
        work = Path(folder)
        for source in sources:
            shutil.copy(source, work)
        tables = [_table(path) for path in sources if path.suffix == ".tex"]
        figures = [_figure(path) for path in sources if path.suffix != ".tex"]
        last = [r"\clearpage", appendix.read_text(encoding="utf-8")] if appendix else []
        body = "\n".join([*tables, r"\clearpage", *figures, *last])
        (work / "main.tex").write_text(f"{PREAMBLE}{body}\n\\end{{document}}\n", encoding="utf-8")
        # A long table learns the widths of its columns from the pass before.
        for _ in range(MOST_PASSES):
            log = _run_pdflatex(work)
            if "widths have changed" not in log:
                break
        _check_nothing_is_lost(log)
        with replacing(target) as scratch:
            shutil.copy(work / "main.pdf", scratch)


def _run_pdflatex(work: Path) -> str:
    options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    ended = subprocess.run(
        ["pdflatex", *options, "main.tex"],
        cwd=work,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if ended.returncode:
        cause = next((line for line in ended.stdout.splitlines() if line.startswith("!")), "")
        hint = f"; {INSTALL}" if "not found" in cause else ""
        raise HvrpError(f"pdflatex failed: {cause}{hint}")
    return ended.stdout


def _check_nothing_is_lost(log: str) -> None:
    """Raise if something runs off the page, since pdflatex only warns of that."""
    excess = re.findall(r"(?:Overfull \\[hv]box \(|Float too large for page by )([0-9.]+)pt", log)
    if (worst := max(map(float, excess), default=0)) > MARGIN:
        raise HvrpError(
            f"a table runs {worst:.0f} pt off the page, so no PDF was written; "
            "the .md and .html tables are whole"
        )


def _table(source: Path) -> str:
    # A float that is still waiting would land amid a long table, and push its rows off the page.
    is_long = r"\begin{longtable}" in source.read_text(encoding="utf-8")
    return r"\clearpage" * is_long + rf"\input{{{source.name}}}"


def _figure(source: Path) -> str:
    picture = (
        rf"\includegraphics[width=\textwidth,height=.9\textheight,keepaspectratio]{{{source.name}}}"
    )
    caption = FIGURE_CAPTIONS[source.stem]
    return rf"\begin{{figure}}[p]\centering{picture}\caption{{{caption}}}\end{{figure}}"

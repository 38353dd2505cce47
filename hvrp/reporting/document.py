"""All tables and figures in one PDF."""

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
\usepackage{lmodern,booktabs,graphicx}
\usepackage[margin=2cm]{geometry}
\setlength{\belowcaptionskip}{6pt}
\begin{document}
\section*{Bounds for the heterogeneous vehicle routing problem}
Equation numbers are those of H.~Yaman, \emph{Formulations and valid inequalities for the
heterogeneous vehicle routing problem}, Mathematical Programming.
A gap is $100\,(\mathit{UB}-\mathit{LB})/\mathit{UB}$.
"""
FIGURE_CAPTIONS = {
    "gap_by_stage": "The gap of each formulation as the stages of inequalities are added.",
    "gap_by_instance": "Gaps with the liftings and all inequalities but the multistar rows.",
    "gap_vs_time": "Mean gap against mean CPU time, for the same LPs.",
}


def compile_document(sources: Sequence[Path], target: Path) -> None:
    """Compile .tex tables and .pdf figures."""
    if shutil.which("pdflatex") is None:
        raise HvrpError(f"pdflatex is missing: {INSTALL}")
    with tempfile.TemporaryDirectory(prefix="hvrp-") as folder:
        work = Path(folder)
        for source in sources:
            shutil.copy(source, work)
        tables = [rf"\input{{{path.name}}}" for path in sources if path.suffix == ".tex"]
        figures = [_figure(path) for path in sources if path.suffix != ".tex"]
        body = "\n".join([*tables, r"\clearpage", *figures])
        (work / "main.tex").write_text(f"{PREAMBLE}{body}\n\\end{{document}}\n", encoding="utf-8")
        command = [
            "pdflatex",
            "-interaction=nonstopmode",
            "-halt-on-error",
            "-no-shell-escape",
            "main.tex",
        ]
        ended = subprocess.run(command, cwd=work, capture_output=True, text=True, errors="replace")
        if ended.returncode:
            cause = next((line for line in ended.stdout.splitlines() if line.startswith("!")), "")
            hint = f"; {INSTALL}" if "not found" in cause else ""
            raise HvrpError(f"pdflatex failed: {cause}{hint}")
        with replacing(target) as scratch:
            shutil.copy(work / "main.pdf", scratch)


def _figure(source: Path) -> str:
    picture = (
        rf"\includegraphics[width=\textwidth,height=.9\textheight,keepaspectratio]{{{source.name}}}"
    )
    caption = FIGURE_CAPTIONS[source.stem]
    return rf"\begin{{figure}}[p]\centering{picture}\caption{{{caption}}}\end{{figure}}"

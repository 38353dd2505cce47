"""Where the pipeline's files are. Outputs are relative to the working folder."""

import shlex
import sys
from collections.abc import Iterable
from pathlib import Path

from hvrp.problem.bundled import GOLDEN, PACKAGE, ROOT

HVRP = shlex.join([sys.executable, "-m", "hvrp"])
STEP = shlex.join([sys.executable, "-m", "hvrp.pipeline"])
ENVIRONMENT = str(ROOT / "environment.yml")

SETTINGS = "results/settings.json"
BOUND = "results/{folder}/{instance}/{stage}/hvrp{formulation}.json"
BOUNDS_CSV = "results/bounds.csv"
OWN_BOUNDS_CSV = "results/own/bounds.csv"
COMPARISON = ["reports/comparison.csv", "reports/comparison.md"]
VERDICT = "reports/verdict.txt"
PROVENANCE = "reports/provenance.md"

_TABLES = {
    "small": [f"table{number:02}" for number in range(1, 8)],
    "large": [f"table{number:02}" for number in range(8, 11)],
}
_FIGURES = {"small": ["gap_by_stage"], "large": ["gap_by_instance", "gap_vs_time"]}
_TABLES["beyond"] = ["bounds", "gaps", "cuts", "solutions", "formulations"]
_FIGURES["beyond"] = ["bounds_by_method"]
for _names in (_TABLES, _FIGURES):
    _names["own"] = _names["paper"] = _names["small"] + _names["large"]


def reports(group: str) -> Path:
    return Path("reports", group) if group in ("own", "beyond") else Path("reports")


def tables(group: str, *extensions: str) -> list[str]:
    return _files(reports(group) / "tables", _TABLES[group], extensions)


def figures(group: str, *extensions: str) -> list[str]:
    return _files(reports(group) / "figures", _FIGURES[group], extensions)


def document(group: str) -> str:
    return str(reports(group) / "tables_and_figures.pdf")


def inputs(paths: Iterable[Path]) -> list[str]:
    """Relative where they can be, so that moving a checkout solves nothing again."""
    here = Path.cwd()
    return sorted(
        str(path.relative_to(here) if path.is_relative_to(here) else path) for path in paths
    )


def _files(folder: Path, names: list[str], extensions: Iterable[str]) -> list[str]:
    return [str(folder / f"{name}.{extension}") for name in names for extension in extensions]


def _code(*patterns: str) -> list[str]:
    return inputs(path for pattern in patterns for path in PACKAGE.glob(pattern))


MODEL_CODE = _code(
    *(f"{part}/*.py" for part in ("runtime", "problem", "formats", "model", "lp", "api"))
)
EXTENSION_CODE = _code("cuts/*.py", "routes/**/*.py", "heuristic/*.py")
TABLE_CODE = _code("pipeline/*.py", "reporting/*.py")
FIGURE_CODE = TABLE_CODE + _code("reporting/plots/*.py")
DOCUMENT_CODE = _code("reporting/document.py")
PUBLISHED = inputs(GOLDEN.rglob("*.csv"))

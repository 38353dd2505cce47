"""Where the pipeline's files are. Outputs are relative to the working folder."""

from collections.abc import Iterable
from pathlib import Path

SETTINGS = "results/settings.json"
BOUND = "results/{folder}/{instance}/{stage}/hvrp{formulation}.json"
BOUNDS_CSV = "results/bounds.csv"
OWN_BOUNDS_CSV = "results/own/bounds.csv"
COMPARISON = ["reports/comparison.csv", "reports/comparison.md"]
VERDICT = "reports/verdict.txt"
DOCUMENT = "tables_and_figures.pdf"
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
    return str(reports(group) / DOCUMENT)


def _files(folder: Path, names: list[str], extensions: Iterable[str]) -> list[str]:
    return [str(folder / f"{name}.{extension}") for name in names for extension in extensions]


def log(rule: str) -> str:
    return f"results/logs/{rule}.log"

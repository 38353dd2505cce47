"""Where the data and the workflow are: in the checkout, or inside an installed package."""

import csv
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parent
GOLDEN = ROOT / "data" / "golden1984"
TAILLARD_FLEETS, BEST_KNOWN = "taillard_fleets.csv", "best_known.csv"

SMALL = tuple(f"golden{number:02}" for number in range(3, 7))
LARGE = tuple(f"golden{number}" for number in range(13, 21))
NAMES = SMALL + LARGE


def instance_file(name: str) -> Path:
    return GOLDEN / f"{name}.vrp"


def rows_about(name: str, table: str) -> list[dict[str, str]]:
    """The rows for one instance in a CSV file of the data folder."""
    with (GOLDEN / table).open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file) if row["instance"] == name]


def best_known(name: str, variant: str = "fsmf") -> float:
    return float(rows_about(name, BEST_KNOWN)[0][variant])


def upper_bound(name: str, variant: str = "fsmf") -> float:
    """The paper's upper bound for its own variant, and the best known cost for the others."""
    if variant != "fsmf":
        return best_known(name, variant)
    return float(rows_about(name, _paper_table(name))[0]["upper_bound"])


def files(name: str, variant: str) -> list[Path]:
    """Return the paths of all files that are opened to read a bundled instance."""
    tables = [_paper_table(name)] if variant == "fsmf" else [TAILLARD_FLEETS, BEST_KNOWN]
    return [instance_file(name), *(GOLDEN / table for table in tables)]


def _paper_table(name: str) -> str:
    return "paper/table01.csv" if name in SMALL else "paper/table08.csv"

"""Checksums of the code and data that come with the package, wherever it is installed."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from hvrp.problem.bundled import GOLDEN, PACKAGE
from hvrp.runtime.files import checksum


def of_files(paths: Iterable[Path]) -> str:
    listing = "".join(sorted(f"{path.name} {checksum(path)}\n" for path in paths))
    return hashlib.sha256(listing.encode()).hexdigest()[:16]


def _code(*patterns: str) -> set[Path]:
    return {path for pattern in patterns for path in PACKAGE.glob(f"{pattern}.py")}


PUBLISHED_FILES = set(GOLDEN.rglob("*.csv"))
_ALL = _code("**/*")
_SOLVING = _ALL - _code("pipeline/**/*", "reporting/**/*", "audit/**/*", "workbench/*", "verify")

# Each kind of job runs again when the code that it uses has changed.
LP = of_files(_SOLVING - _code("cuts/*", "routes/**/*", "heuristic/*"))
SEARCH = of_files(_SOLVING)
RUN = of_files(
    _code("problem/*", "formats/**/*", "*/*/solver_run", "*/*/measure", "*/config/instances")
)
AUDIT = of_files(_ALL - _code("reporting/plots/*") | PUBLISHED_FILES)
REPORTS = of_files(_ALL | PUBLISHED_FILES)

"""Checksums of the code and data that come with the package.

A rule takes one as a parameter, and runs again when it changes. Unlike a list of input files, it
costs Snakemake nothing for each job, and does not depend on where the package is.
"""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from hvrp.problem.bundled import GOLDEN, PACKAGE


@cache
def _of_file(path: Path) -> bytes:
    return hashlib.sha256(path.name.encode() + path.read_bytes()).digest()


def of_files(paths: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(sorted(map(_of_file, paths)))).hexdigest()[:16]


def _code(*patterns: str) -> list[Path]:
    return [path for pattern in patterns for path in PACKAGE.glob(f"{pattern}.py")]


PUBLISHED_FILES = sorted(GOLDEN.rglob("*.csv"))
_LP = _code(
    "runtime/*",
    "problem/*",
    "formats/**/*",
    "model/*",
    "lp/*",
    "api/bounds",
    "api/fallback",
    "api/certificates",
)
_SEARCH = _code("cuts/*", "routes/**/*", "heuristic/*", "api/solutions", "api/teamwork")
_TABLES = _code("pipeline/*", "reporting/*") + PUBLISHED_FILES

LP = of_files(_LP)
SEARCH = of_files(_LP + _SEARCH)
TABLES = of_files(_TABLES)
FIGURES = of_files(_TABLES + _code("reporting/plots/*"))
AUDIT = of_files(_LP + _SEARCH + _TABLES + _code("audit/**/*", "workbench/*", "api/*", "verify"))

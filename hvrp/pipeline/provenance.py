"""The record of what a run was made with."""

import hashlib
import platform
from importlib.metadata import version
from pathlib import Path

import yaml

from hvrp.pipeline import fingerprints
from hvrp.pipeline.settings import GROUPS, Settings
from hvrp.pipeline.subjects import SOLVE
from hvrp.problem.bundled import ROOT
from hvrp.problem.results import Bound
from hvrp.reporting.render import markdown_table
from hvrp.runtime.machine import describe_machine
from hvrp.runtime.version import __version__

PACKAGES = ("pulp", "highspy", "numpy", "pandas", "matplotlib", "tabulate", "snakemake")


def provenance(settings: Settings) -> str:
    results = [Bound.load(path) for path in settings.results(*GROUPS)]
    solvers = {(f"solver {result.solver}", result.solver_version) for result in results}
    versions = [
        ("hvrp", __version__),
        ("Python", platform.python_version()),
        *sorted(solvers),
        *((package, version(package)) for package in PACKAGES),
    ]
    subjects = [subject for group in GROUPS for subject in settings.subjects[group]]
    bundled = {*fingerprints.PUBLISHED_FILES, *(p for each in subjects for p in each.bundled_files)}
    data = {str(path.relative_to(ROOT)): path for path in bundled}
    data |= {name: Path(name) for subject in subjects for name in subject.files}
    for name in (*settings.config["families"], *(each.upper_bound_from for each in subjects)):
        if name and name != SOLVE:
            data[name] = Path(name)
    checksums = [
        (name, hashlib.sha256(path.read_bytes()).hexdigest()) for name, path in sorted(data.items())
    ]
    config = yaml.safe_dump(
        settings.config, sort_keys=False, default_flow_style=None, allow_unicode=True
    )
    sections = (
        "# How this run was made",
        f"## Machine\n\n{describe_machine()}. On a cluster, this is the submitting machine.",
        f"## Versions\n\n{markdown_table(('software', 'version'), versions)}",
        f"## Data\n\n{markdown_table(('file', 'SHA-256'), checksums)}",
        f"## Configuration\n\n```yaml\n{config}```",
    )
    return "\n\n".join(sections) + "\n"

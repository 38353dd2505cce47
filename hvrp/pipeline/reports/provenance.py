"""The record of what a run was made with."""

import platform
from importlib.metadata import version

import yaml

from hvrp.pipeline.config import GROUPS, Config
from hvrp.pipeline.jobs.bounds import bound_jobs
from hvrp.pipeline.jobs.checksums import PUBLISHED_FILES
from hvrp.problem.bundled import ROOT
from hvrp.problem.results import Bound
from hvrp.reporting.render import markdown_table
from hvrp.runtime.files import checksum
from hvrp.runtime.machine import describe_machine
from hvrp.runtime.version import __version__

PACKAGES = ("pulp", "highspy", "numpy", "pandas", "matplotlib", "tabulate", "snakemake")


def provenance(config: Config) -> str:
    results = [Bound.load(job.result) for job in bound_jobs(config, *GROUPS)]
    solvers = {(f"solver {result.solver}", result.solver_version) for result in results}
    versions = [
        ("hvrp", __version__),
        ("Python", platform.python_version()),
        *sorted(solvers),
        *((package, version(package)) for package in PACKAGES),
    ]
    entries = [entry for group in GROUPS for entry in config.instances[group]]
    bundled = {*PUBLISHED_FILES, *(path for each in entries for path in each.bundled_files)}
    data = {str(path.relative_to(ROOT)): checksum(path) for path in bundled}
    data |= {path: checksum(path) for path in config.users_files}
    for result in results:
        data |= (result.computed_from or {}).get("files", {})
    checksums = [(path, each or "cannot be read") for path, each in sorted(data.items())]
    values = yaml.safe_dump(
        config.values, sort_keys=False, default_flow_style=None, allow_unicode=True
    )
    sections = (
        "# How this run was made",
        f"## Machine\n\n{describe_machine()}. On a cluster, this is the submitting machine.",
        f"## Versions\n\n{markdown_table(('software', 'version'), versions)}",
        f"## Data\n\n{markdown_table(('file', 'SHA-256'), checksums)}",
        f"## Configuration\n\n```yaml\n{values}```",
    )
    return "\n\n".join(sections) + "\n"

"""The steps behind `snakemake audit`."""

import json
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hvrp.pipeline import paths
from hvrp.pipeline.collecting.bounds import load_study
from hvrp.pipeline.config import Config
from hvrp.pipeline.jobs.bounds import bound_jobs
from hvrp.pipeline.jobs.reports import claim_files, proof_files
from hvrp.problem.results import FORMAT_VERSION, Bound
from hvrp.runtime.errors import file_error
from hvrp.runtime.files import write_text

if TYPE_CHECKING:
    from hvrp.audit.ledger import Ledger


def check_claims(part: str) -> None:
    claims = import_module(f"hvrp.audit.sections.{part}").claim
    _store(paths.CLAIMS.format(part=part), list(claims.checked()))


def certify(config: Config, instance: str) -> None:
    """Prove each bound of an instance that reached its optimum."""
    from hvrp.audit import certificates

    folder, proofs = Path(paths.CERTIFICATES.format(instance=instance)), []
    folder.mkdir(parents=True, exist_ok=True)
    jobs = bound_jobs(config, "small", "large")
    for result in (Bound.load(job.result) for job in jobs if job.instance.name == instance):
        if result.status == "optimal" and result.lower_bound is not None:
            number = int(result.formulation)
            cell = certificates.Cell(instance, result.stage, number, result.lower_bound)
            path = folder / result.stage / f"hvrp{number}.json"
            proofs.append(certificates.certify(cell, config.values["solver"], path))
    _store(paths.PROOFS.format(instance=instance), proofs)


def write_ledger(config: Config) -> None:
    ledger = _ledger(config)
    for path, text in zip(paths.LEDGER, (ledger.as_markdown(), ledger.as_latex()), strict=True):
        write_text(Path(path), text)


def conclude(config: Config) -> int:
    ledger = _ledger(config)
    print(*ledger.faults, ledger.verdict, sep="\n")
    if ledger.faults:
        return 1
    write_text(Path(paths.AUDIT_VERDICT), ledger.verdict + "\n")
    return 0


def _ledger(config: Config) -> "Ledger":
    from hvrp.audit.certificates import Cell, Proof
    from hvrp.audit.claims import Entry
    from hvrp.audit.ledger import Ledger
    from hvrp.audit.results import Results
    from hvrp.audit.sections import computations

    stored = (each for path in proof_files(config) for each in _load(path))
    proofs = [Proof(Cell(*cell), *rest) for cell, *rest in stored]
    entries = [Entry(*each) for path in claim_files() for each in _load(path)]
    on_tables = computations.claim.checked(Results(load_study(config, "paper"), proofs))
    return Ledger([*on_tables, *entries], proofs, len(bound_jobs(config, "small", "large")))


def _store(path: str, records: list[Any]) -> None:
    stored = {"format_version": FORMAT_VERSION, "records": records}
    write_text(Path(path), json.dumps(stored, indent=1) + "\n")


def _load(path: str) -> list[Any]:
    try:
        return list(json.loads(Path(path).read_bytes())["records"])
    except (ValueError, KeyError, TypeError) as error:
        raise file_error(path, None, "damaged; delete it and run again") from error

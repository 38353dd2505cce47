"""The jobs behind `snakemake audit`."""

import json
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hvrp.pipeline import layout
from hvrp.pipeline.settings import Settings
from hvrp.problem.results import FORMAT_VERSION, Bound
from hvrp.runtime.errors import file_error
from hvrp.runtime.files import write_text

if TYPE_CHECKING:
    from hvrp.audit.ledger import Ledger

# The modules of hvrp.audit.sections that need no results. Each is a job.
PARTS = ("formulations", "covering", "subtours", "multistars", "liftings", "flows")
CLAIMS = "results/audit/claims/{part}.json"
PROOFS = "results/audit/proofs/{instance}.json"
CERTIFICATES = "results/audit/certificates/{instance}"


def inputs(settings: Settings) -> list[str]:
    """What the ledger is made from, besides the bounds."""
    return [*(CLAIMS.format(part=part) for part in PARTS), *_proof_files(settings)]


def bounds_of(settings: Settings, instance: str) -> list[str]:
    return [job.result for job in settings.jobs("small", "large") if job.subject.name == instance]


def check_claims(part: str) -> None:
    claims = import_module(f"hvrp.audit.sections.{part}").claim
    _store(CLAIMS.format(part=part), list(claims.checked()))


def certify(settings: Settings, instance: str) -> None:
    """Prove each bound of an instance that reached its optimum."""
    from hvrp.audit import certificates

    folder, proofs = Path(CERTIFICATES.format(instance=instance)), []
    folder.mkdir(parents=True, exist_ok=True)
    for result in map(Bound.load, bounds_of(settings, instance)):
        if result.status == "optimal" and result.lower_bound is not None:
            cell = certificates.Cell(instance, result.stage, result.formulation, result.lower_bound)
            path = folder / result.stage / f"hvrp{result.formulation}.json"
            proofs.append(certificates.certify(cell, settings.config["solver"], path))
    _store(PROOFS.format(instance=instance), proofs)


def write_ledger(settings: Settings) -> None:
    ledger = _ledger(settings)
    for path, text in zip(layout.LEDGER, (ledger.as_markdown(), ledger.as_latex()), strict=True):
        write_text(Path(path), text)


def conclude(settings: Settings) -> int:
    ledger = _ledger(settings)
    print(*ledger.faults, ledger.verdict, sep="\n")
    if ledger.faults:
        return 1
    write_text(Path(layout.AUDIT_VERDICT), ledger.verdict + "\n")
    return 0


def _ledger(settings: Settings) -> "Ledger":
    from hvrp.audit.certificates import Cell, Proof
    from hvrp.audit.claims import Entry
    from hvrp.audit.ledger import Ledger
    from hvrp.audit.results import Results
    from hvrp.audit.sections import computations
    from hvrp.pipeline.collect import load_study

    stored = (each for path in _proof_files(settings) for each in _load(path))
    proofs = [Proof(Cell(*cell), *rest) for cell, *rest in stored]
    entries = [Entry(*each) for part in PARTS for each in _load(CLAIMS.format(part=part))]
    on_tables = computations.claim.checked(Results(load_study(settings, "paper"), proofs))
    return Ledger([*on_tables, *entries], proofs, len(settings.jobs("small", "large")))


def _proof_files(settings: Settings) -> list[str]:
    names = dict.fromkeys(job.subject.name for job in settings.jobs("small", "large"))
    return [PROOFS.format(instance=name) for name in names]


def _store(path: str, records: list[Any]) -> None:
    stored = {"format_version": FORMAT_VERSION, "records": records}
    write_text(Path(path), json.dumps(stored, indent=1) + "\n")


def _load(path: str) -> list[Any]:
    try:
        return list(json.loads(Path(path).read_bytes())["records"])
    except (ValueError, KeyError, TypeError) as error:
        raise file_error(path, None, "damaged; delete it and run again") from error

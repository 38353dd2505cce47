"""Where the pipeline's files are. Outputs are relative to the working folder."""

from pathlib import Path

SETTINGS = "results/settings.json"
BOUND = "results/{folder}/{instance}/{stage}/{formulation}.json"
ROUTES = "results/own/{instance}/routes.json"
CLAIMS = "results/audit/claims/{part}.json"
PROOFS = "results/audit/proofs/{instance}.json"
CERTIFICATES = "results/audit/certificates/{instance}"
BOUNDS_CSV = "results/bounds.csv"
OWN_BOUNDS_CSV = "results/own/bounds.csv"
COMPARISON = ["reports/comparison.csv", "reports/comparison.md"]
VERDICT = "reports/verdict.txt"
OWN_FINDINGS = "reports/own/findings.txt"
DOCUMENT = "tables_and_figures.pdf"
LEDGER = ["reports/audit.md", "reports/audit.tex"]
AUDIT_VERDICT = "reports/audit_verdict.txt"
TIME_FINDINGS = "reports/times/findings.txt"
PROVENANCE = "reports/provenance.md"


def reports(group: str) -> Path:
    return Path("reports", group) if group in ("own", "beyond", "times") else Path("reports")


def document(group: str) -> str:
    return str(reports(group) / DOCUMENT)


def log(rule: str) -> str:
    return f"results/logs/{rule}.log"


def record(rule: str) -> str:
    """The file that says what a rule's tables or figures were made from."""
    return f"results/reports/{rule}.json"

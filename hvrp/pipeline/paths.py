"""Where the pipeline's files are. Outputs are relative to the working folder."""

from pathlib import Path

SETTINGS = "results/settings.json"
BOUND = "results/{folder}/{instance}/{stage}/{formulation}.json"
ROUTES = "results/own/{instance}/routes.json"
RUN = "results/runs/{runs}/{instance}/{run}/seed{seed}.json"
CLAIMS = "results/audit/claims/{part}.json"
PROOFS = "results/audit/proofs/{instance}.json"
CERTIFICATES = "results/audit/certificates/{instance}"
BOUNDS_CSV = "results/bounds.csv"
OWN_BOUNDS_CSV = "results/own/bounds.csv"
COMPARISON = ["reports/comparison.csv", "reports/comparison.md"]
VERDICT = "reports/verdict.txt"
OWN_FINDINGS = "reports/own/findings.txt"
RUN_FINDINGS = "reports/own/runs_findings.txt"
DOCUMENT = "tables_and_figures.pdf"
LEDGER = ["reports/audit.md", "reports/audit.tex"]
AUDIT_VERDICT = "reports/audit_verdict.txt"
TIME_FINDINGS = "reports/times/findings.txt"
PROVENANCE = "reports/provenance.md"


def reports(group: str) -> Path:
    folder = {"own": "own", "runs": "own", "beyond": "beyond", "times": "times"}.get(group, "")
    return Path("reports", folder)


def document(group: str) -> str:
    return str(reports(group) / (f"runs_{DOCUMENT}" if group == "runs" else DOCUMENT))


def runs_csv(group: str) -> str:
    return f"results/{group}/runs.csv"


def log(rule: str) -> str:
    return f"results/logs/{rule}.log"


def record(rule: str) -> str:
    """The file that says what a rule's tables or figures were made from."""
    return f"results/reports/{rule}.json"

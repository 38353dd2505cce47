"""Check certificates of lower bounds, in exact arithmetic."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from hvrp.cli import options as shared
from hvrp.cli import text
from hvrp.runtime.program import Exit

EXAMPLE = "certificate.json"
EXIT_OF_STATUS = {"verified": Exit.DONE, "rejected": Exit.NO, "unreadable": Exit.BAD_INPUT}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE.json", help="from bound --certificate")
    shared.add_json(parser)


def run(options: Namespace) -> int:
    from hvrp import verify

    if not options.json:
        return verify.main(options.files)
    verdicts = [{"file": path, **_verdict(Path(path))} for path in options.files]
    print(text.as_json({"certificates": verdicts}))
    return max(EXIT_OF_STATUS[str(each["status"])] for each in verdicts)


def _verdict(path: Path) -> dict[str, object]:
    from hvrp import verify

    try:
        verdict = verify.verify(path.read_text(encoding="utf-8-sig"))
    except (OSError, UnicodeError, verify.Malformed) as error:
        return {"status": "unreadable", "cause": str(getattr(error, "strerror", error))}
    except verify.Rejected as error:
        return {"status": "rejected", "cause": str(error)}
    return {
        "status": "verified",
        "instance": verdict.name,
        "formulation": verdict.formulation,
        "claimed": float(verify.show(verdict.claimed)),
        "proved": float(verify.show(verdict.proved)),
        "rows": verdict.rows,
    }

"""A claim of the paper, the trials that it is put to, and the verdict that follows from them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

HOLDS, DIFFERS, UNCHECKED = "holds", "differs", "cannot be checked"
ERROR, MISREAD, SLIP = "error", "misread table", "slip"
FAULTS = (ERROR, MISREAD, SLIP)
# Stored results and pins may have this one verdict in place of any of the three faults.
WRONG = "wrong as printed"
RULE = (
    "A claim is at fault only if it is false as written, where a variable that does not exist "
    "counts as 0. It is a slip if a reference, a subscript or a range is wrong, and the text "
    "around it shows which is meant. It is a misread table if the paper's own table contradicts "
    "it. Any other fault is a mathematical error. Statements that need the same rereading count "
    "once. A figure differs if it is not the one that we compute."
)


class Trial(NamedTuple):
    passed: bool
    evidence: str

    @property
    def negated(self) -> "Trial":
        """The same trial, for a claim that something is not so."""
        return Trial(not self.passed, self.evidence)


class Finding(NamedTuple):
    verdict: str
    evidence: str


class Entry(NamedTuple):
    """A row of the ledger."""

    section: str
    name: str
    statement: str
    verdict: str
    evidence: str
    was_run: bool = True


class NotRun(Exception):
    """A check needs a result that the configuration leaves out, or that a time limit stopped."""


Check = Callable[..., Finding]


class Claims:
    """A list of claims. An instance is a decorator that adds a claim with its check."""

    def __init__(self) -> None:
        self._listed: list[tuple[str, str, str, Check]] = []

    def __call__(self, section: str, name: str, statement: str) -> Callable[[Check], Check]:
        def add(check: Check) -> Check:
            self._listed.append((section, name, statement, check))
            return check

        return add

    @property
    def checks(self) -> dict[str, Check]:
        """The check of each claim, by the claim's name."""
        return {name: check for _, name, _, check in self._listed}

    def checked(self, *data: object) -> Iterator[Entry]:
        for section, name, statement, check in self._listed:
            try:
                yield Entry(section, name, statement, *check(*data))
            except NotRun as error:
                yield Entry(section, name, statement, UNCHECKED, str(error), was_run=False)


def together(*trials: Trial) -> Trial:
    told = " ".join(trial.evidence[0].upper() + trial.evidence[1:] for trial in trials)
    return Trial(all(trial.passed for trial in trials), told)


def holds(*trials: Trial, otherwise: str = ERROR) -> Finding:
    """Find that a claim holds if all its trials pass, and give it `otherwise` if not."""
    passed, told = together(*trials)
    return Finding(HOLDS if passed else otherwise, told)


def agrees(*trials: Trial) -> Finding:
    """Judge a claim on computed figures: it holds if all trials pass, and else it differs."""
    return holds(*trials, otherwise=DIFFERS)


def mended(fault: str, printed: Trial, how: str, *repaired: Trial) -> Finding:
    """Give a claim the verdict `fault` if it fails as printed and passes once repaired.

    If the repair fails too, we have not found the cause, and the verdict is that it differs.
    """
    repair = together(*repaired)
    verdict = HOLDS if printed.passed else fault if repair.passed else DIFFERS
    return Finding(verdict, f"{together(printed).evidence} {how}: {repair.evidence}")


def cited(source: str) -> Finding:
    """Find that a claim cannot be checked, since it rests on another source."""
    return Finding(UNCHECKED, f"It rests on {source}, which the project does not hold.")

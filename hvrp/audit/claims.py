"""A claim of the paper, the trials that it is put to, and the verdict that follows from them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

HOLDS, DIFFERS, WRONG, UNCHECKED = "holds", "differs", "wrong as printed", "cannot be checked"


class Trial(NamedTuple):
    passed: bool
    evidence: str

    @property
    def negated(self) -> "Trial":
        """For a claim that something is not so."""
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
    """A list of claims. Called, it decorates the check of another."""

    def __init__(self) -> None:
        self._listed: list[tuple[str, str, str, Check]] = []

    def __call__(self, section: str, name: str, statement: str) -> Callable[[Check], Check]:
        def add(check: Check) -> Check:
            self._listed.append((section, name, statement, check))
            return check

        return add

    def checked(self, *data: object) -> Iterator[Entry]:
        for section, name, statement, check in self._listed:
            try:
                yield Entry(section, name, statement, *check(*data))
            except NotRun as error:
                yield Entry(section, name, statement, UNCHECKED, str(error), was_run=False)


def holds(*trials: Trial, otherwise: str = WRONG) -> Finding:
    passed = all(trial.passed for trial in trials)
    told = " ".join(trial.evidence[0].upper() + trial.evidence[1:] for trial in trials)
    return Finding(HOLDS if passed else otherwise, told)


def agrees(*trials: Trial) -> Finding:
    """For a statement on computed figures, which ours may differ from."""
    return holds(*trials, otherwise=DIFFERS)


def mended(printed: Trial, how: str, *repaired: Trial) -> Finding:
    """For a claim that is in doubt. A repair that fails too makes a verdict of its own."""
    repair = holds(*repaired)
    verdict = HOLDS if printed.passed else WRONG if repair.verdict == HOLDS else DIFFERS
    return Finding(verdict, f"{holds(printed).evidence} {how}: {repair.evidence}")


def cited(source: str) -> Finding:
    return Finding(UNCHECKED, f"It rests on {source}, which the project does not hold.")

"""Table 10 three ways, as printed and on our two paths, and what the paper concludes from it."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from hvrp.model.formulation import FORMULATIONS
from hvrp.problem import bundled
from hvrp.reporting import published
from hvrp.reporting.paper_tables import SOLVER_NAMES
from hvrp.reporting.study import paper_number
from hvrp.reporting.table import Cell, Table

PAPER, LITERAL, FAST = "paper", "literal", "fast"
# On another solver and machine, a ratio holds if it is within this factor of the stated one.
FACTOR = 1.5


class Untimed(Exception):
    """A job was left out, or did not reach its optimum."""


class Times(NamedTuple):
    """CPU seconds by instance and formulation."""

    instances: tuple[str, ...]
    seconds: Mapping[tuple[str, int], float]

    @classmethod
    def printed(cls, instances: tuple[str, ...] = bundled.LARGE) -> "Times":
        cells = ((name, f) for name in instances for f in FORMULATIONS)
        figures = {(name, f): published.figure(10, name, f"HVRP{f}") for name, f in cells}
        return cls(instances, {cell: each for cell, each in figures.items() if each is not None})

    def of(self, formulation: int) -> list[float]:
        cells = [(name, formulation) for name in self.instances]
        if not cells or not self.seconds.keys() >= set(cells):
            raise Untimed
        return [self.seconds[cell] for cell in cells]

    def mean(self, formulation: int) -> float:
        return float(np.mean(self.of(formulation)))

    def ratio(self, formulation: int, to: int = 1) -> float:
        return self.mean(formulation) / self.mean(to)

    def slower(self, formulation: int, than: int) -> list[str]:
        """Return the paper's numbers of the instances where `than` is at least as quick."""
        both = zip(self.instances, self.of(formulation), self.of(than), strict=True)
        return [paper_number(name) for name, own, other in both if own >= other]


class Timings(NamedTuple):
    by_source: dict[str, Times]
    solver: str
    machine: str


Conclusion = Callable[[Times], tuple[bool, str]]


def _ratio_is(formulation: int, to: int, stated: float) -> Conclusion:
    def test(times: Times) -> tuple[bool, str]:
        ratio = times.ratio(formulation, to)
        return stated / FACTOR <= ratio <= stated * FACTOR, f"{ratio:.2f}"

    return test


def _fifth_is_quicker(times: Times) -> tuple[bool, str]:
    slower = times.slower(5, than=4)
    return set(slower) <= {"20"}, f"slower on {', '.join(slower) or 'none'}"


def _strong_is_slow(times: Times) -> tuple[bool, str]:
    slowest = max(FORMULATIONS, key=times.mean)
    return slowest == 6, f"HVRP{slowest}"


CONCLUSIONS: dict[str, Conclusion] = {
    "HVRP2 takes about as long as HVRP1 (1.08 times)": _ratio_is(2, 1, 1.08),
    "HVRP4 takes about 10 times as long as HVRP3": _ratio_is(4, 3, 10),
    "HVRP5 is quicker than HVRP4, except on 20": _fifth_is_quicker,
    "HVRP6, the strongest, takes the longest": _strong_is_slow,
    "HVRP6 takes about 46.7 times as long as HVRP1": _ratio_is(6, 1, 46.7),
}


def timing_tables(timings: Timings) -> dict[str, Table]:
    """Return the tables of times, by the names of their files."""
    sources, columns = timings.by_source, [f"HVRP{f}" for f in FORMULATIONS]
    how = (
        f"Ours are CPU seconds to build, solve and check, with {SOLVER_NAMES[timings.solver]} and "
        f"one job to a core, on {timings.machine}. Literal: the whole LP in one call."
    )
    seconds: list[list[list[Cell]]] = [
        [
            [source, paper_number(name), *(times.seconds.get((name, f)) for f in FORMULATIONS)]
            for name in times.instances
        ]
        + [[source, "Ave", *(if_timed(times.mean, f) for f in FORMULATIONS)]]
        for source, times in sources.items()
    ]
    relative: list[list[Cell]] = [
        [source, if_timed(times.mean, 1), *(if_timed(times.ratio, f) for f in FORMULATIONS)]
        for source, times in sources.items()
    ]
    conclusions: list[list[Cell]] = [
        [statement, *(_judged(test, times) for times in sources.values())]
        for statement, test in CONCLUSIONS.items()
    ]
    return {
        "seconds": Table(f"Table 10, and ours. {how}", ["Times", "No.", *columns], seconds, 2),
        "relative": Table(
            f"Mean times, each relative to its own HVRP1. {how}",
            ["Times", "Seconds of HVRP1", *columns],
            [relative],
        ),
        "conclusions": Table(
            "The paper's conclusions on time. A ratio is one of means, and holds if it is within "
            f"a factor of {FACTOR} of the stated one.",
            ["Conclusion", *sources],
            [conclusions],
            text_columns=4,
        ),
    }


def findings(timings: Timings) -> list[str]:
    return [
        f"{statement}: "
        + "; ".join(f"{path} {_judged(test, timings.by_source[path])}" for path in (LITERAL, FAST))
        + "."
        for statement, test in CONCLUSIONS.items()
    ]


def if_timed(measure: Callable[[int], float], formulation: int) -> float | None:
    """Return `measure(formulation)`, or None if a job that it needs has no time."""
    try:
        return measure(formulation)
    except Untimed:
        return None


def _judged(test: Conclusion, times: Times) -> str:
    try:
        is_so, found = test(times)
    except Untimed:
        return "not timed"
    return f"{'holds' if is_so else 'fails'} ({found})"

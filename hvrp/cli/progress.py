"""Progress on a terminal. Pipes and logs get none."""

import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from hvrp.problem.results import gap_percent

Item = TypeVar("Item")


@contextmanager
def ticker() -> Iterator[Callable[[int, float | None], None] | None]:
    """Yield a function that shows the round and the bound, or None without a terminal."""

    def describe(rounds: int, bound: float | None) -> str:
        return f"round {rounds}, {_bound(bound)}"

    with _status_line("first round") as show:
        yield show and (lambda rounds, bound: show(describe(rounds, bound)))


@contextmanager
def standings() -> Iterator[Callable[[float | None, float | None], None] | None]:
    """Yield a function that shows the cost, the bound and the gap, or None without a terminal."""

    def describe(cost: float | None, bound: float | None) -> str:
        found = "no routes yet" if cost is None else f"cost {cost:.2f}"
        gap = gap_percent(bound, cost)
        return f"{found}, {_bound(bound)}" + ("" if gap is None else f", gap {gap:.2f} %")

    with _status_line("starting") as show:
        yield show and (lambda cost, bound: show(describe(cost, bound)))


def _bound(bound: float | None) -> str:
    return "no bound yet" if bound is None else f"lower bound {bound:.2f}"


@contextmanager
def _status_line(first: str) -> Iterator[Callable[[str], None] | None]:
    """A line with the time and a text, shown once a solve has taken a second."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm
    from tqdm.contrib.logging import logging_redirect_tqdm

    done = threading.Event()
    with (
        tqdm(desc=first, bar_format="{elapsed} {desc}", delay=1, leave=False, miniters=0) as line,
        logging_redirect_tqdm(),
    ):

        def tick() -> None:
            while not done.wait(0.25):
                line.update(0)

        clock = threading.Thread(target=tick)
        clock.start()
        try:
            yield lambda text: line.set_description_str(text, refresh=False)
        finally:
            done.set()
            clock.join()


def counted(items: Iterable[Item], total: int) -> Iterable[Item]:
    from tqdm import tqdm

    return tqdm(items, total=total, unit="bound", leave=False, disable=None)

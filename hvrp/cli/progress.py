"""Progress on a terminal. Pipes and logs get none."""

import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")


@contextmanager
def ticker() -> Iterator[Callable[[int, float | None], None] | None]:
    """A line with the time, the round and the bound, shown once a solve has taken a second."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    done = threading.Event()
    with tqdm(
        desc="first round", bar_format="{elapsed} {desc}", delay=1, leave=False, miniters=0
    ) as line:

        def report(rounds: int, bound: float | None) -> None:
            proved = "no bound yet" if bound is None else f"lower bound {bound:.2f}"
            line.set_description_str(f"round {rounds}, {proved}", refresh=False)

        def tick() -> None:
            while not done.wait(0.25):
                line.update(0)

        clock = threading.Thread(target=tick)
        clock.start()
        try:
            yield report
        finally:
            done.set()
            clock.join()


def counted(items: Iterable[Item], total: int) -> Iterable[Item]:
    from tqdm import tqdm

    return tqdm(items, total=total, unit="bound", leave=False, disable=None)

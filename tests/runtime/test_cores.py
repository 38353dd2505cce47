import threading
import time

import pytest

from hvrp.runtime.deadline import Deadline


@pytest.mark.parametrize("workers", [1, 2])
def test_threads_take_turns_and_never_outnumber_the_cores(workers):
    deadline, busy, had_a_turn, most = Deadline(60, workers), set(), set(), []

    def work(name):
        while len(had_a_turn) < 4:
            busy.add(name)
            had_a_turn.add(name)
            time.sleep(0.002)
            most.append(len(busy))
            busy.remove(name)
            deadline.check()

    assert deadline.run(*(lambda name=name: work(name) for name in range(4)))
    assert max(most) == workers


def test_a_thread_that_waits_lends_its_core_and_ends_with_the_time():
    deadline, said = Deadline(60), []

    def waiter():
        deadline.wait_until(lambda: bool(said))
        said.append("woken")

    def teller():
        said.append("told")
        deadline.wait_until(lambda: False)

    assert deadline.run(waiter, teller)
    assert said == ["told", "woken"]
    assert not [thread for thread in threading.enumerate() if thread.name == "hvrp"]

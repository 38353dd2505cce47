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

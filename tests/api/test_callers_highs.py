"""The calling program may use HiGHS too, with any number of threads."""

from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import highspy
import pytest
from support import optimum, tiny

import hvrp
from hvrp.workbench import judge
from hvrp.workbench.instances import random_cases


def own_program(on_solution=None):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 2)
    highs.setOptionValue("presolve", "off")
    x, y = highs.addBinaries(2)
    highs.addConstr(2 * x + 2 * y <= 3)
    if on_solution:
        highs.cbMipSolution.subscribe(on_solution)
    highs.maximize(3 * x + 2 * y)
    assert highs.getObjectiveValue() == 3


def rows_that_use_highs(m):
    own_program()
    return m.a <= 1


USES_HIGHS = hvrp.Family("uses-highs", rows_that_use_highs, [1], on_demand=True)
CALLS = {
    "validate": lambda: hvrp.validate(39).passed,
    "bound": lambda: hvrp.bound(tiny(0), solver="highs").status == "optimal",
    "cuts": lambda: hvrp.bound(tiny(0), method="cuts").status == "optimal",
    "compare": lambda: all(
        b.status == "optimal" for b in hvrp.compare(tiny(0), [1], solver="highs")
    ),
    "solve": lambda: hvrp.solve(tiny(0), formulation=5).cost == pytest.approx(optimum(tiny(0))),
    "validate a family that uses it": lambda: hvrp.validate(USES_HIGHS).passed,
    "bound with a family that uses it": lambda: (
        hvrp.bound(tiny(0), 1, "base", families=[USES_HIGHS], solver="highs").status == "optimal"
    ),
}


@pytest.fixture(autouse=True)
def few_cases(monkeypatch):
    monkeypatch.setattr(judge, "standard_cases", lambda **_: islice(random_cases(3), 2))


def in_a_new_thread(work):
    """HiGHS sizes a scheduler for each thread, at its first use there."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(work).result()


@pytest.mark.parametrize("caller_first", [True, False])
@pytest.mark.parametrize("name", CALLS)
def test_in_either_order(name, caller_first):
    def program():
        if caller_first:
            own_program()
        assert CALLS[name]()
        own_program()

    in_a_new_thread(program)


def test_while_the_callers_solve_is_running():
    passed = []
    in_a_new_thread(lambda: own_program(lambda _: passed.append(CALLS["validate"]())))
    assert passed and all(passed)

import pandas as pd
import pytest

from hvrp.reporting import comparison
from hvrp.reporting.study import Facts, Study


def verdict_on(stage, table, gap):
    row = {
        "instance": "golden05",
        "stage": stage,
        "formulation": 3,
        "status": "optimal",
        "gap": gap,
    }
    compared = comparison.compare(
        Study(pd.DataFrame([row]), {"golden05": Facts(20, 5, 1007.05)}, True)
    )
    (outcome,) = compared.query(
        f"table == {table} and instance == 'golden05' and column == 'HVRP3'"
    ).verdict
    assert comparison.has_failed(compared) == (outcome == "off")
    return outcome


@pytest.mark.parametrize(
    ("gap", "outcome"), [(12.065, "equal"), (12.0652, "off"), (12.0548, "off")]
)
def test_the_tolerance_of_a_gap(gap, outcome):
    assert verdict_on("multistar", 5, gap) == outcome


@pytest.mark.parametrize(
    ("gap", "outcome"), [(11.9803, "known difference"), (11.99, "off"), (11.97, "off")]
)
def test_the_known_difference_is_pinned(gap, outcome):
    assert verdict_on("lifted", 6, gap) == outcome

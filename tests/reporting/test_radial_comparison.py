import pandas as pd
import pytest

from hvrp.reporting import comparison, published
from hvrp.reporting.study import Facts, Study


@pytest.mark.parametrize(("pinned", "fails"), [(2327.46, False), (2327.47, True)])
def test_our_bound_stands_beside_the_cited_one_and_is_pinned(pinned, fails, monkeypatch):
    monkeypatch.setattr(published, "radial_bounds", lambda: {"golden15": pinned})
    compared = comparison.compare(Study(pd.DataFrame(), {"golden15": Facts(50, 3, 2586.37)}, True))
    summary = " ".join(comparison.summary(compared).split())
    assert "our reconstruction" in summary and "| 15 | 2264 | 2327.46 | 63.46 |" in summary
    assert comparison.has_failed(compared) == fails
    assert "3 of 140 figures" in comparison.verdict(compared)

from functools import cache
from itertools import islice

import pytest

from hvrp.workbench import judge
from hvrp.workbench.instances import random_cases


@cache
def _few(*, edge):
    return [case for n in (2, 3, 4) for case in islice(random_cases(n, edge=edge), 6)]


@pytest.fixture
def few_cases(monkeypatch):
    """For tests of what is reported, which need no thorough search."""
    monkeypatch.setattr(judge, "standard_cases", _few)

import pytest

from hvrp.api.portfolio import compile_loops


@pytest.fixture(autouse=True)
def compiled():
    compile_loops()

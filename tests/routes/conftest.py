import pytest

from hvrp.api.teamwork import compile_loops


@pytest.fixture(autouse=True)
def compiled():
    compile_loops()

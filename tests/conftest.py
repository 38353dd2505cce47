import signal

import pytest
from layouts import FLEET_CSV

import hvrp

# A shell's background job ignores SIGINT, and the processes that we interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def read(tmp_path):
    """Read an instance from text or bytes. `fleet` is a CSV text, or True for the usual one."""

    def read(content, fleet=None, **options):
        path = tmp_path / "instance.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        if fleet is not None:
            options["fleet"] = tmp_path / "fleet.csv"
            options["fleet"].write_text(FLEET_CSV if fleet is True else fleet)
        return hvrp.read_instance(path, **options)

    return read

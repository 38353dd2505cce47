"""Each script sends itself a signal at the worst moment, so no test depends on timing."""

import os
import signal
import subprocess
import sys

import psutil
import pytest
from support import is_gone, run, wait_for

from hvrp.runtime.machine import core_count

PROGRAM = """
import runpy
sys.argv[1:] = {arguments}
runpy.run_module("hvrp", run_name="__main__")
"""
LIBRARY = """
import hvrp, psutil
instance = hvrp.read_instance("golden03")
try:
    hvrp.solve(instance)
except KeyboardInterrupt:
    print("stopped; children:", psutil.Process().children())
print(round(hvrp.solve(instance).cost, 2))
"""
# LLVM calls this hook for each function that it compiles or loads from the cache.
IN_LLVM = """
import signal, sys
from numba.core.codegen import CPUCodeLibrary as Library
usual, signals = Library._object_getbuffer_hook.__func__, [{number}]
def hook(cls, module):
    if signals:
        signal.raise_signal(signals.pop())
    return usual(cls, module)
Library._object_getbuffer_hook = classmethod(hook)
"""
IN_IMPORT = """
import signal, sys
def plainly():
    signal.raise_signal({number})
class dropped:
    def __del__(self):
        plainly()
def caught():
    try:
        plainly()
    except BaseException:
        pass
def disguised():
    try:
        plainly()
    except BaseException:
        raise ImportError("no luck") from None
class Finder:
    def find_spec(name, path, target):
        if name == "{module}":
            sys.meta_path.remove(Finder)
            {how}()
sys.meta_path.insert(0, Finder)
"""


def python(script, **options):
    return run("-c", script, program=[sys.executable], **options)


@pytest.mark.parametrize(
    ("how", "module", "number"),
    [
        ("plainly", "numpy", signal.SIGINT),
        ("dropped", "numpy", signal.SIGTERM),
        ("caught", "hvrp.api.bounds", signal.SIGHUP),
        ("disguised", "hvrp.api.bounds", signal.SIGINT),
    ],
)
def test_a_signal_during_an_import_ends_the_program(how, module, number):
    script = IN_IMPORT.format(how=how, module=module, number=int(number))
    ended = python(script + PROGRAM.format(arguments=["bound", "golden20", "--json"]))
    assert (ended.returncode, ended.stderr) == (128 + number, "hvrp: interrupted\n")
    assert not ended.stdout


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_inside_the_compiler_ends_the_program(number, tmp_path):
    script = IN_LLVM.format(number=int(number)) + PROGRAM.format(arguments=["solve", "golden03"])
    ended = python(script, env={"NUMBA_CACHE_DIR": tmp_path})
    assert (ended.returncode, ended.stdout) == (128 + number, "")
    assert ended.stderr.splitlines()[1:] == ["hvrp: interrupted"]
    assert not list(tmp_path.rglob("*.done"))


@pytest.mark.slow
def test_ctrl_c_inside_the_compiler_stops_a_call_and_the_next_one_works(tmp_path):
    script = IN_LLVM.format(number=int(signal.SIGINT)) + LIBRARY
    ended = python(script, env={"NUMBA_CACHE_DIR": tmp_path})
    assert ended.stdout == "stopped; children: []\n961.03\n"
    assert "Traceback" not in ended.stderr
    again = run("solve", "golden03", env={"NUMBA_CACHE_DIR": tmp_path})
    assert (again.returncode, again.stderr, "961.03" in again.stdout) == (0, "", True)


@pytest.mark.slow
@pytest.mark.skipif(core_count() < 2, reason="one core compiles without a second process")
def test_the_second_compiling_process_ends_with_a_killed_program(tmp_path):
    command = [sys.executable, "-m", "hvrp", "solve", "golden03"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE) as process:
        process.stderr.readline()
        (second,) = wait_for(psutil.Process(process.pid).children)
        wait_for(lambda: "-c" in second.cmdline())
        process.kill()
    wait_for(lambda: is_gone(second))
    assert not list(tmp_path.rglob("ruin_recreate*"))  # It did not finish its part.

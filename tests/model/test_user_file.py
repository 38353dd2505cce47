"""A user's file of families, and the one line that each mistake in it gets."""

import re

import pytest
from support import lp, tiny

import hvrp
from hvrp.model import catalogue
from hvrp.model.user_file import load_files

GOOD = """from __future__ import annotations
import dataclasses, sys
import hvrp

@dataclasses.dataclass
class Least:
    visits: int = 1

def enter(m, S):
    return S.entering.total() / 2 >= Least().visits / 2

print("loading")
mine = alias = hvrp.Family("Mine", enter, sizes=[2])
if __name__ == "__main__":
    sys.exit(1)
"""


@pytest.fixture
def write(tmp_path):
    def write(text, name="mine.py"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_a_file_gives_its_families_and_they_are_found_by_name(write, capsys):
    (mine,) = load_files([write(GOOD)]).families
    assert capsys.readouterr().out == ""
    chosen = catalogue.family("mine:2,3", [mine])
    assert chosen.label == "Mine:2,3"
    direct = hvrp.Family("direct", lambda m, S: S.entering.total() >= 1, sizes=[2, 3])
    assert lp(tiny(0), 1, families=[chosen]) == pytest.approx(lp(tiny(0), 1, families=[direct]))
    with pytest.raises(hvrp.InputError, match=r"choose from .*Mine"):
        catalogue.family("none", [mine])


@pytest.mark.parametrize(
    ("third_line", "cause"),
    [
        ("def broken(:", "SyntaxError"),
        ("import no_such_module", "ModuleNotFoundError"),
        ("raise ValueError('two\\nlines')", "ValueError: two lines"),
        ("raise SystemExit(0)", "calls exit"),
        ("f = hvrp.Family('covering', rows)", "taken by a family of the paper"),
        ("f = hvrp.Family('a-b', rows); g = hvrp.Family('A_b', rows)", "taken by 'a-b'"),
        ("f = hvrp.Family('29', rows)", "must be a letter"),
        ("f = hvrp.Family('a:2', rows)", "must be a letter"),
        ("f = hvrp.Family(rows, 'a')", "must be a letter"),
        ("f = hvrp.Family('a', None)", "rows must be a function"),
        ("f = hvrp.Family('a', rows, [7])", "formulations must list"),
        ("f = hvrp.Family('a', rows, 3)", "formulations must list"),
        ("f = hvrp.Family('a', rows, sizes=[0, 2])", "sizes must list"),
        ("f = hvrp.Family('a', rows, splits=True)", "needs sizes"),
        ("f = hvrp.Family('a', rows, [6], replaces=5)", "no constraint of its formulations"),
    ],
)
def test_mistakes_at_import(write, third_line, cause):
    path = write(f"import hvrp\nrows = lambda m: m.a <= 1\n{third_line}\n")
    with pytest.raises(hvrp.InputError, match=f"^{re.escape(str(path))}:3: .*{cause}"):
        load_files([path])


def test_mistakes_of_whole_files(write, tmp_path):
    with pytest.raises(hvrp.InputError, match=r"mine\.py: no hvrp\.Family"):
        load_files([write("x = 1")])
    with pytest.raises(hvrp.InputError, match=r"absent\.py: cannot read"):
        load_files([tmp_path / "absent.py"])
    with pytest.raises(hvrp.InputError, match=r"b\.py:13: .* at .*a\.py:13"):
        load_files([write(GOOD, "a.py"), write(GOOD, "b.py")])
    assert len(load_files([tmp_path / "a.py"] * 2).families) == 1


@pytest.mark.parametrize(
    ("body", "options", "line", "cause"),
    [
        ("return m.a[1] <= 1", "", 3, "IndexError"),
        ("return m.y <= 1", "", 3, r"no variable y.*=\[3, 4, 5, 6\]"),
        ("return m.served <= 1", "", 3, "no variable b"),
        ("raise SystemExit", "", 3, "calls exit"),
        ("m.a <= 1", "", 2, "not NoneType"),
        ("return [m.a <= 1]", "", 2, "not list"),
        ("return (m.a * (m.q[0] / m.q[0])).sum() <= 1", "", 2, "NaN"),
        ("return m.a <= float('inf')", "", 2, "infinite"),
        ("return (m.a <= 1).over(m.Q)", "", 2, "a value for each"),
        ("return m.a.sum() >= 99", "sizes=[2]", 2, "one row for each set"),
        ("return m.a <= 1", "each=lambda m: 3", 4, "not iterable"),
        ("return m.a <= 1", "sizes=[2], members=lambda m: m.q > 0", 4, "customers' numbers"),
    ],
)
def test_mistakes_when_called(write, body, options, line, cause):
    path = write(f"import hvrp\ndef rows(m, *_):\n {body}\nf = hvrp.Family('f', rows, {options})")
    families = load_files([path]).families
    with pytest.raises(hvrp.InputError, match=rf"mine\.py:{line}: family f on HVRP1: .*{cause}"):
        lp(tiny(0), 1, families=families)


def test_repeated_subscripts_still_export(write):
    path = write("import hvrp\nf = hvrp.Family('f', lambda m: (m.a <= 1).over(m.NK.keys[0]))")
    problem = hvrp.build_problem(tiny(0), 1, "base", families=load_files([path]).families)
    rows = [row for row in problem.constraints() if row.name.startswith("row_f_")]
    assert len(rows) == sum(each.name.startswith("a_") for each in problem.variables())

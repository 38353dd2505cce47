"""The example formulations, and variants of them with one line changed."""

from support import ROOT

from hvrp.model.user_file import load_files

EXAMPLES = ROOT / "examples/formulations"
NO_Y = ("return problem, y", "return problem")
OVERLOADS = ("pulp.lpSum(Q[k] * y", "pulp.lpSum((Q[k] + 1) * y")
NEVER_FULL = ("pulp.lpSum(Q[k] * y", "pulp.lpSum((Q[k] - (Q[k] > 5)) * y")
CYCLES = ("for i in nodes) == q[j]", "for i in nodes) >= 0")
NO_COUNTS = ("if count is not None", "if False")
SAYS_NO_COUNTS = ("single_flow)\n", 'single_flow, cannot_take=["counts"])\n')


def example(name):
    return load_files([EXAMPLES / f"{name.replace('-', '_')}.py"]).formulations[0]


def changed_file(folder, *changes, name="single-flow"):
    text = (EXAMPLES / "single_flow.py").read_text().replace('"single-flow"', f'"{name}"')
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (path := folder / f"{name}.py").write_text(text)
    return path


def changed(folder, *changes):
    return load_files([changed_file(folder, *changes)]).formulations[0]

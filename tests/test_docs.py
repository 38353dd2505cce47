"""The docs' examples run, and their maps match the code."""

import inspect
import re
import shlex
import shutil

import pytest
import yaml
from support import ROOT

import hvrp
from hvrp.cli import main
from hvrp.model.catalogue import CONSTRAINTS, FAMILIES
from hvrp.model.sets import ArcsOfSets, Graph
from hvrp.model.variables import example_problem
from hvrp.pipeline.config import Config
from hvrp.pipeline.jobs.bounds import bound_jobs
from hvrp.pipeline.jobs.runs import run_jobs

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.S | re.M)
    assert found
    return found


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def test_the_librarys_examples():
    exec("\n".join(blocks("docs/library.md", "python")), {})


@pytest.mark.parametrize("page", ["cli", "library"])
@pytest.mark.slow
def test_the_commands(page):
    commands = re.findall(r"^hvrp (.*)", "".join(blocks(f"docs/{page}.md", "sh")), re.M)
    for command in commands:
        assert main(shlex.split(command, comments=True)) == ("wrong.py" in command), command


@pytest.mark.parametrize(
    "page", ["README.md", "docs/introduction.md", "docs/own-instance.md", "docs/reproduction.md"]
)
@pytest.mark.slow
def test_a_guides_commands_print_what_it_shows(page, capsys):
    """Output stands behind a # in the block, or in a block of text right below it."""
    steps = re.findall(
        r"```sh\n(.*?)```(?:\n\n```text\n(.*?)```)?", (ROOT / page).read_text(), re.S
    )
    steps = [step for step in steps if re.search("^hvrp ", step[0], re.M)]
    assert steps
    for commands, below in steps:
        for command in re.findall(r"^hvrp (.*)", commands, re.M):
            assert main(shlex.split(command)) == 0
        printed = capsys.readouterr().out
        for line in (*re.findall(r"^# (.*)", commands, re.M), *below.splitlines()):
            assert line in printed


def test_the_library_lists_every_name_that_a_family_or_a_formulation_can_use():
    page, model = (ROOT / "docs/library.md").read_text(), hvrp.Model(example_problem(3), 6)
    sets = hvrp.Sets.from_table(Graph(model), model.N.keys[0][None])
    # These serve the solvers, and are no part of the promise to a family.
    ours = {
        "m": "problem blocks column_count stated_column_count has_split_loads is_integer costs "
        "capped_costs own_names own_rows constant bounds",
        "S": "graph model index from_table from_flags",
        "arcs": "sets positions",
    }
    assert isinstance(sets.inside, ArcsOfSets)
    for prefix, owner in {"m": model, "S": sets, "arcs": sets.inside}.items():
        names = {name for name in dir(owner) if name[0] != "_"} - set(ours[prefix].split())
        listed = set(re.findall(rf"`{prefix}\.(\w+)`", page))
        assert listed == names | (set("uvf") if owner is model else set())
    for name in (*inspect.signature(hvrp.Family).parameters, *hvrp.Data.__dataclass_fields__):
        assert re.search(rf"^\|[^|]*`{name}[`\[]", page, re.M), name


def test_the_configs_example():
    config = Config(yaml.safe_load(blocks("docs/pipeline.md", "yaml")[0]))
    assert config.instances["own"][1].shape.customers == 10
    config = Config(yaml.safe_load(blocks("docs/pipeline.md", "yaml")[1]))
    assert len(bound_jobs(config, "own")) == 8


def test_the_example_of_runs():
    shutil.copytree(ROOT / "data/golden1984", "sets")
    config = Config(yaml.safe_load(blocks("docs/runs.md", "yaml")[0].replace("golden13, ", "")))
    assert len(list(run_jobs(config, config.run_sets["own"]))) == 12 * 3 * 3


def test_every_equation_is_mapped_to_its_function():
    lines = (ROOT / "docs/models.md").read_text().splitlines()
    for family in (*CONSTRAINTS, *FAMILIES):
        if family.number:
            assert any(
                f"({family.number})" in line and f"`{family.rows.__name__}`" in line
                for line in lines
            )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = page.read_text()
    for target, anchor in re.findall(r'(?:\]\(|src=")([^)#"]*)#?([^)"]*)[)"]', text):
        path = page.parent / target if target else page
        assert path.exists()
        headings = re.findall(r"^#+ (.*)", path.read_text().lower(), re.M) if anchor else []
        anchors = [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
        assert not anchor or anchors.count(anchor) == 1, (target, anchor)

"""The docs' examples run, and their maps match the code."""

import re
import shlex
import shutil

import pytest
import yaml
from support import ROOT

from hvrp.cli import main
from hvrp.model.catalogue import CONSTRAINTS, FAMILIES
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


@pytest.mark.parametrize("page", ["README.md", "docs/cli.md", "docs/formulations.md"])
@pytest.mark.slow
def test_the_commands(page):
    commands = re.findall(r"^hvrp (.*)", "".join(blocks(page, "sh")), re.M)
    assert {main(shlex.split(command, comments=True)) for command in commands} == {0}


def test_the_configs_example():
    config = Config(yaml.safe_load(blocks("docs/config.md", "yaml")[0]))
    assert config.instances["own"][1].shape.customers == 10
    config = Config(yaml.safe_load(blocks("docs/config.md", "yaml")[1]))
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
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text()):
        assert (page.parent / target).exists()
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in (page.parent / target).read_text().lower()

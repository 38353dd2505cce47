"""What is in the tables must be on the pages."""

import json
import re
import shutil
import subprocess
from collections import Counter

import numpy as np
import pytest
from studies import invented_study

from hvrp import HvrpError
from hvrp.pipeline import paths
from hvrp.pipeline.config import Config
from hvrp.pipeline.jobs.reports import Outputs
from hvrp.pipeline.reports import steps
from hvrp.reporting import latex, names
from hvrp.reporting.document import compile_document

NAMES = [
    "Склад на севере города",
    "北京配送中心",
    "مستودع القاهرة",
    "🚚",
    "\u200b",
    "a--b ``c'' ?`",
    "W" * 300 + "1",
    "W" * 300 + "2" + "W" * 300 + "1",
    "e\u0301te\u0301",
]
FIGURE = re.compile(r"\d+\.\d\d\b")
needs_tex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs TeX and Poppler"
)


def test_labels_are_short_printable_and_distinct():
    labels = names.short_labels(NAMES, names.IN_LATEX)
    assert len(set(labels)) == len(NAMES)
    assert all(0 < names.width(label) <= names.WIDEST + 4 for label in labels)
    assert (labels[0], labels[-1]) == ("Sklad na severe goroda", "été")
    assert names.short_labels(NAMES, names.IN_PLOTS)[0] == NAMES[0]


def test_two_hyphens_stay_two():
    assert latex.escaped("a--b---c – d") == "a-{}-b-{}-{}-c -- d"


@needs_tex
@pytest.mark.slow
@pytest.mark.parametrize(("count", "scale"), [(12, 1), (30, 1), (100, 1), (12, 1e11)])
def test_every_figure_is_on_a_page(count, scale, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = invented_study([*NAMES, *(f"set {n}" for n in range(count - len(NAMES)))], scale)
    instances = [{"file": "golden03", "name": name} for name in study.facts]
    own = {"instances": instances, "stages": dict.fromkeys(study.stages, (1, 2, 3, 4, 5, 6))}
    config = {"stages": {"mine": {"after": "subtour", "add": [23]}}, "own": own}
    outputs = Outputs(Config(json.loads(json.dumps(config))))
    steps.tables(study, outputs, "own")
    steps.figures(study, outputs, "own")
    steps.document(outputs, "own")
    # Only what lies within the paper's edges.
    command = ["pdftotext", "-layout", "-x", "0", "-y", "0", "-W", "595", "-H", "842"]
    pages = subprocess.check_output([*command, paths.document("own"), "-"], text=True)
    written = "".join(path.read_text() for path in tmp_path.glob("reports/own/tables/*.md"))
    assert len(FIGURE.findall(written)) > 50 * count
    assert not Counter(FIGURE.findall(written)) - Counter(FIGURE.findall(pages))
    assert all(words in pages for words in ("Lifting", "a--b", "Sklad"))
    assert ("Summary of" in pages) == (count > 12)
    assert all(name in written for name in NAMES[:4])


@needs_tex
def test_a_table_that_runs_off_the_page_is_an_error(tmp_path):
    rows = r"\\".join(map(str, np.arange(100)))
    (path := tmp_path / "long.tex").write_text(
        rf"\begin{{table}}\begin{{tabular}}{{l}}{rows}\end{{tabular}}\end{{table}}"
    )
    with pytest.raises(HvrpError, match="off the page"):
        compile_document([path], tmp_path / "a.pdf")
    assert not (tmp_path / "a.pdf").exists()


def test_without_tex_the_pdf_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(HvrpError, match=r"pdflatex is missing: install .* texlive"):
        compile_document([], tmp_path / "a.pdf")

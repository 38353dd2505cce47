"""Figures do not depend on the user's settings of Matplotlib, and do not change them."""

import sys

import matplotlib
import pytest
from support import run, scattered

import hvrp
from hvrp.reporting.plots.routes import PICTURE_FORMATS, plot_routes

OWN = {
    "axes.facecolor": "yellow",
    "font.family": "serif",
    "font.size": 20,
    "savefig.bbox": "tight",
    "savefig.transparent": True,
    "pdf.compression": 0,
    "svg.fonttype": "none",
    "text.usetex": True,
}
DRAW = """import sys, pathlib, hvrp, matplotlib
from hvrp.reporting.plots.routes import plot_routes
instance = hvrp.read_instance("golden03")
plot_routes(instance, [hvrp.Route(4, (1, 2))], pathlib.Path(sys.argv[1]))
print(matplotlib.get_backend(), matplotlib.rcParams["axes.facecolor"])
"""


def drawn(path):
    plot_routes(scattered(0, 3), [hvrp.Route(2, (1, 2, 3))], path)
    return path.read_bytes()


@pytest.mark.parametrize("suffix", PICTURE_FORMATS)
def test_the_callers_settings_neither_count_nor_change(tmp_path, suffix):
    plain = drawn(tmp_path / f"plain{suffix}")
    with matplotlib.rc_context(OWN):
        before = dict(matplotlib.rcParams.copy())
        assert drawn(tmp_path / f"own{suffix}") == plain
        assert dict(matplotlib.rcParams.copy()) == before


@pytest.mark.slow
def test_a_matplotlibrc_changes_no_figure(tmp_path):
    def draw(name, settings):
        (rc := tmp_path / "matplotlibrc").write_text(
            "".join(f"{k}: {v}\n" for k, v in settings.items())
        )
        done = run(tmp_path / name, program=[sys.executable, "-c", DRAW], env={"MATPLOTLIBRC": rc})
        return done.stdout, (tmp_path / name).read_bytes()

    _, plain = draw("plain.pdf", {})
    assert draw("own.pdf", OWN | {"backend": "pgf"}) == ("pgf yellow\n", plain)

"""The tables that answer the paper's open questions."""

from collections.abc import Callable
from dataclasses import dataclass

from hvrp.model.formulation import FORMULATIONS
from hvrp.problem import bundled
from hvrp.problem.results import Bound, gap_percent
from hvrp.reporting import published
from hvrp.reporting.runs import Runs
from hvrp.reporting.study import average, paper_number
from hvrp.reporting.table import Cell, Table

LOWER_BOUNDS = ("Golden et al.", "Paper", "LP", "Cuts", "Routes", "BCP root")
SOURCES = (
    "Paper: its best bound, worked back from the printed gap. LP: our HVRP6. Cuts and Routes: our "
    "two methods. BCP root: the published root bound of VRPSolverEasy's branch-cut-and-price."
)


@dataclass(frozen=True)
class OpenQuestions:
    """The bound of each instance and experiment, and the runs of `hvrp solve`."""

    results: dict[tuple[str, str], Bound]
    solved: Runs

    def lower_bounds(self, name: str) -> list[float | None]:
        """Return an instance's lower bounds, in the order of `LOWER_BOUNDS`."""
        printed = (published.figure(t, name, f"HVRP{f}") for t in (4, 6, 9) for f in FORMULATIONS)
        least_gap = min(gap for gap in printed if gap is not None)
        root = bundled.rows_about(name, "bcp_root_bounds.csv")
        lp = self.results[name, "lp"]
        return [
            published.figure(8, name, published.RADIAL_COLUMN),
            bundled.upper_bound(name) * (1 - least_gap / 100),
            lp.lower_bound if lp.status == "optimal" else None,
            self.results[name, "cuts"].lower_bound,
            self.results[name, "routes"].lower_bound,
            float(root[0]["lower_bound"]) if root else None,
        ]

    def gaps(self, name: str) -> list[float | None]:
        """Return each bound's gap to the best known cost, then our cost's excess (%)."""
        best = bundled.best_known(name)
        cost = gap_percent(self.solved.least(name), best)
        return [*(gap_percent(bound, best) for bound in self.lower_bounds(name)), cost and -cost]


def open_question_tables(questions: OpenQuestions) -> dict[str, Table]:
    """Return the tables of the open questions, by the names of their files."""
    names = list(questions.solved.known)
    bounds = _blocks(
        names,
        lambda name: [
            *questions.lower_bounds(name),
            questions.solved.least(name),
            bundled.best_known(name),
        ],
        with_means=False,
    )
    return {
        "bounds": Table(
            f"Lower bounds, the cost of our routes, and the best known cost. {SOURCES}",
            ["No.", *LOWER_BOUNDS, "Our cost", "Best known"],
            bounds,
        ),
        "gaps": Table(
            "Distance (%) from the best known cost: the bounds below it, our routes above. "
            + SOURCES,
            ["No.", *LOWER_BOUNDS, "Our cost"],
            _blocks(names, lambda name: list(questions.gaps(name))),
        ),
        "cuts": _cuts(questions),
    }


def _blocks(
    names: list[str], row: Callable[[str], list[Cell]], *, with_means: bool = True
) -> list[list[list[Cell]]]:
    """Return a block of rows for the small instances, and one for the large."""
    blocks = []
    for group in (bundled.SMALL, bundled.LARGE):
        rows = {name: row(name) for name in names if name in group}
        block: list[list[Cell]] = [[paper_number(name), *cells] for name, cells in rows.items()]
        if rows and with_means:
            block.append(["Ave", *map(average, zip(*rows.values(), strict=True))])
        blocks.append(block)
    return blocks


def _cuts(questions: OpenQuestions) -> Table:
    singles = dict.fromkeys(each for _, each in questions.results if each.startswith("cuts-"))
    titles = {"cuts-fleet-polytope": "Fleet", "cuts-rounded-capacity": "Rounded"}

    def row(name: str) -> list[Cell]:
        results = (questions.results[name, each] for each in ("lp", *singles, "cuts"))
        return [result.gap if result.status == "optimal" else result.status for result in results]

    return Table(
        "Gaps (%) of HVRP6 to the paper's upper bounds, with one family separated for sets of any "
        "size, and with all. Fleet: the facets of the fleet polytope. Rounded: (32), rounded.",
        ["No.", "None", *(titles.get(each, f"({each[5:]})") for each in singles), "All"],
        _blocks(list(questions.solved.known), row),
    )

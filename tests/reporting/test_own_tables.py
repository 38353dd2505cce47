from dataclasses import replace

import pandas as pd

from hvrp.reporting.own_tables import findings, own_tables
from hvrp.reporting.plots.profiles import profile_gaps, profile_times
from hvrp.reporting.stages import OwnStage
from hvrp.reporting.study import Facts, Study

# The lower bound and the seconds, at `base` and at `mine`. The upper bound is 100.
RESULTS = {"a": [(80, 1), (85, 2)], "b": [(90, 2), (90, 8)], "c": [(50, 3), (None, 9)]}


def study_of(results):
    rows = [
        {
            "instance": name,
            "stage": stage,
            "formulation": 6,
            "status": "optimal" if bound else "stopped",
            "lower_bound": bound,
            "gap": bound and 100 - bound,
            "cpu_seconds": seconds,
            "rows": 1200,
        }
        for name, cells in results.items()
        for stage, (bound, seconds) in zip(("base", "mine"), cells, strict=True)
    ]
    facts = dict.fromkeys(results, Facts(9, 2, 100.0))
    return Study(pd.DataFrame(rows), facts, False, {"mine": OwnStage("base", ("23",))})


def test_the_table_of_a_stage():
    a, _, c, mean = own_tables(study_of(RESULTS))["stage_mine"].rows
    assert a == ["HVRP6", "a", "80.00", "85.00", "20.00", "15.00", "25.00", "1.00", "2.00"]
    assert (c[3], c[6], mean[4], mean[6]) == ("stopped", "stopped", "26.67", "incomplete")


def test_the_summary():
    assert own_tables(study_of(RESULTS))["summary"].rows == [
        ["base", "HVRP6", "3 / 3", "26.67", "50.00", "2", "2.00", "1,200", "–"],
        ["mine", "HVRP6", "2 / 3", "12.50", "15.00", "2", "5.00", "1,200", "–"],
    ]


def test_the_profiles_never_count_a_stopped_job():
    for draw, steps in ((profile_gaps, [0, 0]), (profile_times, [2, 4])):
        xs, ys = draw(study_of(RESULTS)).axes[1].lines[0].get_data()
        assert (list(xs[1:-1]), round(ys[-1])) == (steps, 67)


def test_findings():
    (line,) = findings(study_of({name: RESULTS[name] for name in "ab"}))
    assert line.startswith("mine closes, of the gap after base: 12.50 % in HVRP6")
    warning, _ = findings(study_of({"a": [(80, 1), (101, 1)]}))
    assert all(words in warning for words in ("WARNING: mine", "on a exceeds", "hvrp validate"))


def test_a_bound_from_a_search_is_marked():
    study = replace(study_of(RESULTS), own_stages={"mine": OwnStage("base", ("29:any",))})
    tables = own_tables(study)
    assert tables["stage_mine"].header[2:4] == ["LB", "LB+*"]
    assert [row[0] for row in tables["summary"].rows] == ["base", "mine*"]
    assert all("* The result of a heuristic search" in each.caption for each in tables.values())

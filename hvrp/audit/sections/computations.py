"""What Sections 1, 5 and 6 say of the instances, the gaps and the times.

A word such as "much" gets a threshold of ours, which the statement names.
"""

from fractions import Fraction
from functools import partial

import numpy as np

from hvrp.api.bounds import bound
from hvrp.audit.claims import (
    DIFFERS,
    MISREAD,
    UNCHECKED,
    Claims,
    Finding,
    Trial,
    agrees,
    cited,
    holds,
)
from hvrp.audit.results import Results
from hvrp.formats.reader import read_instance
from hvrp.model.formulation import FORMULATIONS
from hvrp.problem import bundled
from hvrp.reporting import comparison, published
from hvrp.reporting.stages import LARGE_STAGE
from hvrp.reporting.timing import Times
from hvrp.runtime.arrays import Floats
from hvrp.verify import show

claim = Claims()
MTZ, FLOWS = (1, 2, 3, 4), (5, 6)
HARD, EASY = [0, 2], [1, 3]  # The places in `bundled.SMALL` of instances 3 and 5, and 4 and 6.
NOISE = 1e-4  # In points of a gap.


def prints_as(what: str, value: float, printed: float, decimals: int = 2) -> Trial:
    return Trial(round(value, decimals) == printed, f"{what} is {value:.{decimals + 2}f}.")


def exceeds(what: str, larger: Floats, smaller: Floats) -> Trial:
    least = (larger - smaller).min()
    return Trial(least > NOISE, f"{what} by at least {least:.3f} points.")


def within(what: str, differences: Floats | float, limit: float = NOISE) -> Trial:
    most = np.abs(differences).max()
    return Trial(most <= limit, f"{what} by at most {most:.3f} points.")


def _listed(figures: Floats) -> str:
    return ", ".join(f"{each:z.2f}" for each in figures)


def _printed(table: int, column: str) -> Floats:
    return np.array([published.figure(table, name, column) for name in bundled.LARGE])


@claim(
    "1",
    "Gaps of [12]",
    "On their 20 instances, Golden et al.'s gaps average 10.5, from 2.31 to 29.2.",
)
def earlier_gaps(_: Results) -> Finding:
    return cited("the bounds of [12] for 12 more instances, and its upper bounds")


@claim(
    "1",
    "Plain MTZ gaps",
    "On instances 3 to 6, HVRP1 to HVRP4 give one bound, with gaps from 76.77 to 96.6.",
)
def plain_gaps(r: Results) -> Finding:
    gaps = r.gaps("base", *MTZ)
    ends = prints_as("The least gap", gaps.min(), 76.77), prints_as("The largest", gaps.max(), 96.6)
    return agrees(within("The four differ", gaps - gaps[0]), *ends)


@claim(
    "1", "Strengthened MTZ gaps", "Once strengthened, the best of them has gaps from 1.11 to 11.1."
)
def strengthened_gaps(r: Results) -> Finding:
    best = r.gaps("lifted", *MTZ).min(axis=0)
    return agrees(
        prints_as("The least", best.min(), 1.11), prints_as("The largest", best.max(), 11.1)
    )


@claim("1", "Flows are stronger", "HVRP5 and HVRP6 give better bounds than the other four.")
def flows_are_stronger(r: Results) -> Finding:
    stages = ("base", "covering", "subtour", LARGE_STAGE)
    mtz = np.concatenate([r.gaps(stage, *MTZ).min(axis=0) for stage in stages])
    flows = np.concatenate([r.gaps(stage, *FLOWS).max(axis=0) for stage in stages])
    return agrees(exceeds("In Tables 1, 2, 4 and 9 they do", mtz, flows))


@claim("1", "Gaps of HVRP6", "With its inequalities, HVRP6 has gaps from 0.76 to 4.9.")
def strongest_gaps(r: Results) -> Finding:
    gaps = r.gaps("subtour", 6)
    return agrees(
        prints_as("The least", gaps.min(), 0.76), prints_as("The largest", gaps.max(), 4.9)
    )


@claim(
    "5",
    "Instances 3 to 6",
    "They share 20 customers. 5 and 6 move the depot. They have 5, 3, 5 and 3 types.",
)
def small_instances(_: Results) -> Finding:
    instances = list(map(read_instance, bundled.SMALL))
    nodes = [np.column_stack([np.asarray(i.coordinates), i.demands]) for i in instances]
    shared = np.array_equal([each[1:] for each in nodes], [nodes[0][1:]] * 4)
    depots = [each[0, :2].astype(int).tolist() for each in nodes]
    types = [len(each.vehicle_types) for each in instances]
    return agrees(
        Trial(shared and len(nodes[0]) == 21, f"The files have {len(nodes[0]) - 1} customers."),
        Trial(depots[0] == depots[1] != depots[2] == depots[3], f"The depots are {depots}."),
        Trial(types == [5, 3, 5, 3], f"There are {types} types."),
    )


@claim("5", "Upper bounds", "The upper bounds are the best in [10], [27] and [30].")
def upper_bounds(_: Results) -> Finding:
    return cited("the text of those three papers")


def _equal_cells(table: int, r: Results) -> Trial:
    rows = r.compared(table)
    rows = rows[~rows["column"].isin(comparison.CITED_COLUMNS)]
    others = rows[rows["verdict"] != comparison.EQUAL].to_dict("records")
    told = [f"{len(rows) - len(others)} of {len(rows)} are ours, within the check's tolerance."]
    return Trial(not others, " ".join([*told, *map(comparison.both_figures, others)]))


def _table(table: int, r: Results) -> Finding:
    return agrees(_equal_cells(table, r))


def table_6(r: Results) -> Finding:
    """Check Table 6, where a certificate shows that one printed gap is too large."""
    cells, proved = _equal_cells(6, r), r.proved("golden05", "lifted", 3)
    half = Fraction(1, 200)  # Of the last printed digit, in the gap and in the upper bound.
    upper = Fraction(str(bundled.upper_bound("golden05"))) + half
    printed = Fraction(str(published.figure(6, "golden05", "HVRP3")))
    most = 100 * (upper - proved) / upper
    if cells.passed or most >= printed - half:
        return holds(cells, otherwise=UNCHECKED)
    return Finding(
        DIFFERS,
        f"{cells.evidence} That cell's certificate uses only rows of the stated LP, and proves "
        f"exactly that its value is at least {show(proved)}. So even against "
        f"{float(upper)} its gap is at most {np.ceil(float(most) * 1e4) / 1e4}, which does not "
        f"round to {float(printed)}.",
    )


for number in range(1, 10):
    what = {7: "shares of the gaps closed", 8: "sizes and gaps"}.get(number, "gaps")
    check = table_6 if number == 6 else partial(_table, number)
    claim("5", f"Table {number}", f"Its {what}.")(check)


@claim("5", "Table 8's lower bounds", "They come from a combinatorial relaxation in [12].")
def earlier_bounds(r: Results) -> Finding:
    rows = r.compared(8)
    apart = rows[rows["column"] == published.RADIAL_COLUMN]["difference"].abs()
    told = (
        f"The method is not in the paper. Our reconstruction, the radial bound, is within 0.6 of "
        f"{(apart <= 0.6).sum()} of the {len(apart)}, and up to {apart.max():.1f} from the others."
    )
    return holds(Trial(apart.max() <= 0.6, told), otherwise=UNCHECKED)


@claim("5", "Effect of (24)", "It lowers every gap, the MTZ gaps most. HVRP1 and 2 stay equal, and "
       "HVRP3 and 4 beat them on 3, 5 and 6.")  # fmt: skip
def effect_of_covering(r: Results) -> Finding:
    before, after = (r.gaps(stage, *FORMULATIONS) for stage in ("base", "covering"))
    gains, some = before - after, [0, 2, 3]
    return agrees(
        exceeds("Gaps fall", before, after),
        exceeds("MTZ gaps fall further", gains[:4].min(axis=0), gains[4:]),
        within("HVRP1 and 2 differ", after[0] - after[1]),
        exceeds("HVRP3 and 4 lead", after[0, some], after[2:4, some]),
    )


@claim(
    "5",
    "Hard instances",
    "With (24), instances 3 and 5, which have five types, have the larger gaps.",
)
def hard_instances(r: Results) -> Finding:
    gaps = r.gaps("covering", *FORMULATIONS)
    return agrees(exceeds("They are larger", gaps[:, HARD].min(axis=1), gaps[:, EASY].max(axis=1)))


@claim("5", "Effect of (25)", "It gains more on 3 and 5, which we read in points of the gap, "
       "and it sets HVRP2 and HVRP3 further apart.")  # fmt: skip
def effect_of_covering_by_type(r: Results) -> Finding:
    before, after = (r.gaps(stage, 2, 3, 4, 5) for stage in ("covering", "covering-by-type"))
    hard, easy = ((before - after)[:, each].mean(axis=1) for each in (HARD, EASY))
    told = f"HVRP2 to 5 gain a mean of {_listed(hard)} there, and {_listed(easy)} on 4 and 6."
    wider = exceeds("The distance grows", after[0] - after[1], before[0] - before[1])
    return agrees(Trial((hard > easy + NOISE).all(), told), wider)


def _before_subtours(r: Results) -> Floats:
    by_type = r.gaps("covering-by-type", 2, 3, 4, 5)
    return np.vstack([r.gaps("covering", 1), by_type, r.gaps("covering", 6)])


@claim("5", "Effect of subtour rows", "They lower the gaps of all six formulations.")
def effect_of_subtours(r: Results) -> Finding:
    return agrees(exceeds("Every gap falls", _before_subtours(r), r.gaps("subtour", *FORMULATIONS)))


@claim("5", "Effect of multistar rows", "(34) gains nothing in HVRP1 and 2, and (35) next to "
       "nothing (under 0.1 points) in HVRP5 and 6.")  # fmt: skip
def effect_of_multistars(r: Results) -> Finding:
    before, instances = r.gaps("subtour", *FLOWS), list(map(read_instance, bundled.SMALL))
    after = [
        [bound(each, f, "subtour", families=[35], solver="highs").gap for each in instances]
        for f in FLOWS
    ]
    return agrees(
        within("(34) moves a gap", r.gaps("subtour", 1, 2) - r.gaps("multistar", 1, 2)),
        within("(35) does", before - np.array(after), 0.1),
    )


@claim("5", "Effect of lifting", "It gains something on instances 3 and 5 in HVRP3 and HVRP4.")
def effect_of_lifting(r: Results) -> Finding:
    before, after = (r.gaps(stage, 3, 4)[:, HARD] for stage in ("multistar", "lifted"))
    return agrees(exceeds("Those gaps fall", before, after))


@claim("5", "Types help the rows", "The inequalities close more of the gap where arcs have types.")
def types_help(r: Results) -> Finding:
    start, end = (r.gaps(stage, *MTZ) for stage in ("covering", "multistar"))
    shares = (100 * (start - end) / start).mean(axis=1)
    told = f"After (24), the others close a mean of {_listed(shares)} % in HVRP1 to 4."
    return agrees(Trial(shares[2:].min() > shares[:2].max(), told))


@claim(
    "5",
    "Close pairs",
    "In Table 9, HVRP1 and 2 hardly differ, nor do HVRP3 and 4 (means within 0.2 points).",
)
def close_pairs(r: Results) -> Finding:
    means = r.gaps(LARGE_STAGE, *MTZ).mean(axis=1)
    first = within("The first two means differ", means[0] - means[1], 0.2)
    return agrees(first, within("The others do", means[2] - means[3], 0.2))


@claim("5", "HVRP5 and HVRP6 in Table 9", "HVRP5 beats HVRP4, and HVRP6 beats all the others.")
def best_on_large_instances(r: Results) -> Finding:
    gaps = r.gaps(LARGE_STAGE, *FORMULATIONS)
    return agrees(
        exceeds("HVRP5 leads", gaps[3], gaps[4]), exceeds("HVRP6 leads", gaps[:5], gaps[5])
    )


@claim("5", "Ratio of gaps", "HVRP1's mean gap is about 3.1 times HVRP6's.")
def ratio_of_gaps(r: Results) -> Finding:
    weakest, strongest = r.gaps(LARGE_STAGE, 1, 6).mean(axis=1)
    return agrees(prints_as("The ratio", weakest / strongest, 3.1, decimals=1))


@claim(
    "5",
    "Gain on [12]",
    "The bounds improve on [12]. Its largest gap, 21.02, falls to 3.28 with HVRP6.",
)
def gain_on_earlier_bounds(r: Results) -> Finding:
    (ours,) = r.gaps(LARGE_STAGE, 6)
    earlier = 100 * (1 - _printed(8, published.RADIAL_COLUMN) / _printed(8, "upper_bound"))
    return agrees(
        exceeds("HVRP6 leads on each instance", earlier, ours),
        prints_as("The largest gap", earlier.max(), 21.02),
        prints_as("HVRP6's there", ours[earlier.argmax()], 3.28),
    )


@claim("5", "Table 10", "Its CPU times.")
def table_10(_: Results) -> Finding:
    told = "They are those of CPLEX 9 at 400 MHz. snakemake times sets ours beside them."
    return Finding(UNCHECKED, told)


@claim("5", "Ratios of times", "Table 10's averages are right. By them, HVRP2 takes 8 % more than "
       "HVRP1, HVRP4 10 times HVRP3, and HVRP6 46.7 times HVRP1.")  # fmt: skip
def ratios_of_times(_: Results) -> Finding:
    mean = {f: published.figures()[10, "", published.AVERAGE, f"HVRP{f}"] for f in FORMULATIONS}
    off = max(abs(mean[f] - Times.printed().mean(f)) for f in FORMULATIONS)
    return holds(
        Trial(off <= comparison.DERIVED_TOLERANCE, f"The averages are within {off:.3f} s."),
        prints_as("The first ratio", mean[2] / mean[1], 1.08),
        prints_as("The second", mean[4] / mean[3], 10, decimals=0),
        prints_as("The third", mean[6] / mean[1], 46.7, decimals=1),
        otherwise=MISREAD,
    )


@claim("5", "HVRP5 is quicker", "HVRP5 takes less time than HVRP4, except on instance 20.")
def fifth_is_quicker(_: Results) -> Finding:
    slower = Times.printed().slower(5, than=4)
    told = f"In Table 10 it takes more on {', '.join(slower) or 'none'}."
    return holds(Trial(slower == ["20"], told), otherwise=MISREAD)


@claim(
    "6",
    "Good bounds",
    "The strongest bounds and the known solutions are both good (within 5 % of each other).",
)
def good_bounds(r: Results) -> Finding:
    most = np.append(r.gaps("subtour", 6), r.gaps(LARGE_STAGE, 6)).max()
    return agrees(Trial(most < 5, f"HVRP6's largest gap on the 12 instances is {most:.2f}."))


@claim("6", "Strength costs time", "The flow models take much longer than HVRP1 and 2 (ten times), "
       "whose bounds are clearly worse.")  # fmt: skip
def strength_costs_time(r: Results) -> Finding:
    least = min(Times.printed().ratio(flow, to=small) for flow in FLOWS for small in (1, 2))
    means = r.gaps(LARGE_STAGE, 1, 2, 5, 6).mean(axis=1)
    slower = Trial(least > 10, f"In Table 10 they take at least {least:.0f} times as long.")
    return agrees(slower, exceeds("Their mean gaps are smaller", means[:2].min(), means[2:]))

"""Solves one LP with HiGHS, as a program: a pickled LP and options in, the answer out.

The interior-point method looks at no clock for seconds on end while it factorises, so only a
process can be stopped on time. It has no warm start to lose. Nothing of ours is imported here.
"""

import pickle
import sys

import highspy

LP_FIELDS = (
    "num_col_",
    "num_row_",
    "col_cost_",
    "col_lower_",
    "col_upper_",
    "row_lower_",
    "row_upper_",
)
MATRIX_FIELDS = ("format_", "p_end_", "num_col_", "num_row_", "start_", "index_", "value_")


def question(highs: highspy.Highs, options: object) -> bytes:
    lp = highs.getLp()
    matrix = {name: getattr(lp.a_matrix_, name) for name in MATRIX_FIELDS}
    return pickle.dumps(({name: getattr(lp, name) for name in LP_FIELDS}, matrix, options))


def steps(highs: highspy.Highs) -> tuple[int, int]:
    """The pivots and the interior-point iterations of the last run."""
    info = highs.getInfo()
    return max(info.simplex_iteration_count, 0), max(info.ipm_iteration_count, 0)


def answer(asked: bytes) -> bytes:
    """The status as a number, the values and the duals, which may be empty, and the steps."""
    highs, lp = highspy.Highs(), highspy.HighsLp()
    fields, matrix, options = pickle.loads(asked)
    for target, values in ((lp, fields), (lp.a_matrix_, matrix)):
        for name, value in values.items():
            setattr(target, name, value)
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(lp)
    highs.run()
    solution = highs.getSolution()
    found = (solution.col_value, solution.row_dual) if solution.dual_valid else ([], [])
    return pickle.dumps((highs.getModelStatus().value, *found, steps(highs)))


if __name__ == "__main__":
    sys.stdout.buffer.write(answer(sys.stdin.buffer.read()))

import numpy as np

from hvrp.lp.highs import Highs
from hvrp.model.algebra import Entries
from hvrp.runtime.deadline import Deadline


def test_an_integer_program_gives_its_point_although_it_has_no_duals():
    program = Highs(Deadline())
    program.add_columns(np.array([-3.0, -2.0]), np.full(2, 5.0), Entries.empty())
    program.add_rows(np.array([-1]), np.array([5.0]), Entries.of_matrix(np.array([[2.0, 2.0]])))
    program.make_integer(np.arange(2))
    assert program.solve().values.round().tolist() == [2, 0]

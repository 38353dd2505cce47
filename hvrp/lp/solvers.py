"""The choice of an LP solver. Each is imported only when it is chosen."""

from hvrp.lp.backend import Backend
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import unknown_name

SOLVERS = ("cbc", "highs")


def open_backend(solver: str, deadline: Deadline, formulation: int, *, one_call: bool) -> Backend:
    if solver == "cbc":
        from hvrp.lp.cbc import Cbc

        return Cbc(deadline, one_call=one_call)
    if solver == "highs":
        from hvrp.lp.highs import Highs

        # On the whole LP, the interior-point method is the faster for HVRP6 alone.
        return Highs(deadline, one_call=one_call, interior_point=formulation == 6)
    raise unknown_name("solver", solver, SOLVERS)

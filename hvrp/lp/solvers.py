"""The choice of an LP solver. Each is imported only when it is chosen."""

from hvrp.lp.backend import Backend
from hvrp.model.formulation import Formulation
from hvrp.problem.preprocess import Reduced
from hvrp.runtime.deadline import Deadline
from hvrp.runtime.errors import unknown_name

SOLVERS = ("cbc", "highs")
# With more pairs of a customer and a type that it fits, a round of CBC takes minutes.
MOST_FOR_CBC = 2000


def solver_advice(problem: Reduced, solver: str) -> list[str]:
    """Return a note that recommends HiGHS if the instance is too large for CBC, else no note."""
    pairs = int((problem.demands[1:, None] <= problem.capacities).sum())
    if solver != "cbc" or pairs <= MOST_FOR_CBC:
        return []
    size = f"{problem.customer_count} customers and {len(problem.capacities)} vehicle types"
    return [f"CBC is very slow on {size}: use --solver highs, or set a --time-limit"]


def open_backend(
    solver: str, deadline: Deadline, formulation: Formulation, *, one_call: bool
) -> Backend:
    if solver == "cbc":
        from hvrp.lp.cbc import Cbc

        return Cbc(deadline, one_call=one_call, built_in_pulp=formulation.build is not None)
    if solver == "highs":
        from hvrp.lp.highs import Highs

        # A user's rows and columns all come at once, so HiGHS does well to presolve them.
        is_whole = one_call or formulation.build is not None
        # On the whole LP, the interior-point method is the faster for flows by type alone.
        return Highs(deadline, one_call=is_whole, interior_point="g" in formulation.variables)
    raise unknown_name("solver", solver, SOLVERS)

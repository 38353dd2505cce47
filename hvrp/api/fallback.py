"""The bound that there always is."""

import math

from hvrp.problem.preprocess import Reduced
from hvrp.problem.radial import radial_bound
from hvrp.runtime.progress import State


def prove_radial(problem: Reduced, state: State) -> None:
    if (radial := radial_bound(problem)) < math.inf:
        state.prove(radial, "radial")
    else:
        state.infeasible = True


def fall_back(problem: Reduced, method: str, state: State) -> None:
    """Only for a stopped run: a finished one reports its own value, even below the radial bound."""
    had = state.lower_bound if state.bound_from != "radial" else None
    prove_radial(problem, state)
    if state.bound_from == "radial" != method:
        reached = "before it had proved a better one" if had is None else f"at {had:.4f}"
        state.notes.append(f"the bound is the radial one: the method {method} stopped {reached}")
    elif state.bound_from == "lp" and method == "routes":
        state.notes.append("the bound is the LP's: the method routes had not proved a better one")

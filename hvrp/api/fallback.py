"""The radial bound, which a run falls back on when it is stopped."""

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
    """Raise a stopped run's bound to the radial one, and note where the bound is from."""
    had = state.lower_bound if state.bound_from != "radial" else None
    prove_radial(problem, state)
    if state.bound_from == "radial" != method:
        reached = "before it had proved a better one" if had is None else f"at {had:.4f}"
        state.notes.append(f"the bound is the radial one: the method {method} stopped {reached}")
    elif state.bound_from == "lp" and method == "routes":
        state.notes.append("the bound is the LP's: the method routes had not proved a better one")

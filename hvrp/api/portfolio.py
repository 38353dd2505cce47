"""The heuristic and the search for a bound, side by side. They exchange routes and LP solutions."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from hvrp.api.fallback import prove_radial
from hvrp.cuts import set_search
from hvrp.heuristic import annealing
from hvrp.heuristic.annealing import Annealer
from hvrp.heuristic.improvement import Improver, first_routes
from hvrp.lp.highs import Highs
from hvrp.lp.loop import solve_relaxation
from hvrp.model.catalogue import DEFAULT_STAGE, added_families, with_constraints
from hvrp.model.variables import MAX_TYPED_ARCS, Model
from hvrp.problem.incumbent import Incumbent
from hvrp.problem.preprocess import Reduced
from hvrp.problem.results import Stopwatch
from hvrp.routes import warm_up
from hvrp.routes.master import MasterSolution
from hvrp.routes.parameters import Parameters
from hvrp.routes.search import Search
from hvrp.runtime.compiled import compile_once
from hvrp.runtime.deadline import MOST_WORKERS, Deadline, Stopped
from hvrp.runtime.errors import SolverError
from hvrp.runtime.progress import State

LP_SHARE = 0.3  # Of the time, for an LP that the caller wants solved first.
# The heuristic yields time with each idle round, and sooner below this gap: a proof is in sight.
NEAR_PROOF, LEAST_SHARE = 0.015, 0.1
PROVABLE = 100  # With more customers, the gap must be smaller.
# Before branch and cut, the heuristic gets this share of the time, or these seconds times n².
START_SHARE, START_SECONDS = 0.15, 0.005


def compile_loops(*, for_cuts_alone: bool = False) -> None:
    if for_cuts_alone:
        compile_once(set_search.exercise)
    else:
        compile_once(warm_up.exercise, annealing.exercise)


def find_start(
    problem: Reduced, deadline: Deadline, state: State, incumbent: Incumbent, seed: int
) -> None:
    """Run the heuristic alone for a moment, to give branch and cut a cost to beat."""
    stopwatch = Stopwatch()
    seconds = min(START_SHARE * deadline.left, START_SECONDS * problem.customer_count**2)
    annealer = Annealer(problem, deadline, incumbent, seed)
    first_routes(annealer)
    with suppress(Stopped), deadline.sooner(seconds):
        Improver(annealer, list).run(lambda _: 1)
    cost = f"cost {incumbent.cost + problem.lone_cost:.2f}" if incumbent.routes else "no routes"
    took = stopwatch.seconds
    state.notes.append(f"it started from our heuristic: {cost} after {took:.1f} s of the time")


class Portfolio:
    """Runs the heuristic beside branch, cut and price, each in threads of its own.

    `first_lp` proves the bound of an LP, and is called before the search starts.
    """

    def __init__(
        self,
        problem: Reduced,
        deadline: Deadline,
        state: State,
        incumbent: Incumbent,
        parameters: Parameters | None = None,
        *,
        first_lp: Callable[[], object] | None = None,
        seed: int = 0,
    ) -> None:
        self._problem, self._deadline, self._state = problem, deadline, state
        self._incumbent, self._parameters = incumbent, parameters
        self._first_lp, self._seed = first_lp, seed
        self._search: Search | None = None
        self.events: Counter[str] = Counter()

    def run(self) -> bool:
        """Return whether it ended with a proof, of the optimum or of there being no solution."""
        workers = self._deadline.cores.count
        improvers = [partial(self._improve, place) for place in range(1, max(workers // 2, 1) + 1)]
        helpers = [self._help_search] * (workers - 1)
        return self._deadline.run(self._start_and_search, *improvers, *helpers)

    @property
    def _gap(self) -> float:
        cost = self._incumbent.cost + self._problem.lone_cost
        return 1 - (self._state.lower_bound or 0) / cost if cost else 0.0

    def _is_settled(self) -> bool:
        bound = (self._state.lower_bound or 0.0) - self._problem.lone_cost
        return self._state.infeasible or self._incumbent.is_proved_by(bound)

    def _start_and_search(self) -> None:
        """The first thread's work: a quick bound, the first routes, perhaps an LP, and the tree."""
        problem, state = self._problem, self._state
        prove_radial(problem, state)
        if state.infeasible:
            return
        radial = (state.lower_bound or 0.0) - problem.lone_cost
        first_routes(self._annealer(0))
        if self._first_lp:
            self._bound_by(self._first_lp, LP_SHARE * self._deadline.left)
        obstacle = self._branch_cut_and_price(
            max(problem.cost_scale, radial / problem.customer_count)
        )
        if obstacle and not self._is_settled():
            self._fall_back_on_lp(obstacle)

    def _branch_cut_and_price(self, cost_scale: float) -> str | None:
        """Search until there is a proof, or return why the search cannot go on."""
        problem, state = self._problem, self._state
        growth = (self._parameters or Parameters()).cost_scale_growth
        while not self._is_settled():
            search = self._search = Search(
                problem,
                cost_scale,
                self._deadline,
                state,
                self._incumbent,
                self._parameters,
                self.events,
            )
            self._deadline.cores.wake()
            search.work()
            if search.obstacle:
                return search.obstacle
            state.infeasible |= search.proves_infeasible
            # The state's bound may have lost digits to the cost of the lone customers.
            if self._incumbent.is_proved_by(search.bound):
                break
            # The optimum pays a capped cost, or calls for a finer tolerance.
            cost_scale = max(growth * cost_scale, search.bound / problem.customer_count)
        return None

    def _fall_back_on_lp(self, obstacle: str) -> None:
        """Take the bound of HVRP6, and leave the rest of the time to the heuristic."""
        self._state.notes.append(f"the bound from routes ended early: {obstacle}")
        self._bound_by(self._hvrp6, math.inf)
        self._deadline.wait_until(self._is_settled)

    def _help_search(self) -> None:
        """A further thread's work: process nodes of each tree that the first one starts."""
        done = None
        while True:
            self._deadline.wait_until(lambda done=done: self._search is not done)  # type: ignore[misc]
            done = self._search
            assert done
            done.work()

    def _annealer(self, place: int) -> Annealer:
        seed = self._seed * MOST_WORKERS + place
        return Annealer(self._problem, self._deadline, self._incumbent, seed)

    def _improve(self, place: int) -> None:
        Improver(self._annealer(place), self._guides).run(self._share)

    def _guides(self) -> Sequence[MasterSolution]:
        return self._search.solutions.copy() if self._search else ()

    def _share(self, idle_rounds: int) -> float:
        """Return the heuristic's share of the cores, where a thread on the tree has 1."""
        near = NEAR_PROOF * min(1, (PROVABLE / self._problem.customer_count) ** 2)
        first = 1 if self._gap < near else self._deadline.cores.count
        return max(LEAST_SHARE, first * 0.5**idle_rounds)

    def _bound_by(self, lp: Callable[[], object], seconds: float) -> None:
        try:
            with self._deadline.sooner(seconds):
                lp()
        except Stopped:
            self._deadline.check()
        except SolverError as failure:
            self._state.notes.append(f"the LP gave no bound: {failure}")

    def _hvrp6(self) -> None:
        if self._problem.typed_arcs <= MAX_TYPED_ARCS:
            model = Model(self._problem, 6, split_loads=True)
            families = with_constraints(6, added_families(6, DEFAULT_STAGE))
            solve_relaxation(model, families, Highs(self._deadline), self._deadline, self._state)

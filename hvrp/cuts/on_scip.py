"""Branch and cut with SCIP: our rows are separated throughout its tree."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT

from hvrp.cuts.lazy import ADMITS, decode, no_solution, rows_against
from hvrp.cuts.separator import Search, short_name
from hvrp.lp.backend import compressed, joined
from hvrp.lp.restricted import Batch, cost_unit
from hvrp.model.algebra import Expression, Index, Rows
from hvrp.model.family import Family
from hvrp.model.point import Point
from hvrp.model.pools import PlainPool, Pool, check_can_list, pools_of
from hvrp.model.variables import FLOW_LIMITS, Model
from hvrp.problem.incumbent import CLOSED, Incumbent
from hvrp.problem.preprocess import PROHIBITIVE
from hvrp.runtime import clock
from hvrp.runtime.deadline import Deadline, Stopped
from hvrp.runtime.errors import HvrpError, SolverError
from hvrp.runtime.progress import State

SETTINGS = {
    # SCIP sees only some of the rows, so it must not reason from the lack of others.
    "misc/allowstrongdualreds": False,
    "misc/usesymmetry": 0,
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "misc/catchctrlc": False,
    # The start is seldom beaten, so the node with the least bound is always the one to take.
    "nodeselection/bfs/stdpriority": 1_000_000,
    "nodeselection/bfs/maxplungedepth": 0,
    # These LPs are slow, so strong branching and rounds of cuts must be few.
    "branching/relpscost/minreliable": 2,
    "branching/relpscost/maxreliable": 4,
    "branching/relpscost/inititer": 80,
    "separating/maxrounds": 1,
    "lp/rowagelimit": 3,
    "separating/maxstallroundsroot": 15,
    "separating/poolfreq": 1,
    "conflict/enable": False,
    "lp/scaling": 0,
}
FINISHED, STOPPED = ("optimal", "infeasible"), ("timelimit", "userinterrupt")
LAST = -9_000_000  # As a priority: we see a point only when SCIP's own rows hold.
# So many rows come from each source in a round: at the root, and below it.
ROWS_AT_ROOT, ROWS_IN_TREE = 20, 4
LONGEST_PAUSE = 50  # In calls, for a source that has found nothing.


def solve_on_scip(
    model: Model,
    families: Sequence[Family],
    searches: Sequence[Search],
    deadline: Deadline,
    state: State,
    incumbent: Incumbent,
    seed: int,
) -> None:
    """The incumbent's cost is the one to beat, so an empty tree proves it optimal."""
    implied = FLOW_LIMITS if model.has_split_loads else ()
    pools = pools_of(model, [each for each in families if each.number not in implied])
    plain = [pool for pool in pools if isinstance(pool, PlainPool)]
    check_can_list(plain)
    program = _Program(model)
    scip = program.scip
    for pool in plain:
        deadline.check()
        program.add_constraints(pool.rows, is_initial=not pool.on_demand)
    sources = [*map(_Source, searches), *(_Source(each) for each in pools if each not in plain)]
    handler = _Handler(program, sources, deadline, state, incumbent)
    scip.includeConshdlr(
        handler, "routes", "", sepapriority=1, enfopriority=LAST, chckpriority=LAST, sepafreq=1
    )
    scip.addPyCons(scip.createCons(handler, "routes"))
    scip.setParams(SETTINGS | {"randomization/randomseedshift": seed})
    # A little is held back, so that the answer arrives before the deadline.
    seconds = max(0.9 * deadline.remaining, deadline.remaining - 0.3)
    scip.setParam("limits/time", min(seconds, 1e9))
    if incumbent.routes:
        scip.setObjlimit(program.objective(incumbent.cost - CLOSED * incumbent.ordinary_cost))
    with deadline.holding(lambda: scip, lambda _: handler.is_solving and scip.interruptSolve()):
        handler.is_solving = True
        scip.optimizeNogil()
        handler.is_solving = False
    status, objective = scip.getStatus(), min(scip.getDualbound(), scip.getObjlimit())
    is_believed = not handler.failure and status in (*FINISHED, *STOPPED)
    is_empty = status == "infeasible" and not incumbent.routes
    bound = handler.report(objective) if is_believed and not is_empty else 0.0
    scip.freeProb()  # This calls the handler, so it cannot be left to the garbage collector.
    if handler.failure:
        raise handler.failure
    if not is_believed:
        raise SolverError(f"SCIP ended without an optimum: {status}")
    if is_empty:
        state.infeasible = True
        return
    if status in STOPPED:
        raise Stopped
    if not incumbent.is_proved_by(bound):
        if not (program.is_capped or incumbent.cost > 2 * incumbent.ordinary_cost):
            raise no_solution(model)
        state.notes.append("beside prohibitive costs SCIP gives no proof; use --solver highs")
        raise Stopped


class _Program:
    """The model in SCIP, with variables of its own for what is best branched on."""

    def __init__(self, model: Model) -> None:
        self.model, self.scip, self.unit = model, pyscipopt.Model(), cost_unit(model.problem)
        self.scip.hideOutput()
        # Presolving would merge away the variables to branch on.
        self.scip.setPresolve(SCIP_PARAMSETTING.OFF)
        self.scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        self.scip.setSeparating(SCIP_PARAMSETTING.OFF)
        self.is_symmetric = "asymmetry" not in model.problem.features
        costs = model.capped_costs(PROHIBITIVE * model.problem.cost_scale)
        self.is_capped = bool((costs != model.costs).any())
        sizes = [block.columns.size for block in model.blocks]
        uppers = np.repeat([block.upper for block in model.blocks], sizes)
        lowers, uppers = model.bounds or (0 * uppers, uppers)
        self.variables = [
            self.scip.addVar(
                vtype="I" if is_whole else "C",
                lb=None if lower == -np.inf else lower,
                ub=None if upper == np.inf else upper,
                obj=cost / self.unit,
            )
            for cost, lower, upper, is_whole in zip(
                *(each.tolist() for each in (costs, lowers, uppers, model.is_integer)), strict=True
            )
        ]
        self._add_branching_variables()

    def objective(self, cost: float) -> float:
        return (cost - self.model.constant) / self.unit

    def add_constraints(
        self, rows: Rows, *, is_initial: bool = True, equal_to: Sequence[Any] = ()
    ) -> None:
        for place, (columns, values, lower, upper) in enumerate(listed(rows)):
            terms = zip(map(self.variables.__getitem__, columns), values, strict=True)
            total = pyscipopt.quicksum(value * variable for variable, value in terms)
            total -= equal_to[place] if equal_to else 0
            stated = pyscipopt.ExprCons(total, lower, upper)
            self.scip.addCons(
                stated, initial=is_initial, removable=not is_initial, dynamic=not is_initial
            )

    def _add_branching_variables(self) -> None:
        """First the numbers of vehicles, then the type of a customer, and then the edges."""
        m = self.model
        (i, j), (last,) = m.A, m.N
        edges = m.x
        if self.is_symmetric:
            is_edge = np.triu((m.A.positions >= 0) | (m.A.positions >= 0).T, 1)
            is_edge[0, 1:] = True
            index = Index(is_edge)
            edges = m.x.sum_into(index, np.minimum(i, j), np.maximum(i, j))
            edges += m.ends.sum_into(index, 0, last)
        kinds: list[tuple[Expression, Any]] = [(m.trips.sum(), m.n), (m.trips, m.n)]
        if "y" in m.definition.variables:
            # "This type or a larger one" splits the solutions more evenly than "this type".
            customer, k = m.NK
            pair, larger = np.nonzero(np.arange(len(m.Q)) <= k[:, None])
            kinds.append(
                (m.served[customer[pair], larger].sum_into(Index.of_size(len(k)), pair), 1)
            )
        kinds.append((edges, 1 + (index.keys[0] == 0) if self.is_symmetric else 1))
        for rank, (expression, most) in enumerate(kinds):
            uppers = np.broadcast_to(most, expression.size).tolist()
            added = [self.scip.addVar(vtype="I", ub=upper) for upper in uppers]
            for variable in added:
                self.scip.chgVarBranchPriority(variable, len(kinds) - rank)
            self.add_constraints(expression == 0, equal_to=added)


def listed(rows: Rows) -> Iterator[tuple[list[int], list[float], float | None, float | None]]:
    """Each row's columns, coefficients and limits, scaled as for the other solvers."""
    batch = Batch(rows)
    starts, columns, values = (
        each.tolist() for each in compressed(joined(list(batch.entries())), len(rows))
    )
    for (start, end), side in zip(pairwise(starts), batch.right_sides.tolist(), strict=True):
        limits = (side if rows.sense >= 0 else None, side if rows.sense <= 0 else None)
        yield columns[start:end], values[start:end], *limits


@dataclass
class _Source:
    """Where cuts come from. Below the root, one that finds nothing is asked ever more seldom."""

    finder: Search | Pool
    pause: int = 0
    wait: int = 0

    def violated(self, point: Point, deadline: Deadline, *, at_root: bool) -> list[Rows]:
        if self.wait and not at_root:
            self.wait -= 1
            return []
        if isinstance(self.finder, Search):
            found = self.finder.violated(point, deadline, thorough=at_root)
        else:
            self.finder.forget()
            rows = self.finder.violated(point, ROWS_AT_ROOT, thorough=False)
            found = [] if rows is None else [rows]
        self.wait = self.pause = self.pause // 2 if found else min(self.pause + 1, LONGEST_PAUSE)
        return found if at_root else [r.take(np.arange(min(len(r), ROWS_IN_TREE))) for r in found]


class _Handler(pyscipopt.Conshdlr):  # type: ignore[misc]
    """Tells SCIP that a point must be routes. SCIP would swallow an exception from here."""

    def __init__(
        self,
        program: _Program,
        sources: Sequence[_Source],
        deadline: Deadline,
        state: State,
        incumbent: Incumbent,
    ) -> None:
        self._program, self._scip, self._sources = program, program.scip, sources
        self._deadline, self._state, self._incumbent = deadline, state, incumbent
        self._columns: list[Any] = []
        self._pivots = 0
        self.failure: BaseException | None = None
        self.is_solving = False

    def conslock(self, constraint: Any, kind: int, up: int, down: int) -> None:
        """Our rows may hold any variable back in either direction."""
        for variable in self._scip.getVars(transformed=not constraint.isOriginal()):
            self._scip.addVarLocksType(variable, kind, up + down, up + down)

    def consinitsol(self, _: Any) -> None:
        self._columns = list(map(self._scip.getTransformedVar, self._program.variables))

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        return self._guarded(self._separate, SCIP_RESULT.DIDNOTRUN)

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        return self._guarded(self._enforce, SCIP_RESULT.CUTOFF)

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.SOLVELP}

    def conscheck(self, _: Any, solution: Any, *__: Any) -> dict[str, Any]:
        def check() -> Any:
            return (
                SCIP_RESULT.INFEASIBLE
                if self._wrong_sets(self._point(solution))
                else SCIP_RESULT.FEASIBLE
            )

        return self._guarded(check, SCIP_RESULT.INFEASIBLE)

    def report(self, objective: float) -> float:
        """Pass on SCIP's bound, and return it in our units."""
        program, incumbent, state = self._program, self._incumbent, self._state
        bound = min(objective * program.unit + program.model.constant, incumbent.cost)
        if incumbent.cost > 2 * incumbent.ordinary_cost:  # SCIP's tolerances grow with the costs.
            bound *= 1 - 1e-5
        if (nodes := self._scip.getNTotalNodes()) > state.nodes:
            if state.root_bound is None:
                root = self._scip.getDualboundRoot() * program.unit + program.model.constant
                state.root_bound = min(root, bound) + program.model.problem.lone_cost
            state.branch(nodes - state.nodes)
        state.prove(bound + program.model.problem.lone_cost, "integer program")
        return bound

    def _guarded(self, work: Callable[[], Any], otherwise: Any) -> dict[str, Any]:
        """After a failure, nothing more that SCIP says is believed."""
        try:
            if not self.failure:
                return {"result": work()}
        except BaseException as error:
            self.failure = error
            if not isinstance(error, HvrpError | Stopped | MemoryError):
                self.failure = SolverError(f"separation failed: {type(error).__name__}: {error}")
                self.failure.__cause__ = error
        self._scip.interruptSolve()
        return {"result": otherwise}

    def _count_work(self) -> None:
        """SCIP's pivots since the last round, and this round's look at each variable."""
        scip, columns = self._scip, len(self._columns)
        pivots = scip.getNLPIterations() + scip.getNStrongbranchLPIterations()
        self._deadline.count(
            clock.SCIP_PIVOT_ROW * (pivots - self._pivots) * scip.getNLPRows()
            + clock.SCIP_ROUND_COLUMN * columns
        )
        self._pivots = pivots

    def _point(self, solution: Any) -> Point:
        values = [self._scip.getSolVal(solution, each) for each in self._program.variables]
        return Point(self._program.model, np.array(values))

    def _wrong_sets(self, point: Point) -> list[Any]:
        routes, wrong = decode(point, both_ways=self._program.is_symmetric)
        self._incumbent.offer(routes)
        return wrong

    def _enforce(self) -> Any:
        model, point = self._program.model, self._point(None)
        if not (wrong := self._wrong_sets(point)):
            return SCIP_RESULT.FEASIBLE
        batches = rows_against(model, np.array(wrong))
        broken = [
            rows.take(np.flatnonzero(rows.violations(point.values) > 1e-4)) for rows in batches
        ]
        if not any(map(len, broken)):
            raise no_solution(model)
        for rows in broken:
            self._program.add_constraints(rows)
            self._state.cuts["lazy"] += len(rows)
        if model.definition.build and ADMITS not in self._state.notes:
            self._state.notes.append(ADMITS)
        return SCIP_RESULT.CONSADDED

    def _separate(self) -> Any:
        scip, result = self._scip, SCIP_RESULT.DIDNOTFIND
        self.report(scip.getDualbound())
        self._count_work()
        self._deadline.check()
        self._state.end_round()
        point = Point(self._program.model, np.array([each.getLPSol() for each in self._columns]))
        for source in self._sources:
            for rows in source.violated(point, self._deadline, at_root=not scip.getDepth()):
                for columns, values, lower, upper in listed(rows):
                    row = scip.createEmptyRowUnspec(lhs=lower, rhs=upper, local=False)
                    scip.cacheRowExtensions(row)
                    for column, value in zip(columns, values, strict=True):
                        scip.addVarToRow(row, self._columns[column], value)
                    scip.flushRowExtensions(row)
                    is_empty = False
                    if scip.isCutEfficacious(row):
                        is_empty, result = scip.addCut(row), SCIP_RESULT.SEPARATED
                        scip.addPoolCut(row)
                        self._state.cuts[short_name(source.finder.family)] += 1
                    scip.releaseRow(row)
                    if is_empty:
                        return SCIP_RESULT.CUTOFF
        return result

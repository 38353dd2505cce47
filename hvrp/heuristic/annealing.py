"""One run of ruin and recreate, from hot to cold."""

from collections.abc import Sequence

import numpy as np

from hvrp.heuristic.parameters import Parameters
from hvrp.heuristic.plan import OUT, SLOTS, STATE, STEPS, Data, Plan, Scratch
from hvrp.heuristic.ruin_recreate import anneal
from hvrp.problem.distances import longest
from hvrp.problem.incumbent import Incumbent
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.routes.columns import NODE, Columns
from hvrp.routes.warm_up import toy
from hvrp.runtime import clock
from hvrp.runtime.arrays import Ints
from hvrp.runtime.deadline import Deadline


class Annealer:
    """Offers its best solutions to the incumbent. For one thread."""

    def __init__(
        self,
        problem: Reduced,
        deadline: Deadline,
        incumbent: Incumbent,
        seed: int | np.random.Generator,
        parameters: Parameters | None = None,
    ) -> None:
        self.problem, self.deadline, self.incumbent = problem, deadline, incumbent
        self.parameters, self.random = parameters or Parameters(), np.random.default_rng(seed)
        self._pace = 0.0
        nodes = len(problem.demands)
        # A forbidden arc is longer than any solution without one, and is never free.
        barred = 4 * nodes * (longest(problem.distances) + 1)
        unit_costs = problem.unit_costs
        if not np.isfinite(problem.distances).all():
            unit_costs = unit_costs.clip(min=1e-6 * problem.cost_scale / barred)
            barred = max(barred, 10 * problem.most_cost_per_customer / unit_costs.min())
        distances = np.ascontiguousarray(problem.distances.clip(max=barred))
        apart = np.minimum(distances, distances.T) - np.eye(nodes)
        neighbours = 1 + np.argsort(apart[:, 1:], axis=1, kind="stable")
        self._data = Data(
            distances,
            # One table for both directions leaves more of it in the processor's cache.
            distances if (distances == distances.T).all() else np.ascontiguousarray(distances.T),
            neighbours[:, : self.parameters.neighbours].astype(NODE),
            problem.demands,
            problem.capacities,
            problem.fixed_costs.astype(float),
            unit_costs.astype(float),
            problem.counts,
            float(problem.demands[1:].mean()),
            self.parameters.moves,
        )
        self._usual_penalty = self._penalty = problem.cost_scale / self._data.mean_demand
        deadline.count(clock.CALL + 5 * clock.ARRAY_ENTRY * nodes**2)

    def run(
        self,
        moves: float,
        seconds: float,
        start: Sequence[Route],
        heat: float,
        counts: Ints | None = None,
    ) -> Columns:
        """Cool down within so many moves or seconds. Returns good routes that it met.

        The routes of `start` need not serve everybody. `counts` allows fewer vehicles.
        """
        deadline, parameters = self.deadline, self.parameters
        plan, saved, best = (self._plan(start) for _ in range(3))
        scratch, costs = self._scratch(plan, len(start)), np.array([np.inf])
        best.size[:] = 0
        started, done, offered = deadline.clock(), 0, np.inf
        met: list[Columns] = []
        data = self._data if counts is None else self._data._replace(counts=counts)
        self._penalty = max(self._penalty, self._usual_penalty / 10)
        scale, step, progress = 0.0, 1, 0.0
        while progress < 1:
            deadline.check()
            temperature = scale * heat * (parameters.cold / heat) ** progress
            overloads = anneal(
                data, plan, saved, best, scratch, step, temperature, self._penalty, costs
            )
            deadline.count(clock.CALL / 4 + clock.ANNEALING_STEP * scratch.tally[STEPS])
            scratch.tally[STEPS] = 0
            self._adapt_penalty(overloads, scratch.in_use.sum(), progress, costs[0] < np.inf)
            if costs[0] < min(offered, self.incumbent.cost):
                self.incumbent.offer(self._routes(best).routes())
                offered = costs[0]
            share = (progress - parameters.first_sample) / (1 - parameters.first_sample)
            if share * min(parameters.samples, moves / 2000) > len(met):
                met.append(self._routes(plan))
            if done < 20 * step or not self.random.integers(20):
                scale = self._arc_cost(plan, scratch)
            done += step
            step = int(min(parameters.moves_per_call, moves / 60 + 1))
            progress = max(done / moves, (deadline.clock() - started) / seconds)
        self._pace = (deadline.clock() - started) / done
        return Columns.joined([*met, self._routes(best)])

    def seconds_for(self, moves: float) -> float:
        """At the pace of the last run."""
        return moves * self._pace

    def _adapt_penalty(
        self, overloads: float, routes: int, progress: float, has_routes: bool
    ) -> None:
        """While it is hot, overloads let customers pass through a fleet that is nearly full."""
        parameters = self.parameters
        cooling = max(0.0, 1 - progress / 0.8)
        wanted = parameters.last_overloads + parameters.first_overloads * routes * cooling
        factor = parameters.penalty_step ** (1 if overloads > wanted else -1)
        if not has_routes and (not cooling or self.incumbent.routes is None):
            factor = 2.0
        usual = self._usual_penalty
        self._penalty = min(max(self._penalty * factor, 1e-4 * usual), 1e9 * usual)

    def _arc_cost(self, plan: Plan, scratch: Scratch) -> float:
        """The cost of a typical arc of the plan. The few longest may be forbidden ones."""
        slots = slice(scratch.tally[SLOTS])
        sizes = plan.size[slots]
        costs = self._data.unit_costs[plan.kind[slots]] * plan.length[slots]
        per_arc = float(np.median((costs / (sizes + 1))[sizes > 0]))
        return min(
            max(per_arc, 1e-3 * self._data.fixed_costs.min()),
            10 * self._usual_penalty * self._data.mean_demand,
        )

    def _plan(self, routes: Sequence[Route]) -> Plan:
        nodes = len(self._data.demands)
        size, load, kind = np.zeros((3, nodes), dtype=np.int64)
        stops, legs = np.zeros((nodes, nodes + 2), NODE), np.zeros((nodes, nodes + 2))
        plan = Plan(stops, legs, size, load, kind, np.zeros(nodes))
        for slot, route in enumerate(routes):
            path = [0, *route.customers, 0]
            stops[slot, : len(path)] = path
            legs[slot, : len(path) - 1] = self._data.distances[path[:-1], path[1:]]
            size[slot], kind[slot] = len(route.customers), route.vehicle_type
            load[slot], plan.length[slot] = self._data.demands[path].sum(), legs[slot].sum()
        return plan

    def _scratch(self, plan: Plan, slots: int) -> Scratch:
        nodes, types = len(plan.size), len(self._data.counts)
        route_of = np.full(nodes, -1)
        route_of[plan.stops[:slots]] = np.arange(slots)[:, None]
        touched, is_touched, visits, out = np.zeros((4, nodes), dtype=np.int64)
        missing = 1 + np.flatnonzero(route_of[1:] < 0)
        out[: len(missing)] = missing
        tally = np.zeros(STEPS + 1, dtype=np.int64)
        tally[[STATE, SLOTS, OUT]] = self.random.integers(2**62), slots, len(missing)
        in_use, keys = np.bincount(plan.kind[:slots], minlength=types), np.zeros(nodes + types)
        return Scratch(route_of, in_use, touched, is_touched, visits, out, keys, tally)

    def _routes(self, plan: Plan) -> Columns:
        """Those that are not overloaded."""
        slots = np.flatnonzero((plan.size > 0) & (plan.load <= self._data.capacities[plan.kind]))
        sizes = plan.size[slots, None]
        width = int(sizes.max(initial=0)) + 1
        return Columns(
            plan.kind[slots], plan.stops[slots, 1 : width + 1] * (np.arange(width) < sizes)
        )


def exercise() -> None:
    """Calls the compiled loop."""
    Annealer(toy(), Deadline(), Incumbent(toy()), 0).run(1, 1, (), 1.0)

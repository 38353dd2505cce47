"""One run of ruin and recreate, from hot to cold."""

import time
from collections.abc import Sequence

import numpy as np

from hvrp.heuristic.ruin_recreate import OUT, SLOTS, STATE, Data, Plan, Work, anneal
from hvrp.problem.distances import longest
from hvrp.problem.incumbent import Incumbent
from hvrp.problem.preprocess import Reduced
from hvrp.problem.routes import Route
from hvrp.routes.columns import NODE, Columns
from hvrp.routes.warm_up import toy
from hvrp.runtime.arrays import Ints
from hvrp.runtime.deadline import Deadline

# Temperatures, as shares of the cost of an average arc.
HOT, WARM, COLD = 0.6, 0.15, 0.015
MOVES_PER_CALL, NEIGHBOURS = 500, 100
FEASIBLE_SHARE, PENALTY_STEP = 0.5, 1.15


class Annealer:
    """Offers its best solutions to the incumbent. For one thread."""

    def __init__(
        self, problem: Reduced, deadline: Deadline, incumbent: Incumbent, seed: int
    ) -> None:
        self._problem, self._deadline, self._incumbent = problem, deadline, incumbent
        self.random = np.random.default_rng(seed)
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
        neighbours = 1 + np.argsort(apart[:, 1:], axis=1, kind="stable")[:, :NEIGHBOURS]
        self._data = Data(
            distances,
            np.ascontiguousarray(distances.T),
            np.ascontiguousarray(neighbours),
            problem.demands,
            problem.capacities,
            problem.fixed_costs.astype(float),
            unit_costs.astype(float),
            problem.counts,
        )
        self._usual_penalty = self._penalty = problem.cost_scale / problem.demands[1:].mean()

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
        plan, saved, best = (self._plan(start) for _ in range(3))
        work, costs = self._work(plan, len(start)), np.array([np.inf])
        best.size[:] = 0
        started, done, offered = time.monotonic(), 0, np.inf
        met: list[Columns] = []
        data = self._data if counts is None else self._data._replace(counts=counts)
        self._penalty = max(self._penalty, self._usual_penalty / 10)
        scale, step, progress = 0.0, 1, 0.0
        while progress < 1:
            self._deadline.check()
            temperature = scale * heat * (COLD / heat) ** progress
            feasible = anneal(
                data, plan, saved, best, work, step, temperature, self._penalty, costs
            )
            factor = PENALTY_STEP if feasible < FEASIBLE_SHARE * step else 1 / PENALTY_STEP
            factor = factor if costs[0] < np.inf else 2.0
            self._penalty = float(
                np.clip(
                    self._penalty * factor, 1e-4 * self._usual_penalty, 1e9 * self._usual_penalty
                )
            )
            if costs[0] < min(offered, self._incumbent.cost):
                self._incumbent.offer(self._routes(best).routes())
                offered = costs[0]
            if progress > 0.3 and progress * 150 > len(met) + 45:
                met.append(self._routes(plan))
            scale, done = self._arc_cost(plan, work), done + step
            step = int(min(MOVES_PER_CALL, moves / 20 + 1))
            progress = max(done / moves, (time.monotonic() - started) / seconds)
        self._pace = (time.monotonic() - started) / done
        return Columns.joined([*met, self._routes(best)])

    def seconds_for(self, moves: float) -> float:
        """At the pace of the last run."""
        return moves * self._pace

    def _arc_cost(self, plan: Plan, work: Work) -> float:
        """Of the plan's arcs, with the few longest left out: those may be forbidden."""
        slots = slice(work.tally[SLOTS])
        sizes = plan.size[slots]
        costs = self._data.unit_costs[plan.kind[slots]] * plan.length[slots]
        per_arc = float(np.median((costs / (sizes + 1))[sizes > 0]))
        return min(
            max(per_arc, 1e-3 * self._data.fixed_costs.min()),
            10 * self._usual_penalty * self._data.demands[1:].mean(),
        )

    def _plan(self, routes: Sequence[Route]) -> Plan:
        nodes = len(self._data.demands)
        size, load, kind = np.zeros((3, nodes), dtype=np.int64)
        plan = Plan(np.zeros((nodes, nodes + 2), dtype=NODE), size, load, kind, np.zeros(nodes))
        for slot, route in enumerate(routes):
            stops = [0, *route.customers, 0]
            plan.stops[slot, : len(stops)] = stops
            size[slot], kind[slot] = len(route.customers), route.vehicle_type
            load[slot] = self._data.demands[stops].sum()
            plan.length[slot] = self._data.distances[stops[:-1], stops[1:]].sum()
        return plan

    def _work(self, plan: Plan, slots: int) -> Work:
        nodes, stops = len(plan.size), plan.stops[:slots]
        route_of, steps = np.full(nodes, -1), np.zeros(plan.stops.shape)
        route_of[stops] = np.arange(slots)[:, None]
        steps[:slots, :-1] = self._data.distances[stops[:, :-1], stops[:, 1:]]
        touched, is_touched, visits, out = np.zeros((4, nodes), dtype=np.int64)
        missing = 1 + np.flatnonzero(route_of[1:] < 0)
        out[: len(missing)] = missing
        tally = np.zeros(5, dtype=np.int64)
        tally[[STATE, SLOTS, OUT]] = self.random.integers(2**62), slots, len(missing)
        in_use = np.bincount(plan.kind[:slots], minlength=len(self._data.counts))
        return Work(
            route_of, in_use, steps, touched, is_touched, visits, out, np.zeros(nodes), tally
        )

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
    Annealer(toy(), Deadline(), Incumbent(toy()), 0).run(1, 1, (), HOT)

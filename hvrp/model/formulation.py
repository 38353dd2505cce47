"""A formulation as an object: one of the paper's, or a user's function that builds it in PuLP."""

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, Self

from hvrp.problem.preprocess import FEATURES, Reduced
from hvrp.runtime.errors import InputError, unknown_name

# How results and configs name a formulation: the paper's by number, and any other by name.
Key = int | str


class Source(NamedTuple):
    """Where a user's family or formulation is written."""

    path: str
    line: int | None

    def __str__(self) -> str:
        return self.path if self.line is None else f"{self.path}:{self.line}"


@dataclass(frozen=True)
class Data:
    """A preprocessed instance in plain Python numbers, for a formulation's function.

    Node 0 is the depot, and the customers are 1 to n. Types count from 0, the largest first.
    The instance's weights are already in the costs.

    Attributes
    ----------
    q
        The demand of each node: 0 at the depot, and else whole and positive.
    d
        `d[i][j]` is the distance from i to j, or `math.inf` if that arc is forbidden.
    Q, fixed_costs, unit_costs
        For each type: its capacity, the cost of a trip, and the cost of a unit of distance.
    counts
        For each type: how many trips it may make, or None without a limit.
    """

    n: int
    q: list[int]
    d: list[list[float]]
    Q: list[int]
    fixed_costs: list[float]
    unit_costs: list[float]
    counts: list[int | None]

    @classmethod
    def of(cls, problem: Reduced) -> Self:
        n = problem.customer_count
        return cls(
            n=n,
            q=problem.demands.tolist(),
            d=problem.distances.astype(float).tolist(),
            Q=problem.capacities.tolist(),
            fixed_costs=problem.fixed_costs.astype(float).tolist(),
            unit_costs=problem.unit_costs.astype(float).tolist(),
            counts=[count if count < n else None for count in problem.counts.tolist()],
        )


@dataclass(frozen=True)
class Formulation:
    """An integer program whose optimum is that of the routing problem.

    Parameters
    ----------
    name
        Names it on the command line, in configs and in results.
    build
        `build(data)` gets a `Data`, and returns a `pulp.LpProblem`, or that and `y`. The dict `y`
        maps (i, j, k) to the variable or expression that is 1 if type k drives from i to j, arcs
        back to the depot included. A missing key is 0. Without `y`, no inequality can be added,
        and there are no routes. The paper's formulations have no such function.
    cannot_take
        Any of "counts", "unit_costs", "forbidden_arcs", "asymmetry" and "several_types".
        The formulation is skipped on an instance that has one of these.
    variables
        The paper's variables that it has, by their letters.
    number
        The paper's formulation whose stages it gets. Families see it as `m.formulation`.
    source
        Set for a formulation that was read from a file.
    """

    name: str
    build: Callable[[Data], Any] | None
    _: KW_ONLY
    cannot_take: Sequence[str] = ()
    variables: str = "abxy"
    number: int = 3
    source: Source | None = None

    @property
    def is_papers(self) -> bool:
        return self.build is None and self.name.isdigit()

    @property
    def key(self) -> Key:
        return self.number if self.is_papers else self.name

    @property
    def title(self) -> str:
        return title_of(self.key)

    def refusal(self, features: Container[str]) -> str | None:
        """Return why the formulation cannot take an instance with these features, or None."""
        refused = [FEATURES[name] for name in self.cannot_take if name in features]
        return f"{self.title} cannot take {refused[0]}" if refused else None

    def refuses(self, stage: str) -> bool:
        return stage != "base" and not self.variables

    def check_has_variables(self, purpose: str) -> None:
        if not self.variables:
            raise InputError(f"{self.title} returns no y, so it cannot {purpose}")


def _ours(name: Key, number: int, variables: str) -> Formulation:
    # An arc without a type has only one price.
    cannot_take = () if "y" in variables else ("unit_costs",)
    return Formulation(str(name), None, cannot_take=cannot_take, variables=variables, number=number)


PAPERS = {
    number: _ours(number, number, variables)
    for number, variables in enumerate(("axu", "abxu", "abxyu", "abxyv", "abxyf", "abxyg"), start=1)
}
FORMULATIONS = tuple(PAPERS)
# The two formulations of Section 3.2.2, which have rows over sets of customers in place of loads.
WITHOUT_LOADS = (_ours("subtour-y", 3, "abxy"), _ours("subtour-x", 2, "abx"))


def find_formulation(key: Key | Formulation, others: Iterable[Formulation] = ()) -> Formulation:
    """Find a formulation of the paper, as in 6 or "HVRP6", or one of `others` by its name."""
    if isinstance(key, Formulation):
        return key
    choices = (*PAPERS.values(), *others)
    for each in choices:
        if str(key).lower() in (each.name.lower(), each.title.lower()):
            return each
    raise unknown_name("formulation", key, (each.name for each in choices))


def title_of(key: Key) -> str:
    return key if isinstance(key, str) else f"HVRP{key}"


def titles(keys: Iterable[Key]) -> str:
    return ", ".join(map(title_of, keys))


def without_y(title: str) -> str:
    """Return the note that a formulation without y has no stage but base."""
    return f"{title} returns no y, so it has the stage base alone"

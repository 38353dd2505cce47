"""The results of `bound` and `solve`, and their file format."""

import json
import math
import time
import typing
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, ClassVar, Literal, Self

from hvrp.problem.instance import Instance
from hvrp.problem.routes import Route
from hvrp.runtime.errors import file_error
from hvrp.runtime.machine import usage
from hvrp.runtime.version import __version__

FORMAT_VERSION = 1
# A bound this far above a cost, relative to it, is no rounding error.
EXCESS = 1e-5

Status = Literal["optimal", "stopped", "infeasible"]


@dataclass(frozen=True, kw_only=True)
class Record:
    """What every result says about its instance and its run. See docs/files.md."""

    format_version: int = FORMAT_VERSION
    hvrp_version: str = __version__
    instance: str
    variant: str
    rounding: str
    distance_scale: float
    fixed_cost_weight: float
    distance_weight: float
    cpu_seconds: float
    wall_seconds: float
    peak_memory_mb: float | None
    bound_from: str | None = None
    computed_from: dict[str, Any] | None = field(default=None, compare=False)

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=2, allow_nan=False) + "\n"

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read a result that `--json` or `--output` wrote.

        Raises
        ------
        InputError
            If the file is damaged, or comes from a later release.
        """

        def damaged(line: int | None, cause: str) -> Exception:
            return file_error(path, line, f"damaged result file ({cause}); delete it and run again")

        try:
            stored = json.loads(Path(path).read_bytes())
        except OSError as error:
            raise file_error(path, None, f"cannot read: {error.strerror}") from error
        except ValueError as error:
            raise damaged(getattr(error, "lineno", None), "not whole JSON") from error
        if not isinstance(stored, dict) or not isinstance(stored.get("format_version"), int):
            raise damaged(None, "no format version")
        if stored["format_version"] > FORMAT_VERSION:
            cause = f"result format {stored['format_version']} needs a later release of hvrp"
            raise file_error(path, None, cause)
        # An earlier release did not store the fields that have a default.
        stored = {each.name: None for each in fields(cls) if each.default is None} | stored
        hints = typing.get_type_hints(cls)
        types = {each.name: hints[each.name] for each in fields(cls)}
        for name, expected in types.items():
            if name not in stored or not _conforms(stored[name], expected):
                raise damaged(None, f"{name} is missing or wrong")
        if stored.get("status") == "optimal" and stored["lower_bound"] is None:
            raise damaged(None, "optimal without a bound")
        return cls(**{name: cls._revive(name, stored[name]) for name in types})

    @staticmethod
    def _revive(name: str, value: Any) -> Any:
        return tuple(value) if isinstance(value, list) else value


@dataclass(frozen=True, kw_only=True)
class Bound(Record):
    """A proved lower bound. It is the relaxation's value only if `status` is "optimal".

    `point` then has the LP's optimum as arrays, as in `point.y[i, j, k]`. It is not stored.
    """

    point: ClassVar[Any] = None

    status: Status
    lower_bound: float | None
    upper_bound: float | None
    gap: float | None
    method: str
    formulation: int | str
    stage: str
    families: tuple[str, ...]
    solver: str
    solver_version: str
    literal: bool
    rows: int | None
    columns: int | None
    solved_rows: int
    solved_columns: int
    rounds: int
    notes: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Solution(Record):
    """The status is "optimal" with a proof, "feasible" without, and "stopped" without routes."""

    status: Literal["optimal", "feasible", "stopped", "infeasible"]
    cost: float | None
    lower_bound: float | None
    gap: float | None
    formulation: str | None
    time_limit: float | None
    routes: tuple[Route, ...]
    notes: tuple[str, ...]
    seed: int | None = None
    root_bound: float | None = None  # The lower bound before any branching.
    nodes: int | None = None  # Of the tree, with the root.
    cuts: dict[str, int] | None = None  # How many rows of each family were added.
    work_limit: float | None = None

    @staticmethod
    def _revive(name: str, value: Any) -> Any:
        if name == "routes":
            return tuple(Route(route["vehicle_type"], tuple(route["customers"])) for route in value)
        return Record._revive(name, value)


def gap_percent(lower: float | None, upper: float | None) -> float | None:
    """The paper's gap, 100 (UB - LB) / UB."""
    if lower is None or upper is None:
        return None
    return 100 * (upper - lower) / upper if upper else 0.0


def exceeds(lower: float | None, upper: float | None) -> bool:
    """Whether a lower bound contradicts a known cost, which may be rounded to two decimals."""
    return lower is not None and upper is not None and lower > upper * (1 + EXCESS) + 0.005


@dataclass(frozen=True)
class Stopwatch:
    """Started when a run starts; gives the fields of `Record` when it ends."""

    cpu: float = field(default_factory=lambda: usage()[0])
    wall: float = field(default_factory=time.monotonic)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.wall

    def record(self, instance: Instance) -> dict[str, Any]:
        cpu, memory = usage()
        return {
            "instance": instance.name,
            "variant": instance.variant,
            "rounding": instance.rounding,
            "distance_scale": float(instance.distance_scale),
            "fixed_cost_weight": float(instance.fixed_cost_weight),
            "distance_weight": float(instance.distance_weight),
            "cpu_seconds": round(cpu - self.cpu, 3),
            "wall_seconds": round(self.seconds, 3),
            "peak_memory_mb": memory,
        }


def _conforms(value: object, expected: Any) -> bool:
    origin, options = typing.get_origin(expected), typing.get_args(expected)
    if origin is Literal:
        return value in options
    if origin in (tuple, dict):
        return isinstance(value, list if origin is tuple else dict)
    if options:
        return any(_conforms(value, option) for option in options)
    if expected is float:
        return isinstance(value, int | float) and math.isfinite(value)
    return isinstance(value, expected)

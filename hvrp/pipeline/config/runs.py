"""The runs of a configuration: which solvers meet which instances, with which seeds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from hvrp.model import catalogue
from hvrp.model.formulation import PAPERS, WITHOUT_LOADS, Formulation, find_formulation
from hvrp.model.user_file import Definitions
from hvrp.pipeline.config.instances import InstanceEntry, folder_name
from hvrp.pipeline.config.schema import config_error
from hvrp.runtime.errors import InputError

SEARCH_WORKERS = 2
BEST_PROGRAMS = ("HVRP6", "HVRP5")
PATIENCE = 10  # Seconds for each unit of a work limit, where no time limit is given.
TREE_CUTS = ("29", "rounded-capacity")
# The keys of a run that are no options of `hvrp solve`, or that a command needs too.
SETTINGS = ("time_limit", "grace", "cores", "workers", "memory_mb")


@dataclass(frozen=True, kw_only=True)
class Run:
    """A solver with its settings: a user's `command`, or else `hvrp solve` with `flags`."""

    name: str
    time_limit: float = 60
    grace: float = 5  # Seconds beyond the limit, after which the program is ended.
    cores: int = 1
    memory_mb: int = 4000
    command: Sequence[str] = ()
    flags: Sequence[str] = ()
    files: Sequence[str] = ()  # The user's Python that the flags name.
    formulation: Formulation | None = None

    @property
    def key(self) -> str:
        return folder_name(self.name)


class RunSet(NamedTuple):
    """What one table of runs compares. Its results are in `results/runs/FOLDER/`."""

    folder: str
    instances: Sequence[InstanceEntry]
    runs: Sequence[Run]
    seeds: Sequence[int] = (1,)


def run_of(name: str, stated: Mapping[str, Any] | None, own: Definitions) -> Run:
    given = {key: value for key, value in (stated or {}).items() if value is not None}
    settings = {key: given.pop(key) for key in SETTINGS if key in given}
    try:
        workers = settings.pop("workers", None)
        if workers and settings.setdefault("cores", workers) != workers:
            raise InputError("`workers` is another word for `cores`; give one of them")
        if command := given.pop("command", None):
            if given:
                raise InputError(f"{next(iter(given))} is for `hvrp solve`, and not for a command")
            return Run(name=name, command=tuple(map(str, command)), **settings)
        if "work_limit" in given:
            settings.setdefault("time_limit", max(Run.time_limit, PATIENCE * given["work_limit"]))
        return Run(name=name, **_solve_options(given, own), **settings)
    except InputError as error:
        raise config_error(f"own.runs.{name}", error) from None


def runs_beyond(config: Mapping[str, Any], own: Definitions) -> list[RunSet]:
    """The proofs and the integer programs of `snakemake beyond`."""

    def run_set(folder: str, instances: str, runs: dict[str, Any]) -> RunSet:
        entries = [InstanceEntry("bounds", name, name) for name in config[instances]]
        return RunSet(folder, entries, [run_of(name, each, own) for name, each in runs.items()])

    limits = config["time_limits"]
    search = {"cores": SEARCH_WORKERS, "time_limit": limits["solve"]}
    programs = {
        each.title: {"formulation": each.name, "solver": "scip", "time_limit": limits["integer"]}
        for each in (*PAPERS.values(), *WITHOUT_LOADS)
    }
    best = {name: programs[name] | {"time_limit": limits["larger"]} for name in BEST_PROGRAMS}
    # The best model with one family at a time, and on HiGHS, where none enters the tree.
    leader = best[BEST_PROGRAMS[0]] | {"time_limit": limits["cuts"]}
    singles = {
        f"({cut}) alone" if cut.isdigit() else f"{cut} alone": leader | {"cut": cut}
        for cut in TREE_CUTS
    }
    singles["none, on HiGHS"] = leader | {"solver": "highs"}
    return [
        run_set("solutions", "instances", {"hvrp solve": search}),
        run_set("formulations", "integer_instances", programs),
        run_set("larger", "larger_integer_instances", best),
        run_set("families", "integer_instances", singles),
    ]


def formulation_argument(formulation: Formulation) -> str:
    """As `--formulation` takes it, with none of its file's families."""
    source = formulation.source
    return f"{source.path}:{formulation.name}" if source else formulation.name


def _solve_options(given: dict[str, Any], own: Definitions) -> dict[str, Any]:
    lists = {key: value if isinstance(value, list) else [value] for key, value in given.items()}
    formulation = None
    if "formulation" in given:
        formulation = find_formulation(given["formulation"], [*WITHOUT_LOADS, *own.formulations])
        lists["formulation"] = [formulation_argument(formulation)]
    elif needy := [key for key in given if key in ("stage", "family", "cut", "solver")]:
        raise InputError(f"{needy[0]} needs a formulation")
    families = [catalogue.family(name, own.families) for name in lists.get("family", ())]
    if formulation:
        catalogue.added_families(formulation, given.get("stage", "base"), families)
    families += [catalogue.family(name, own.families) for name in lists.get("cut", ())]
    lists["families_from"] = list(dict.fromkeys(f.source.path for f in families if f.source))
    flags = [f"--{key.replace('_', '-')}={each}" for key in sorted(lists) for each in lists[key]]
    source = formulation and formulation.source
    files = [*lists["families_from"], *([source.path] if source else ())]
    return {"flags": flags, "files": files, "formulation": formulation}

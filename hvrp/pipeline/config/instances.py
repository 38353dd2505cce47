"""The instances of a study, from the entries of a configuration."""

import glob
import hashlib
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from hvrp.formats import saved
from hvrp.formats.options import arguments, files_among, merged
from hvrp.formats.reader import read_instance
from hvrp.model.formulation import Formulation, without_y
from hvrp.pipeline.config.schema import config_error
from hvrp.problem import bundled
from hvrp.problem.instance import Instance
from hvrp.problem.preprocess import preprocess
from hvrp.runtime.errors import InputError

SOLVE = "solve"
NO_INSTANCE = re.compile(r"(\.|readme|licen[cs]e).*|.*\.(sol|md|json|ya?ml|log|py|png|pdf)", re.I)


class Shape(NamedTuple):
    customers: int
    types: int
    features: frozenset[str]
    upper_bound: float | None


@dataclass(frozen=True, eq=False)
class InstanceEntry:
    """An instance of the study. `options` are those of `read_instance`.

    `upper_bound_from` is "solve" or a solution file, where the upper bound is no number.
    """

    folder: str
    name: str
    source: str
    options: dict[str, Any] = field(default_factory=dict)
    upper_bound_from: str | None = None

    @cached_property
    def key(self) -> str:
        return folder_name(self.name)

    @property
    def files(self) -> list[str]:
        """The user's own files."""
        companions = [self.options[key] for key in files_among(self.options)]
        return companions if self.source in bundled.NAMES else [self.source, *companions]

    @property
    def bundled_files(self) -> list[Path]:
        if self.source not in bundled.NAMES:
            return []
        return bundled.files(self.source, self.options.get("variant", "fsmf"))

    @property
    def solution_file(self) -> str | None:
        return None if self.upper_bound_from == SOLVE else self.upper_bound_from

    @property
    def arguments(self) -> list[str]:
        """The options and the source, as the command line spells them."""
        return [*arguments({"name": self.name} | self.options), "--", self.source]

    def read(self) -> Instance:
        return read_instance(self.source, **self.options)

    @cached_property
    def shape(self) -> Shape | None:
        """None for a file that cannot be read. Its jobs then fail alone, and say why."""
        try:
            instance = self.read()
        except InputError:
            return None
        features, types = preprocess(instance).features, len(instance.vehicle_types)
        return Shape(instance.customer_count, types, features, instance.upper_bound)

    def refusal(self, stage: str, formulation: Formulation) -> str | None:
        """Why there is no such LP; None if there is."""
        if formulation.refuses(stage):
            return without_y(formulation.title)
        shape = self.shape if self.folder == "own" else None
        return formulation.refusal(shape.features if shape else ())


def folder_name(name: str) -> str:
    """A checksum keeps apart the names that would clash."""
    safe = re.sub(r"[^a-z0-9_-]+", "_", name.lower())[:60]
    return safe if safe == name else f"{safe}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def instances_of(entry: str | dict[str, Any], *, own: bool) -> list[InstanceEntry]:
    """The instance that an entry names, or all those of its pattern or folder."""
    stated = {"file": entry} if isinstance(entry, str) else entry
    options = {key: value for key, value in stated.items() if value is not None}
    source, name = options.pop("file"), options.pop("name", None)
    if saved.is_saved(source):
        days = _matches(source, []) or [source]
        stem = (f"{name} {Path(day).stem}" if name and days[1:] else name for day in days)
        return [
            each
            for day, own_name in zip(days, stem, strict=True)
            for each in instances_of(_with_saved(day, options, own_name), own=own)
        ]
    origin = options.pop("upper_bound") if isinstance(options.get("upper_bound"), str) else None
    names = {source: name or Path(source).stem}
    if files := _matches(source, [options[key] for key in files_among(options)]):
        if len(files) > 1 and ("upper_bound" in options or origin not in (None, SOLVE)):
            cause = (
                f"one upper_bound for the {len(files)} files of {source}; "
                "put a .sol file beside each, or say `solve`"
            )
            raise config_error("own.instances", cause)
        are_distinct = len({Path(file).stem for file in files}) == len(files)
        names = {file: Path(file).stem if are_distinct else file for file in files}
        names = {file: f"{name} {each}" if name else each for file, each in names.items()}
    return [
        InstanceEntry(
            "own" if own else "bounds",
            each,
            file,
            options,
            origin or (None if "upper_bound" in options else _solution_beside(file)),
        )
        for file, each in names.items()
    ]


def _with_saved(file: str, options: dict[str, Any], name: str | None) -> dict[str, Any]:
    """What a file from `hvrp info --save` holds, as if it stood in the configuration."""
    entry = {"name": Path(file).stem} | saved.load(Path(file))
    return merged(entry, options | ({"name": name} if name else {}))


def _matches(source: str, companions: list[str]) -> list[str]:
    """Nothing for the name of one instance, even if it looks like a pattern."""
    path = Path(source)
    if source in bundled.NAMES or path.is_file() or not (path.is_dir() or glob.has_magic(source)):
        return []
    # Path.glob takes no absolute pattern.
    found = path.iterdir() if path.is_dir() else map(Path, glob.glob(source, recursive=True))  # noqa: PTH207
    taken = {Path(each).resolve() for each in companions}
    files = [
        str(each)
        for each in found
        if each.is_file() and each.resolve() not in taken
        if saved.is_saved(source) or not NO_INSTANCE.fullmatch(each.name)
    ]
    if not files:
        raise config_error("own.instances", f"no instance file matches {source}")
    return sorted(files, key=lambda file: re.sub(r"[0-9]+", lambda run: run[0].zfill(12), file))


def _solution_beside(file: str) -> str | None:
    if file in bundled.NAMES or not Path(file).is_file():
        return None
    beside = Path(file).with_suffix(".sol")
    return str(beside) if beside.is_file() else None

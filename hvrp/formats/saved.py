"""A YAML file that names an instance's files, and holds the answers on how to read them."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hvrp.formats.options import files_among
from hvrp.formats.yaml_files import config_schema, first_fault, load_yaml
from hvrp.problem import bundled
from hvrp.runtime.errors import InputError, file_error
from hvrp.runtime.files import write_text

FORMAT_VERSION = 1


def is_saved(source: object) -> bool:
    return isinstance(source, str | Path) and Path(source).suffix.lower() in (".yaml", ".yml")


def save(path: Path, entry: Mapping[str, Any]) -> None:
    """`entry` has the keys of an instance in a configuration."""
    import yaml

    if not is_saved(path):
        raise InputError(f"{path}: the name must end in .yaml")
    folder = path.resolve().parent
    moved = {
        key: Path(os.path.relpath(Path(entry[key]).resolve(), folder)).as_posix()
        for key in _paths(entry)
    }
    content = {"format_version": FORMAT_VERSION, **entry, **moved}
    write_text(path, yaml.safe_dump(content, sort_keys=False, allow_unicode=True))


def load(path: Path) -> dict[str, Any]:
    """The entry, with its paths as seen from the working folder."""
    entry = load_yaml(path)
    if not isinstance(entry, dict) or "format_version" not in entry:
        raise file_error(path, 1, "no format_version; `hvrp info --save` writes such a file")
    if (version := entry.pop("format_version")) != FORMAT_VERSION:
        cause = f"format version {version!r} is not {FORMAT_VERSION}; a newer hvrp may read it"
        raise file_error(path, _line_of(path, "format_version"), cause)
    own = config_schema()["properties"]["own"]
    if fault := first_fault(entry, own["properties"]["instances"]["items"]):
        keys, cause = fault
        key = keys[0] if keys else next((k for k in entry if repr(k) in cause), "")
        raise file_error(path, _line_of(path, key), f"{key}: {cause}" if keys else cause)
    if is_saved(entry["file"]):
        raise file_error(path, _line_of(path, "file"), "one saved file cannot name another")
    return entry | {key: str(path.parent / entry[key]) for key in _paths(entry)}


def _paths(entry: Mapping[str, Any]) -> list[str]:
    """The keys whose values are paths."""
    keys = [] if entry["file"] in bundled.NAMES else ["file"]
    keys += files_among(entry)
    if str(entry.get("upper_bound")).endswith(".sol"):
        keys.append("upper_bound")
    return keys


def _line_of(path: Path, key: object) -> int:
    lines = path.read_text("utf-8", "replace").splitlines()
    return next((n for n, line in enumerate(lines, start=1) if line.startswith(f"{key}:")), 1)

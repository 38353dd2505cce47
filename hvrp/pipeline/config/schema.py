"""A configuration, completed with the shipped values and checked against its schema."""

import json
import math
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from hvrp.formats.yaml_files import config_schema, first_fault, load_yaml
from hvrp.problem.bundled import ROOT
from hvrp.runtime.errors import InputError

# Keys whose values stay text, even where they look like numbers.
TEXT = (
    "file",
    "fleet",
    "distances",
    "name",
    "depot",
    "columns",
    "ignore_columns",
    "sheets",
    "units",
    "cells",
    "skip_rows",
    "keep_rows",
    "families",
    "after",
    "cited",
    "command",
)


def completed(given: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """`overrides` is the part of `given` that came from `--config` and `--configfile`."""
    schema = config_schema()
    # In a checkout the shipped file is the user's to edit, so it may lack keys too.
    shipped = _with_defaults(load_yaml(ROOT / "config.yaml"), schema)
    config: dict[str, Any] = _merged(shipped, _plain(given))
    if fault := first_fault(config, schema):
        raise config_error(".".join(fault[0]), fault[1])
    for layer in (overrides, given):
        listed = (layer.get("own") or {}).get("stages") or {}
        keys = (key for stage in listed for key in config["own"]["stages"][stage])
        if set(listed) & set(config["stages"]) or any(isinstance(key, str) for key in keys):
            # A study of one's own stage or formulation is not to be swamped by the paper's seven.
            config["own"]["stages"] = {name: config["own"]["stages"][name] for name in listed}
            break
    return config


def config_error(place: str, cause: object) -> InputError:
    return InputError(f"config: {place}: {cause}" if place else f"config: {cause}")


def _with_defaults(value: Any, schema: dict[str, Any]) -> Any:
    if value is None:
        value = deepcopy(schema.get("default", {} if "properties" in schema else None))
    if not isinstance(value, dict):
        return value
    known = schema.get("properties", {})
    return value | {key: _with_defaults(value.get(key), each) for key, each in known.items()}


def _plain(value: Any) -> Any:
    """Snakemake's `--config key=value` hands over words where a file would hold values."""
    if isinstance(value, Mapping):
        return {str(key): item if key in TEXT else _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, str) and not value.startswith(("NaN", "Infinity", "-Infinity")):
        try:
            parsed = json.loads(value)
        except ValueError:
            return value
        return parsed if parsed is None or isinstance(parsed, int | float) else value
    return value


def _merged(default: Any, given: Any) -> Any:
    if isinstance(default, dict) and isinstance(given, dict):
        return default | {key: _merged(default.get(key), value) for key, value in given.items()}
    return default if given is None and isinstance(default, dict | list) else given

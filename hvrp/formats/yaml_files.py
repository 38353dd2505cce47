"""Reads YAML files, and checks them against the schema of a configuration."""

from functools import cache
from pathlib import Path
from typing import Any

from hvrp.problem.bundled import ROOT
from hvrp.runtime.errors import file_error


@cache
def config_schema() -> Any:
    """Callers share the result, so they must not change it."""
    return load_yaml(ROOT / "workflow" / "schemas" / "config.schema.yaml")


def load_yaml(path: Path) -> Any:
    import yaml

    try:
        return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except OSError as error:
        raise file_error(path, None, f"cannot read: {error.strerror}") from error
    except yaml.YAMLError as error:
        place, cause = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        raise file_error(path, place and place.line + 1, f"not YAML: {cause}") from error


def first_fault(content: object, schema: dict[str, Any]) -> tuple[list[str], str] | None:
    """The keys that lead to a value which breaks the schema, and what is wrong with it."""
    from jsonschema import Draft202012Validator

    for error in Draft202012Validator(schema).iter_errors(content):
        cause = error.message
        if error.validator == "additionalProperties":
            known = error.schema["properties"]
            unknown = next(key for key in error.instance if key not in known)
            cause = f"unknown key {unknown!r}; choose from {', '.join(known)}"
        if error.validator in ("pattern", "anyOf") and "description" in error.schema:
            cause = f"{error.instance!r} is not {error.schema['description']}"
        return list(map(str, error.absolute_path)), cause
    return None

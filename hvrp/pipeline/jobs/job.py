"""What all jobs share: a result says what it was computed from, and counts while that holds.

Snakemake judges by dates, and by notes in `.snakemake/`. Copying a folder can spoil both, so we
compare contents.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hvrp.problem.results import FORMAT_VERSION
from hvrp.runtime.files import checksum, write_text


@dataclass(frozen=True, kw_only=True)
class Job:
    """One process, `python -m MODULE ARGUMENTS`, with the JSON file `result` as its record.

    `code` is a checksum of the code and data of ours that it uses. `inputs` are the files of
    other jobs that it reads, and `files` are the user's.
    """

    result: str
    module: str = "hvrp"
    arguments: Sequence[str]
    code: str
    inputs: Sequence[str] = ()
    files: Sequence[str] = ()
    workers: int | None = None  # The cores that it must have to itself, if it is timed.
    memory_mb: int = 2000
    minutes: int = 60

    def origin(self) -> dict[str, Any]:
        """Return the code, arguments and files that a result would be computed from now."""
        files = {path: checksum(path) for path in (*self.inputs, *self.files)}
        return {"code": self.code, "arguments": list(self.arguments), "files": files}

    def is_current(self) -> bool:
        """Whether the stored result was computed from what is here now."""
        try:
            stored, origin = self._stored()["computed_from"], self.origin()
            # A job adds the files that the user's code turned out to read.
            origin["files"] |= {path: checksum(path) for path in stored["files"]}
        except (OSError, ValueError, LookupError, TypeError):
            return False
        return bool(stored == origin)

    def record(self, origin: dict[str, Any]) -> None:
        """Write into the result what it was computed from. Call it only after a success."""
        exists = Path(self.result).exists()
        stored: Any = self._stored() if exists else {"format_version": FORMAT_VERSION}
        read = (stored.get("computed_from") or {}).get("files", {})
        # A file that changed under the job has no one content, so the result is not current.
        files = {
            path: each if each == checksum(path) else "changed"
            for path, each in (read | origin["files"]).items()
        }
        stored["computed_from"] = origin | {"files": files}
        write_text(Path(self.result), json.dumps(stored, indent=2) + "\n")

    def _stored(self) -> Any:
        return json.loads(Path(self.result).read_bytes())

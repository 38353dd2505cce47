"""What the user says about the tables."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple


class TableOptions(NamedTuple):
    """The arguments of `read_instance`. `is_scaled`: the user has set the distances' scale."""

    fleet: str | Path | None
    distances: str | Path | None
    columns: Mapping[str, str]
    ignore_columns: tuple[str, ...]
    depot: str | None
    sheets: Mapping[str, str]
    decimal: str | None
    is_scaled: bool

    @property
    def flags(self) -> list[str]:
        """Those in use that only a table can take."""
        names = ("--fleet", "--distances", "--column", "--ignore-column", "--depot", "--sheet")
        return [name for name, value in zip(names, self, strict=False) if value]

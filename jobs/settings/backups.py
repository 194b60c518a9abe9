"""The `[backups]` table."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import ValidateAs

from forecasts.core.bounds import Bounds
from forecasts.core.keys import TomlTable, key

Location = Annotated[Path, ValidateAs(str, Path)]
Number = Annotated[int, Bounds("a whole number, zero or more")]


@dataclass(frozen=True)
class Backups(TomlTable):
    """The defaults are judgements."""

    folder: Location | None = key(None, "Best on another disk.", unset="`backups`, beside the database")
    keep: Number = key(7, "How many of the latest scheduled backups to keep. With 0, none is made.")
    keep_weeks: Number = key(12, "Also keep the last backup of each of this many weeks.")

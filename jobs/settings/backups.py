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
    """Where the scheduled backups go, and how many are kept. The defaults are judgements."""

    folder: Location | None = key(
        None, "The folder for backups. It is safest on another disk.", unset="`backups`, beside the database"
    )
    keep: Number = key(7, "How many of the latest scheduled backups to keep. 0 turns scheduled backups off.")
    keep_weeks: Number = key(12, "The last backup of each week is also kept, for this many weeks.")

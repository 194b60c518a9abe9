"""A table whose cells are ready to show."""

from collections.abc import Sequence
from typing import Any, NamedTuple


class DisplayTable(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]

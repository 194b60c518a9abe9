"""Cells ready to print."""

from collections.abc import Sequence
from typing import Any, NamedTuple


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]

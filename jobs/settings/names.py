"""The ids of stocks and sites: what they may be, and the errors for one that does not exist."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from forecasts.core.keys import BadKey
from forecasts.core.messages import InputError, Message

# Folders that the inbox makes beside a stock's site folders.
IMPORTED, REFUSED = "imported", "refused"


class UnknownName(InputError):
    """A stock, site or size class that does not exist. The message lists those that do."""


class UnknownStock(UnknownName):
    pass


def no_such_stock(stock_id: str, known: list[str]) -> UnknownStock:
    return UnknownStock(
        Message("There is no stock '{stock}'. The stocks are: {known}.", stock=stock_id, known=", ".join(known) or "-")
    )


def with_ids(tables: Mapping[str, Any]) -> dict[str, Any]:
    """Give each stock or site its id, which also names its folder in the inbox."""
    for name in tables:
        if not re.fullmatch(r"\w([\w .'-]*\w)?", name) or name in (IMPORTED, REFUSED):
            remedy = f"Use letters, digits, spaces and hyphens, and not '{IMPORTED}' or '{REFUSED}'."
            raise BadKey(name, f"cannot be a folder's name. {remedy}")
    return {name: replace(table, id=name, name=table.name or name) for name, table in tables.items()}

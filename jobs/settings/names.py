"""The rules for the ids of stocks and sites, and the errors for an id that does not exist."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from forecasts.core.keys import BadKey
from forecasts.core.messages import InputError, Message

# Folders that the inbox makes beside a stock's site folders.
IMPORTED, REFUSED = "imported", "refused"


class UnknownName(InputError):
    """A stock, site or size class does not exist. The message lists the valid names."""


class UnknownStock(UnknownName):
    pass


def no_such_stock(stock_id: str, known: list[str]) -> UnknownStock:
    if not known:
        return UnknownStock(Message("There is no stock '{stock}'. No stocks have been set up yet.", stock=stock_id))
    return UnknownStock(
        Message("There is no stock '{stock}'. The stocks are: {known}.", stock=stock_id, known=", ".join(known))
    )


def with_ids(tables: Mapping[str, Any]) -> dict[str, Any]:
    """Give each stock or site its id, which also names its folder in the inbox."""
    for name in tables:
        if not re.fullmatch(r"\w([\w .'-]*\w)?", name) or name in (IMPORTED, REFUSED):
            remedy = (
                f"Use only letters, digits, spaces and hyphens. The names '{IMPORTED}' and '{REFUSED}' are reserved."
            )
            raise BadKey(name, f"is not a valid id, because an id is also the name of a folder in the inbox. {remedy}")
    return {name: replace(table, id=name, name=table.name or name) for name, table in tables.items()}

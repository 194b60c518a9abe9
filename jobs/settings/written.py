"""The settings as plain tables, before any default is filled in, and the differences between two versions."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

Written = dict[str, Any]
Place = tuple[str | int, ...]  # the steps to a value, such as ("stocks", "river", "people", 0, "email")

# Addresses and paths, which may hold passwords. They are set in the file alone, and are never shown or stored.
OPERATORS_KEYS = ("database", "inbox", "url", "heartbeat", "mail", "notify", "backups")
HIDDEN = "\N{BLACK LARGE SQUARE}"  # marks the digest that stands for such a value


@dataclass(frozen=True)
class Difference:
    """One value that differs. `old` or `new` is None where it is not set."""

    place: Place
    old: Any
    new: Any

    @property
    def stock(self) -> str | None:
        return str(self.place[1]) if len(self.place) > 1 and self.place[0] == "stocks" else None

    @property
    def is_hidden(self) -> bool:
        return HIDDEN in json.dumps([self.place, self.old, self.new], ensure_ascii=False)


def value_at(written: Any, place: Place) -> Any:
    """Return the value at a place, or None if it is not set. A single value counts as a list of one."""
    for step in place:
        if isinstance(step, int):
            written = dict(enumerate(as_list(written))).get(step)
        else:
            written = written.get(step) if isinstance(written, dict) else None
    return written


def as_list(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()[:12]


def looks_like_an_address(text: str) -> bool:
    return "://" in text or "${" in text or HIDDEN in text


def without_secrets(value: Any, place: Place = ()) -> Any:
    """Return a copy with a digest in place of each of the `OPERATORS_KEYS`, and of any other address."""
    match place:
        case (key,) | ("stocks", _, key) | ("stocks", _, "sites", _, key) if key in OPERATORS_KEYS:
            return HIDDEN + digest(value)
    if isinstance(value, dict):
        return {without_secrets(name): without_secrets(entry, (*place, name)) for name, entry in value.items()}
    if isinstance(value, list):
        return [without_secrets(entry, (*place, number)) for number, entry in enumerate(value)]
    return HIDDEN + digest(value) if isinstance(value, str) and looks_like_an_address(value) else value


def order_differs(old: Written, new: Written, place: Place) -> bool:
    """Whether the fisheries' order of priority changed, other than by adding one at the end.

    The order of other keys does not matter.
    """
    return place[2:] == ("fisheries",) and list(new) != [id_ for id_ in old | new if id_ in new]


def differences(old: Any, new: Any, place: Place = ()) -> Iterator[Difference]:
    """Yield the values that differ. Tables are compared key by key, and lists as a whole."""
    if isinstance(old, dict | None) and isinstance(new, dict | None) and (old or new):
        old, new = old or {}, new or {}
        if order_differs(old, new, place):
            yield Difference(place, list(old), list(new))
        for name in old | new:
            yield from differences(old.get(name), new.get(name), (*place, name))
    elif old != new:
        yield Difference(place, old, new)

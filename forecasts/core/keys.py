"""How the keys of `runcast.toml` and `river.toml` are declared.

A table is a frozen dataclass that derives from `TomlTable`, and each key is one field:

    release_mortality: Share = key(0.03, "The share of released fish that die.")

pydantic checks a file against these classes (`jobs.settings.toml`), and the manual's tables are written from them.
"""

from collections.abc import Collection
from dataclasses import MISSING, Field, field, fields
from difflib import get_close_matches
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, model_validator

T = TypeVar("T")

REQUIRED = MISSING
Many = Annotated[tuple[T, ...], BeforeValidator(lambda value: value if isinstance(value, list) else [value])]
"""A list, for which a lone value may stand."""


def key(default: Any, description: str, *, name: str | None = None, unset: str = "", secret: bool = False) -> Any:
    """Declare a field as a settings key.

    `name` is the key's name in the file, if that differs. `unset` describes an empty default, for the manual.
    """
    about = {"description": description, "alias": name, "unset": unset}
    if isinstance(default, dict):
        return field(default_factory=default.copy, metadata=about)
    return field(default=default, metadata=about, repr=not secret)


class BadKey(ValueError):
    """Raised by a table's own check to blame one of its keys. `complaint` completes a sentence after the key's name."""

    def __init__(self, name: str, complaint: str) -> None:
        self.name, self.complaint = name, complaint


class MustBe(ValueError):
    """Raised by a value's check, with the words that end "... must be"."""


def refuse_unknown_keys(table: Any, known: Collection[str]) -> Any:
    for name in table if isinstance(table, dict) else ():
        if name not in known:
            near = get_close_matches(name, known, n=1)
            hint = f"Did you mean '{near[0]}'?" if near else f"The keys here are: {', '.join(sorted(known))}."
            raise BadKey(name, f"is not a setting. {hint}")
    return table


def only_keys(*known: str) -> BeforeValidator:
    """A validator that refuses unknown keys in a table that is read as a mapping."""
    return BeforeValidator(lambda table: refuse_unknown_keys(table, known))


def keys_of(table: Any) -> dict[str, Field[Any]]:
    """The fields that were declared with `key`, by their names in the file."""
    return {declared.metadata["alias"] or declared.name: declared for declared in fields(table) if declared.metadata}


class TomlTable:
    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, written: Any) -> Any:
        return refuse_unknown_keys(written, keys_of(cls))


def inherit(table: Any, children: str, keys: Collection[str]) -> Any:
    """Copy some of a table's keys into each table under `children`. A child's own value takes precedence."""
    if not (isinstance(table, dict) and isinstance(table.get(children), dict)):
        return table  # pydantic will say what is wrong with it
    shared = {name: value for name, value in table.items() if name in keys}
    return table | {children: {name: _overlaid(shared, child) for name, child in table[children].items()}}


def _overlaid(base: Any, changes: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {name: _overlaid(base.get(name), change) for name, change in changes.items()}

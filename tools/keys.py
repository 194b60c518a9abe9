"""Describe the keys of runcast.toml and river.toml from their declarations, for `tools.reference`."""

import json
from collections.abc import Collection, Iterator
from dataclasses import Field
from pathlib import Path
from typing import Any, Literal, get_args, get_origin
from zoneinfo import ZoneInfo

from forecasts.assessment.base.settings import BySize, Interval, RiverSettings
from forecasts.core.keys import REQUIRED, TomlTable, keys_of
from jobs.settings import Settings
from jobs.settings.schedule import Cron

SHOWN_DEFAULTS = (str, int, float, tuple, Path, ZoneInfo, BySize, Cron)


def _parts(kind: Any) -> Iterator[Any]:
    """A type, and every type that it is made of."""
    yield kind
    for part in get_args(kind):
        yield from _parts(part)


def _inner_tables(key: Field[Any]) -> list[type]:
    return [part for part in _parts(key.type) if isinstance(part, type) and issubclass(part, TomlTable)]


def tables(table: type) -> Iterator[type]:
    """A table's class, and those of all the tables within it."""
    yield table
    for key in keys_of(table).values():
        for inner in _inner_tables(key):
            yield from tables(inner)


TABLES = {base.__name__: base for root in (Settings, RiverSettings) for table in tables(root) for base in table.__mro__}


def _as_toml(value: Any) -> str:
    match value:
        case BySize(small, large):
            return _as_toml(small) if small == large else f"{{ small = {_as_toml(small)}, large = {_as_toml(large)} }}"
        case Interval(low, high):
            return _as_toml([low, high])
        case Cron(expression):
            return _as_toml(expression)
    return json.dumps(value, default=str)


def _sentences(key: Field[Any]) -> Iterator[str]:
    yield key.metadata["description"]
    choices = [f"`{word}`" for part in _parts(key.type) if get_origin(part) is Literal for word in get_args(part)]
    if len(choices) > 1:
        yield f"Choices: {', '.join(choices)}."
    if key.metadata["unset"]:
        yield f"Default: {key.metadata['unset']}."
    elif key.default is REQUIRED and key.default_factory is REQUIRED:
        yield "Required."
    elif isinstance(key.default, SHOWN_DEFAULTS) and key.default not in ("", ()):
        yield f"Default: `{_as_toml(key.default)}`."


def describe(table: type, leave_out: Collection[str] = (), prefix: str = "") -> Iterator[str]:
    """A line for each key, and for those of the tables within, unless the key links to a section of their own."""
    for name, key in keys_of(table).items():
        if name not in leave_out:
            yield f"`{prefix}{name}`: {' '.join(_sentences(key))}"
            for inner in _inner_tables(key) if "](#" not in key.metadata["description"] else ():
                yield from describe(inner, leave_out, f"{prefix}{name}.")

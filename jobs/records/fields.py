"""How a record's fields are declared, and how a record becomes JSON.

A record is a frozen dataclass. A field with no default is in every answer. Stored answers are never rewritten, so a
field that a later release adds must be declared with `added`.
"""

from collections.abc import Mapping
from dataclasses import MISSING, Field, field, fields, is_dataclass
from datetime import date
from functools import cache
from typing import Any, Literal, TypeVar

R = TypeVar("R")
Number = TypeVar("Number", float, float | None)

LEAST_CHANCE = 0.001  # a judgement: no forecast's tails are known well enough to claim more certainty than this


def described(text: str, *, name: str | None = None) -> Any:
    """A field that every answer has. `name` is its key in the JSON, if that differs."""
    return _field(MISSING, text, name, "always")


def added(text: str, *, name: str | None = None, default: Any = None) -> Any:
    """A field that an answer stored by an earlier release may lack."""
    return _field(default, text, name, "always")


def optional(text: str) -> Any:
    """A field that is left out of the JSON where it is None."""
    return _field(None, text, None, "if set")


def _field(default: Any, text: str, name: str | None, written: Literal["always", "if set"]) -> Any:
    return field(default=default, metadata={"description": text, "alias": name, "written": written})


def json_name(declared: Field[Any]) -> str:
    return declared.metadata.get("alias") or declared.name


def as_json(value: Any) -> Any:
    """A record as dicts and lists. Its sentences stay messages, so that they can still be translated."""
    if value is None or isinstance(value, str | int | float):
        return value
    if is_dataclass(value):
        members = ((key, getattr(value, name), always) for name, key, always in _layout(value.__class__))
        return {key: as_json(member) for key, member, always in members if always or member is not None}
    if isinstance(value, Mapping):
        return {key: as_json(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(member) for member in value]
    return value.isoformat() if isinstance(value, date) else value


@cache
def _layout(kind: Any) -> list[tuple[str, str, bool]]:
    return [(member.name, json_name(member), member.metadata.get("written") != "if set") for member in fields(kind)]


def from_stored(kind: type[R], document: Mapping[str, Any]) -> R:
    """The record of an answer that was stored as JSON, by this release or an earlier one."""
    return _adapter(kind).validate_python(document)  # type: ignore[arg-type]


@cache
def _adapter(kind: Any) -> Any:
    from pydantic import TypeAdapter  # imported late, so that a forecast from one file is quick to start

    return TypeAdapter(kind)


def stated_chance(chance: Number, settled: bool = False) -> Number:
    """A chance as it is published. It is 0 or 1 only for an outcome that is `settled`."""
    if chance is None or (settled and chance in (0, 1)):
        return chance
    return round(min(max(chance, LEAST_CHANCE), 1 - LEAST_CHANCE), 4)


def figure(value: Number) -> Number:
    """Whole fish as integers, and anything else to two decimals."""
    if value is None:
        return value
    rounded = round(float(value), 2)
    return int(rounded) if rounded.is_integer() else rounded

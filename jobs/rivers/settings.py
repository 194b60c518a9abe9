"""Reading `river.toml`. The fields of `RiverSettings` and their types say what is allowed."""

import tomllib
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from difflib import get_close_matches
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from forecasts.assessment.base.settings import SIZES, Abundance, Bounds, BySize, Interval, RiverSettings
from forecasts.core.messages import InputError, Message

PLAIN = {str: "text in quotes", bool: "true or false"}
ANY_NUMBER = Bounds("a number", low=float("-inf"), open_low=True)


def read_settings(path: Path) -> RiverSettings:
    try:
        return _convert(tomllib.loads(_decode(path.read_bytes())), RiverSettings, "")
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            Message("{file} is not valid TOML: {cause}. Mend that line.", file=str(path), cause=str(error))
        ) from error
    except InputError as error:
        raise InputError(Message("{file}: {problem}", file=str(path), problem=error.message)) from error


def _decode(data: bytes) -> str:
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _convert(value: Any, kind: Any, key: str) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return _convert(value, next((part for part in parts if _written_as(value, part)), parts[0]), key)
    if origin is Annotated or kind in (int, float):
        return _number(value, *(parts or (kind, ANY_NUMBER)), key=key)
    if origin is Literal:
        _expect(value in parts, key, "one of " + ", ".join(map(str, parts)), value)
        return value
    if origin is BySize:
        pair = value if isinstance(value, dict) else dict.fromkeys(SIZES, value)
        _check_keys(pair, list(SIZES), list(SIZES), key)
        return BySize(*(_convert(pair[size], parts[0], f"{key}.{size}" if pair is value else key) for size in SIZES))
    if origin is Interval:
        low, high = _sequence(value if isinstance(value, list) else [value, value], parts * 2, key)
        _expect(low <= high, key, "[low, high]", value)
        return Interval(low, high)
    if origin is tuple:
        return _sequence(value, parts, key)
    if origin is Mapping:
        _expect(isinstance(value, dict), key, "a table of keys and values", value)
        _check_keys(value, list(get_args(parts[0]) if get_origin(parts[0]) is Literal else value), [], key)
        return {_key(name, parts[0], key): _convert(each, parts[1], f"{key}.{name}") for name, each in value.items()}
    if is_dataclass(kind):
        return _section(_with_whole_variants(value) if kind is Abundance else value, kind, key)
    _expect(isinstance(value, kind), key, PLAIN[kind], value)
    return value


def _written_as(value: Any, kind: Any) -> bool:
    """Whether a table or a word is what this member of a union takes. Any other value is the first member's."""
    if isinstance(value, dict):
        return is_dataclass(kind) or get_origin(kind) is Mapping
    return isinstance(value, str) and get_origin(kind) is Literal


def _key(name: str, kind: Any, key: str) -> Any:
    """TOML's keys are text, even where they are years."""
    if get_origin(kind) is not Annotated:
        return name
    return _convert(int(name) if name.isdecimal() else name, kind, f"Each key of {key}")


def _with_whole_variants(section: Any) -> Any:
    if not (isinstance(section, dict) and isinstance(variants := section.get("variants"), dict)):
        return section
    shared = {name: each for name, each in section.items() if name not in ("variants", "description")}
    return section | {"variants": {name: _overlaid(shared, changes) for name, changes in variants.items()}}


def _overlaid(base: Any, changes: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {name: _overlaid(base.get(name), each) for name, each in changes.items()}


def _number(value: Any, kind: type, bounds: Bounds, *, key: str) -> float:
    _expect(type(value) in (int, kind) and value in bounds, key, bounds.words, value)
    return kind(value)


def _sequence(value: Any, parts: tuple[Any, ...], key: str) -> tuple[Any, ...]:
    _expect(isinstance(value, list), key, "a list in square brackets", value)
    kinds = parts[:1] * len(value) if parts[-1] is ... else parts
    _expect(len(value) == len(kinds), key, f"a list of {len(kinds)} values", value)
    return tuple(_convert(each, kind, key) for each, kind in zip(value, kinds, strict=True))


def _section(value: Any, kind: Any, key: str) -> Any:
    _expect(isinstance(value, dict), key, "a table of keys and values", value)
    known = {each.name: each for each in fields(kind)}
    required = [name for name, each in known.items() if each.default is MISSING and each.default_factory is MISSING]
    _check_keys(value, list(known), required, key)
    return kind(**{name: _convert(each, known[name].type, f"{key}.{name}".lstrip(".")) for name, each in value.items()})


def _check_keys(table: dict[str, Any], known: list[str], required: list[str], key: str) -> None:
    for name in table:
        if name not in known:
            raise InputError(
                Message(
                    "{key} is not a setting. Remove it, or use: {choices}.",
                    key=f"{key}.{name}".lstrip("."),
                    choices=", ".join(get_close_matches(name, known, 1) or known),
                )
            )
    for name in required:
        if name not in table:
            raise InputError(Message("{key} is missing. Add it.", key=f"{key}.{name}"))


def _expect(met: bool, key: str, words: str, value: Any) -> None:
    if not met:
        raise InputError(Message("{key} must be {words}, not {value}.", key=key, words=words, value=repr(value)))

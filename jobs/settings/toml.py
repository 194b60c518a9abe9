"""Turn a TOML file into checked settings: decode it, parse it, and validate it with pydantic."""

import re
import tomllib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from forecasts.core.keys import BadKey, MustBe
from forecasts.core.messages import InputError
from jobs.reading.formats.decoding import utf8_with_windows_bytes
from jobs.settings.written import Place

T = TypeVar("T")

# What a value must be, for each type of pydantic error. The fields are filled from the error's context.
WANTED = {
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "int_type": "a whole number",
    "tuple_type": "a list in square brackets",
    "dict_type": "a table",
    "dataclass_type": "a table",
    "literal_error": "{expected}",
    "too_long": "a list of {max_length} values",
}
# Western letters and punctuation, which Windows-1252 text does not form by chance when it is read as UTF-8.
SURELY_UTF8 = re.compile("[\u00a0-\u017f\u2010-\u2026\ufeff]")

_validator: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


class BadSetting(InputError):
    """A key is invalid. `place` says which key, and `complaint` is the message without the file's name."""

    def __init__(self, path: Path, place: Place, complaint: str) -> None:
        super().__init__(f"{path}: {complaint}")
        self.place, self.complaint = place, complaint


def decode(data: bytes) -> str:
    """Decode a file as Notepad may have saved it: UTF-8, UTF-16, Windows-1252, or UTF-8 with lines in Windows-1252."""
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        if SURELY_UTF8.search(data.decode("utf-8", "replace")):
            return utf8_with_windows_bytes(data).removeprefix("\ufeff")
        return data.decode("cp1252", "replace")


def validate(text: str, schema: type[T], path: Path) -> T:
    """Parse the text into `schema`, or raise an `InputError` that names `path` and the first invalid key."""
    try:
        written = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Fix that line. Check that text is in quotes and that no key or "
            "table appears twice."
        ) from None
    try:
        return _validator(schema).validate_python(written)
    except ValidationError as error:  # not chained, as it quotes values that may hold passwords
        errors = error.errors()
    raise BadSetting(path, _place(_key_name(errors[0], written)), _explain(errors, written))


def _explain(errors: list[ErrorDetails], written: dict[str, Any]) -> str:
    """Explain the first error in a sentence.

    A key that accepts several forms fails once for each form. An error inside the form that the author meant is the
    most useful, so it is preferred.
    """
    names = [_key_name(error, written) for error in errors]
    name = next((other for other in names if other.startswith((f"{names[0]}.", f"{names[0]}["))), names[0])
    faults = [error for error, other in zip(errors, names, strict=True) if other == name]
    cause, value = faults[0].get("ctx", {}).get("error"), faults[0]["input"]
    if isinstance(cause, BadKey):
        return f"{name} {cause.complaint}"
    if isinstance(cause, InputError):
        return f"{name}: {cause}"
    if faults[0]["type"] == "missing":
        return f"{name} is missing. Add it."
    if faults[0]["loc"][-1] == "[key]":
        return f"Each key of {name.removesuffix(_step(value))} must be {_wanted(faults[0])}, not '{value}'."
    may_hold_a_password = isinstance(value, dict | list) or "://" in str(value) or "@" in str(value)
    may_hold_a_password |= any(key in faults[0]["loc"] for key in ("url", "mail", "heartbeat"))
    as_written = repr(value) if isinstance(value, str) else str(value).lower()
    instead = "" if may_hold_a_password else f", not {as_written}"
    return f"{name} must be {' or '.join(dict.fromkeys(map(_wanted, faults)))}{instead}."


def _wanted(error: ErrorDetails) -> str:
    context = error.get("ctx", {})
    if isinstance(context.get("error"), MustBe):
        return str(context["error"])
    return WANTED[error["type"]].format(**context) if error["type"] in WANTED else f"valid ({error['msg']})"


def _key_name(error: ErrorDetails, written: Any) -> str:
    """Return the full name of the key in an error, such as `stocks.a.notify[2].url`.

    Steps of pydantic's path that are not in the file are left out.
    """
    name = ""
    for step in error["loc"][: -1 if error["type"] == "missing" else None]:
        inside = dict(enumerate(written)) if isinstance(written, list) else written
        if isinstance(inside, dict) and step in inside:
            name, written = name + _step(step), inside[step]
    if error["type"] == "missing":
        name += _step(error["loc"][-1])
    elif isinstance(cause := error.get("ctx", {}).get("error"), BadKey):
        name += _step(cause.name)
    return name.removeprefix(".")


def _place(key_name: str) -> Place:
    return tuple(int(row) - 1 if row else name for name, row in re.findall(r"([^.[]+)|\[(\d+)]", key_name))


def _step(step: str | int) -> str:
    return f"[{step + 1}]" if isinstance(step, int) else f".{step}"

"""What a user can say about a file where the file does not say it itself."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from forecasts.core.messages import InputError, Message

FIRST_YEAR, LAST_YEAR = 1800, 2999

CHOICES = {
    "kind": ("counts", "annual", "removals", "covariates"),
    "date_order": ("dmy", "mdy", "ymd"),
    "weeks": ("standard", "iso"),
    "span": ("day", "week-ending", "week-starting"),
    "decimal": ("point", "comma"),
    "duplicates": ("refuse", "add"),
    "excel_origin": ("1900", "1904"),
}
OTHER_SPELLINGS = {".": "point", ",": "comma", "day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}
TRUTHS = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


@dataclass(frozen=True)
class ReadOptions:
    """Reading options; None and () mean "not set". docs/files.md explains each."""

    kind: str | None = None
    sheet: str | None = None
    count_column: str | None = None
    date_column: str | None = None
    column: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    size_class: str | None = None
    date_order: str | None = None
    year: int | None = None
    weeks: str | None = None
    span: str | None = None
    excel_origin: int | None = None
    cumulative: bool | None = None
    decimal: str | None = None
    not_counted: tuple[str, ...] = ()
    duplicates: str | None = None
    encoding: str | None = None

    @classmethod
    def from_mapping(cls, mapping: Mapping[str, Any]) -> Self:
        """Options from the settings, a query string or a form. An empty value leaves its option unset."""
        known = [field.name for field in fields(cls)]
        values = {}
        for key in mapping:
            if key not in known:
                raise InputError(
                    Message(
                        "'{key}' is not a reading option. The options are: {known}.", key=key, known=", ".join(known)
                    )
                )
            repeated = key in LISTS and hasattr(mapping, "getlist")
            value = mapping.getlist(key) if repeated else mapping[key]  # type: ignore[attr-defined]
            if value is not None and value != "":
                values[key] = _checked(key, value)
        return cls(**values)

    def merged(self, other: "ReadOptions") -> Self:
        """These options, with those that `other` sets in their place."""
        return replace(self, **{key: value for key, value in vars(other).items() if value not in (None, ())})


NO_OPTIONS = ReadOptions()
LISTS = tuple(field.name for field in fields(ReadOptions) if field.default == ())


def _checked(key: str, value: Any) -> Any:
    if key in LISTS:
        return _list(key, value)
    text = _text(key, value)
    if key in CHOICES:
        choice = OTHER_SPELLINGS.get(text.lower(), text.lower().replace("_", "-"))
        if choice not in CHOICES[key]:
            raise _wrong(key, text, " | ".join(CHOICES[key]))
        return int(choice) if key == "excel_origin" else choice
    if key == "cumulative":
        if text.lower() not in TRUTHS:
            raise _wrong(key, text, "true | false")
        return TRUTHS[text.lower()]
    if key == "year":
        if not re.fullmatch("[0-9]{4}", text) or not FIRST_YEAR <= int(text) <= LAST_YEAR:
            raise _wrong(key, text, Message("a year of four digits"))
        return int(text)
    if key == "encoding":
        try:
            "a".encode(text)
        except (LookupError, ValueError):
            raise _wrong(key, text, Message("an encoding such as utf-8, cp1252 or mac-roman")) from None
    return text


def _list(key: str, value: Any) -> tuple[str, ...]:
    if isinstance(value, Mapping):
        value = [f"{column}={_text(key, wanted)}" for column, wanted in value.items()]
    texts = [_text(key, item) for item in (value if isinstance(value, list | tuple) else [value])]
    for text in filter(None, texts):
        if key != "not_counted" and "=" not in text[1:]:
            raise _wrong(key, text, Message("COLUMN=VALUE"))
    return tuple(filter(None, texts))


def _text(key: str, value: Any) -> str:
    if not isinstance(value, str | int):
        raise _wrong(key, str(value), Message("one word or whole number"))
    return str(value).strip()


def _wrong(key: str, value: str, expected: str) -> InputError:
    return InputError(
        Message(
            "The reading option {key} cannot be '{value}'. It takes {expected}.",
            key=key,
            value=value,
            expected=expected,
        )
    )

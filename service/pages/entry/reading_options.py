"""The reading options of an upload. They are in the address, so what is confirmed is read exactly as it was shown."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from flask import request

from forecasts.core.messages import Message
from jobs.reading.base.column_roles import heading
from jobs.reading.base.doubts import label, remedies_in
from jobs.reading.base.meanings import FISH
from jobs.reading.base.options import NO_OPTIONS, OPTIONS, ReadOption, ReadOptions

FIELDS = sorted(OPTIONS.values(), key=lambda option: (not option.choices, option.is_list))  # menus, lines, then boxes
CHOSEN_BY_NAME = ("count_column", "date_column", "sheet", "where")


def options_in_address() -> ReadOptions:
    given = {key: "\n".join(request.args.getlist(key)) for key in OPTIONS}
    return _as_menus_mean(
        ReadOptions.from_mapping(
            {key: text.splitlines() if OPTIONS[key].is_list else text.strip() for key, text in given.items()}
        )
    )


def _as_menus_mean(options: ReadOptions) -> ReadOptions:
    """A column that is chosen as the count, or as the date, takes the place of any that the reader would choose."""
    chosen = {name: meaning for name, _, meaning in (pair.rpartition("=") for pair in options.column)}
    counts = [name for name, meaning in chosen.items() if meaning in ("count", "cumulative")]
    named = [name for name in (options.count_column or "").split(",") if name and chosen.get(name, "count") in FISH]
    classes = [name for name, meaning in chosen.items() if heading(meaning, NO_OPTIONS).size_class]
    columns = dict.fromkeys([*(counts or named), *classes]) if counts or named else {}
    dates = [name for name, meaning in chosen.items() if meaning == "date"]
    of_a_year = [f"{name}=count" for name in counts if heading(name, NO_OPTIONS).year]  # which a new name would lose
    return replace(
        options,
        count_column=",".join(columns) or None,
        date_column=dates[0] if dates else None if options.date_column in chosen else options.date_column,
        column=tuple(pair for pair in options.column if pair not in of_a_year),
    )


def as_arguments(options: dict[str, Any]) -> dict[str, list[str]]:
    """Options as an address or a form holds them."""

    def text(value: Any) -> str:
        return (
            f"{value:g}" if isinstance(value, float) else str(value).lower() if isinstance(value, bool) else str(value)
        )

    return {key: [*map(text, value if OPTIONS[key].is_list else [value])] for key, value in options.items()}


def options_named(said: Sequence[str]) -> list[ReadOption]:
    """Those that the reader advises."""
    keys = {remedy.name for text in said for remedy in remedies_in(text)}
    return [option for option in FIELDS if option.key in keys]


def buttons(text: str) -> dict[str, str]:
    """For each option that a message advises with a value, the address that applies it and its button's words."""
    remedies = [remedy for remedy in remedies_in(text) if remedy.name in OPTIONS and remedy.value]
    is_one_choice = len({remedy.name for remedy in remedies}) == 1 and len(remedies) > 1
    words: dict[str, str] = {}
    for remedy in remedies:
        value = remedy.value or ""
        if remedy.name == "count_column" and set(value.split(",")) <= {other.value for other in remedies} - {value}:
            words[_address_with(remedy.name, value)] = Message("Each is a site")
        elif is_one_choice and remedy.name in CHOSEN_BY_NAME:
            words[_address_with(remedy.name, value)] = value.partition("=")[2] if remedy.name == "where" else value
        else:
            words[_address_with(remedy.name, value)] = label(remedy)
    return words


def _address_with(key: str, value: str) -> str:
    arguments = {
        name: [text for text in texts if text] or [""] * (name not in OPTIONS) for name, texts in request.args.lists()
    }
    if key in ("column", "where"):  # what was said of this column before gives way
        column = value.rpartition("=")[0] if key == "column" else value.partition("=")[0]
        arguments[key] = [text for text in arguments.get(key, []) if not text.startswith(f"{column}=")]
    arguments[key] = [*(arguments.get(key, []) if OPTIONS[key].is_list else []), value]
    return "?" + urlencode(arguments, doseq=True)

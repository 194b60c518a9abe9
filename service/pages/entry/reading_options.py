"""An upload's reading options. They are kept in the URL, so a file is stored exactly as its preview showed it."""

from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import urlencode

from flask import request

from forecasts.core.messages import Message, remedies_in
from jobs.reading.base.column_roles import heading
from jobs.reading.base.doubts import label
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
    """Make a column that was chosen as the count or the date replace the one that the reader would choose."""
    chosen = {name: meaning for name, _, meaning in (pair.rpartition("=") for pair in options.column)}
    counts = [name for name, meaning in chosen.items() if meaning in ("count", "cumulative")]
    named = [name for name in (options.count_column or "").split(",") if name and chosen.get(name, "count") in FISH]
    classes = [name for name, meaning in chosen.items() if heading(meaning, NO_OPTIONS).size_class]
    columns = dict.fromkeys([*(counts or named), *classes]) if counts or named else {}
    dates = [name for name, meaning in chosen.items() if meaning == "date"]
    of_a_year = [f"{name}=count" for name in counts if heading(name, NO_OPTIONS).year]  # renaming would lose the year
    return replace(
        options,
        count_column=",".join(columns) or None,
        date_column=dates[0] if dates else None if options.date_column in chosen else options.date_column,
        column=tuple(pair for pair in options.column if pair not in of_a_year),
    )


def options_named(messages: Sequence[str]) -> list[ReadOption]:
    """Return the reading options that these warnings or refusals suggest."""
    keys = {remedy.name for text in messages for remedy in remedies_in(text)}
    return [option for option in FIELDS if option.key in keys]


def buttons(text: str) -> dict[str, str]:
    """Return a button for each option value that a message suggests, as its URL and its label."""
    remedies = [remedy for remedy in remedies_in(text) if remedy.name in OPTIONS and remedy.value]
    is_one_choice = len({remedy.name for remedy in remedies}) == 1 and len(remedies) > 1
    words: dict[str, str] = {}
    for remedy in remedies:
        value = remedy.value or ""
        if remedy.name == "count_column" and set(value.split(",")) <= {other.value for other in remedies} - {value}:
            words[_address_with(remedy.name, value)] = Message("Each column is a site")
        elif is_one_choice and remedy.name in CHOSEN_BY_NAME:
            words[_address_with(remedy.name, value)] = value.partition("=")[2] if remedy.name == "where" else value
        else:
            words[_address_with(remedy.name, value)] = label(remedy)
    return words


def _address_with(key: str, value: str) -> str:
    arguments = {
        name: [text for text in texts if text] or [""] * (name not in OPTIONS) for name, texts in request.args.lists()
    }
    if key in ("column", "where"):  # this replaces any earlier choice for the column
        column = value.rpartition("=")[0] if key == "column" else value.partition("=")[0]
        arguments[key] = [text for text in arguments.get(key, []) if not text.startswith(f"{column}=")]
    arguments[key] = [*(arguments.get(key, []) if OPTIONS[key].is_list else []), value]
    return "?" + urlencode(arguments, doseq=True)

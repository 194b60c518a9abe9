"""The reading options of an upload. They are in the address, so what is confirmed is read exactly as it was shown."""

import re
from collections.abc import Sequence
from urllib.parse import urlencode

from flask import request

from forecasts.core.messages import Message
from jobs.reading.base.options import OPTIONS, ReadOption, ReadOptions
from service.pages.display.remedies import advised, label

FIELDS = sorted(OPTIONS.values(), key=lambda option: (not option.choices, option.is_list))  # menus, lines, then boxes
CHOSEN_FROM_A_LIST = (["count_column"], ["date_column"], ["sheet"], ["where"])


def options_in_address() -> ReadOptions:
    given = {key: request.args.get(key, "") for key in OPTIONS}
    return ReadOptions.from_mapping(
        {key: text.splitlines() if OPTIONS[key].is_list else text.strip() for key, text in given.items()}
    )


def options_named(said: Sequence[str]) -> list[ReadOption]:
    """Those that the reader advises."""
    keys = {flag.key for text in said for flag in advised(text)}
    return [option for option in FIELDS if option.key in keys]


def one_tap_remedies(said: Sequence[str]) -> dict[str, str]:
    """For each option that the reader advises with a value, the address that applies it and its button's words."""
    flags = (flag for text in said for flag in advised(text) if flag.value is not None and not flag.is_pattern)
    return {_address_with(flag.key, flag.value or ""): label(flag) for flag in flags if flag.key in OPTIONS}


def _address_with(key: str, value: str) -> str:
    if OPTIONS[key].is_list:
        value = "\n".join([*request.args.get(key, "").splitlines(), value])
    return "?" + urlencode({**request.args.to_dict(), key: value})


def quick_answers(question: str) -> list[tuple[str, str]]:
    """Where the reader asks which column, sheet or rows to read: each that it lists, and the address that reads it."""
    values, named = question.values if isinstance(question, Message) else {}, options_named([question])
    if "known" not in values or [option.key for option in named] not in CHOSEN_FROM_A_LIST:
        return []
    key, answers = named[0].key, []
    for name in (name for name in values["known"].split(", ") if not name.endswith("...")):
        value = f"{values.get('address')}={name}" if key == "where" else re.sub(r"^(#\d+) \(.*", r"\1", name)
        answers.append((name, _address_with(key, value)))
    return answers

"""The reading options of an upload. They are in the address, so what is confirmed is read exactly as it was shown."""

import re
from collections.abc import Sequence
from urllib.parse import urlencode

from flask import request

from forecasts.core.messages import Message
from jobs.reading.base.options import OPTIONS, ReadOption, ReadOptions

FIELDS = sorted(OPTIONS.values(), key=lambda option: (not option.choices, option.is_list))  # menus, lines, then boxes
CHOSEN_FROM_A_LIST = (["count_column"], ["date_column"], ["sheet"], ["where"])


def options_in_address() -> ReadOptions:
    given = {key: request.args.get(key, "") for key in OPTIONS}
    return ReadOptions.from_mapping(
        {key: text.splitlines() if OPTIONS[key].is_list else text.strip() for key, text in given.items()}
    )


def options_named(said: Sequence[str]) -> list[ReadOption]:
    """Those that the reader advises."""
    return [option for option in FIELDS if any(option.flag in text for text in said)]


def quick_answers(question: str) -> list[tuple[str, str]]:
    """Where the reader asks which column, sheet or rows to read: each that it lists, and the address that reads it."""
    values, advised = question.values if isinstance(question, Message) else {}, options_named([question])
    if "known" not in values or [option.key for option in advised] not in CHOSEN_FROM_A_LIST:
        return []
    key, answers = advised[0].key, []
    for name in (name for name in values["known"].split(", ") if not name.endswith("...")):
        if key == "where":
            value = "\n".join([*request.args.get(key, "").splitlines(), f"{values.get('address')}={name}"])
        else:
            value = re.sub(r"^(#\d+) \(.*", r"\1", name)
        answers.append((name, "?" + urlencode({**request.args.to_dict(), key: value})))
    return answers

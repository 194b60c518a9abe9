"""The reading options of an upload. They are in the address, so what is confirmed is read exactly as it was shown."""

from collections.abc import Sequence
from urllib.parse import urlencode

from flask import request

from jobs.reading.base.doubts import label, remedies_in
from jobs.reading.base.options import OPTIONS, ReadOption, ReadOptions

FIELDS = sorted(OPTIONS.values(), key=lambda option: (not option.choices, option.is_list))  # menus, lines, then boxes


def options_in_address() -> ReadOptions:
    given = {key: request.args.get(key, "") for key in OPTIONS}
    return ReadOptions.from_mapping(
        {key: text.splitlines() if OPTIONS[key].is_list else text.strip() for key, text in given.items()}
    )


def options_named(said: Sequence[str]) -> list[ReadOption]:
    """Those that the reader advises."""
    keys = {remedy.name for text in said for remedy in remedies_in(text)}
    return [option for option in FIELDS if option.key in keys]


def one_tap_remedies(said: Sequence[str]) -> dict[str, str]:
    """For each option that the reader advises with a value, the address that applies it and its button's words."""
    remedies = [remedy for text in said for remedy in remedies_in(text) if remedy.name in OPTIONS and remedy.value]
    if {remedy.name for remedy in remedies} in ({"count_column"}, {"where"}):
        return {_address_with(r.name, r.value or ""): (r.value or "").split("=", 1)[-1] for r in remedies}
    return {_address_with(remedy.name, remedy.value or ""): label(remedy) for remedy in remedies}


def _address_with(key: str, value: str) -> str:
    if OPTIONS[key].is_list:
        value = "\n".join([*request.args.get(key, "").splitlines(), value])
    return "?" + urlencode({**request.args.to_dict(), key: value})

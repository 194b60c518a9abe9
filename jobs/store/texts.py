"""Store messages as JSON, so that they can still be translated when they are read back."""

import json
from dataclasses import astuple
from datetime import date
from typing import Any

from forecasts.core.messages import Message, Remedy


def _plain(value: Any) -> Any:
    if isinstance(value, Message):
        plain = {"template": value.template, "values": {name: _plain(item) for name, item in value.values.items()}}
        remedies = [astuple(remedy) for remedy in value.remedies]
        return plain | ({"code": value.code, "gravity": value.gravity, "remedies": remedies} if value.code else {})
    if isinstance(value, date):
        return {"date": f"{value.year:04}-{value.month:02}-{value.day:02}"}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "item"):  # a NumPy number
        return value.item()
    return value if isinstance(value, int | float | None) else str(value)


def _rich(value: Any) -> Any:
    if isinstance(value, list):
        return [_rich(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "date" in value:
        return date.fromisoformat(value["date"])
    message = Message(value["template"], **{name: _rich(item) for name, item in value["values"].items()})
    if "code" not in value:
        return message
    return message.coded(value["code"], value["gravity"], *(Remedy(*remedy) for remedy in value["remedies"]))


def dump(texts: str | list[str] | tuple[str, ...]) -> str:
    return json.dumps(_plain(texts))


def load(stored: str) -> Any:
    return _rich(json.loads(stored))

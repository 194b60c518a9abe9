"""Take typed values out of a TOML table, naming the key in every complaint."""

import math
from collections.abc import Callable, Iterator, Sequence
from difflib import get_close_matches
from typing import Any, TypeVar

from forecasts.core.messages import InputError

T = TypeVar("T")

KINDS = {str: "text in quotes", bool: "true or false", int: "a whole number", list: "a list", dict: "a table"}


class TomlTable:
    """Call `finish` once every key has been asked for: whatever is left is unknown."""

    def __init__(self, values: dict[str, Any], path: str = "") -> None:
        self.values, self.path = values, path
        self.asked: list[str] = []

    def name(self, key: str) -> str:
        return f"{self.path}.{key}" if self.path else key

    def error(self, key: str, complaint: str) -> InputError:
        return InputError(f"{self.name(key)} {complaint}.")

    def get(self, key: str, kind: type, default: Any = None) -> Any:
        self.asked.append(key)
        if key in self.values and type(self.values[key]) is not kind:
            raise self.error(key, f"must be {KINDS[kind]}")
        return self.values.get(key, default)

    def number(self, key: str, default: Any = None, low: float = 0, high: float = math.inf, whole: bool = False) -> Any:
        self.asked.append(key)
        if key not in self.values:
            return default
        value = self.values[key]
        if type(value) not in ((int,) if whole else (int, float)) or not low <= value <= high or math.isinf(value):
            limits = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
            raise self.error(key, f"must be a {'whole ' * whole}number {limits}")
        return value

    def choice(self, key: str, choices: Sequence[str], default: str) -> Any:
        value = self.get(key, str, default)
        if value not in choices:
            raise self.error(key, f"is '{value}', but must be one of: {', '.join(choices)}")
        return value

    def items(self, key: str, kind: type) -> tuple[Any, ...]:
        """A list of one kind. A lone value is a list of one."""
        self.asked.append(key)
        found = self.values.get(key, [])
        found = found if isinstance(found, list) else [found]
        if any(type(item) is not kind for item in found):
            raise self.error(key, f"must be a list, each item {KINDS[kind]}")
        return tuple(found)

    def table(self, key: str) -> "TomlTable":
        return TomlTable(self.get(key, dict, {}), self.name(key))

    def tables(self, key: str) -> Iterator[tuple[str, "TomlTable"]]:
        """The named tables under a key, such as a stock's sites."""
        parent = self.table(key)
        return ((name, parent.table(name)) for name in parent.values)

    def numbers(self, low: float = 0, whole: bool = False) -> dict[str, Any]:
        """Every key not yet asked for, as a number: the way to give a figure for each size class."""
        return {key: self.number(key, low=low, whole=whole) for key in self.values if key not in self.asked}

    def parsed(self, key: str, parse: Callable[[], T]) -> T:
        try:
            return parse()
        except InputError as error:
            raise InputError(f"{self.name(key)}: {error}") from None

    def finish(self) -> None:
        for key in self.values:
            if key not in self.asked:
                near = get_close_matches(key, self.asked, n=1)
                hint = f"Did you mean '{near[0]}'?" if near else f"The keys here are: {', '.join(sorted(self.asked))}."
                raise InputError(f"{self.name(key)} is not a setting. {hint}")

"""The kinds of input: how each shows a value of the settings, and reads what was typed."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta, tzinfo
from typing import Any

from forecasts.core.calendar import parse_month_day
from forecasts.core.messages import InputError, Message
from jobs.settings.people import is_email_address
from jobs.settings.schedule import time_zone_choices
from jobs.settings.written import as_list
from jobs.setup.naming import plain_name
from service.pages.display import formats
from service.pages.display.typed_numbers import WHOLE, decimal_number, whole_number


@dataclass(frozen=True)
class Input:
    """A kind of input. `control` is "text", "email", "number", "menu" or "box". `read` is not called for a blank."""

    control: str
    read: Callable[[str], Any]
    show: Callable[[Any], str] = str
    choices: Mapping[str, str] = field(default_factory=dict)


def menu(choices: Mapping[str, str], show: Callable[[Any], str] = str) -> Input:
    """Make a drop-down menu. The choice "" leaves the key unset."""

    def read(text: str) -> str:
        if text not in choices:
            raise InputError(Message("Choose one from the list."))
        return text

    return Input("menu", read, show, choices)


def box(ticked: Any = True) -> Input:
    return Input("box", lambda _: ticked, lambda value: "on" if value == ticked else "")


def day_of_year(unset: str) -> Input:
    days = (date(2000, 1, 1) + timedelta(number) for number in range(366))
    choices = {"": unset} | {f"{day:%m-%d}": formats.month_day(day) for day in days}
    return menu(choices, lambda text: "{:02}-{:02}".format(*parse_month_day(text)))


def time_zone(unset: str, current: tzinfo | None) -> Input:
    return menu({"": unset} | time_zone_choices(current))


def whole(low: int, high: int) -> Input:
    return Input("number", lambda text: _within(whole_number(text), low, high))


def percent(low: float = 0, high: float = 100) -> Input:
    """Make an input for a share, which is typed and shown as a percentage."""

    def read(text: str) -> float:
        return round(_within(decimal_number(text.removesuffix("%").removeprefix("-")), low, high, text) / 100, 4)

    return Input("number", read, lambda share: f"{100 * share:.10g}")


def _within(number: float | None, low: float, high: float, typed: str = "") -> float:
    if number is None or typed.startswith("-") or not low <= number <= high:
        raise InputError(Message("Enter a number from {low} to {high}.", low=low, high=high))
    return number


def _amount(text: str) -> float | None:
    if text.startswith(("-", "\N{MINUS SIGN}")):
        raise InputError(Message("Enter a number that is zero or more."))
    return whole_number(text) if WHOLE.fullmatch(text) else decimal_number(text)


def _fish(text: str) -> float | None:
    _amount(text)
    return whole_number(text)


def _year(text: str) -> int:
    if not re.fullmatch("[12][0-9]{3}", text):
        raise InputError(Message("Enter a four-digit year."))
    return int(text)


def _email(text: str) -> str:
    if not is_email_address(text):
        raise InputError(Message("Enter one address, such as name@example.org, with no accent or apostrophe."))
    return text


NAME = Input("text", lambda text: plain_name(text) or None)
EMAIL = Input("email", _email)
AMOUNT = Input("number", _amount, lambda number: f"{number:.15g}")
FISH = Input("number", _fish)
YEAR = Input("number", _year)
YEARS = Input(
    "text",
    lambda text: [_year(word) for word in re.findall(r"[^\s,;]+", text)] or None,
    lambda years: ", ".join(map(str, as_list(years))),
)

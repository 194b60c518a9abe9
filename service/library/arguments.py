"""Check the keywords that a program passes. Each accepts the text of its flag, or the equivalent Python value."""

import math
import re
from collections.abc import Iterable
from datetime import date
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from forecasts.core.calendar import MonthDay, Window, parse_month_day
from forecasts.core.evidence import Efficiency
from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import option
from jobs.reading.base.options import FIRST_YEAR, LAST_YEAR


def several(value: Any) -> list[Any]:
    """Return one value, or a collection of values, as a list."""
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def day(name: str, value: Any) -> date:
    """Return a keyword's value as a date. Text must have the year first, because 03/04 is ambiguous."""
    is_iso = isinstance(value, str) and re.match(r"\d{4}-\d\d?-\d", value)
    moment = pd.to_datetime(value, errors="coerce") if is_iso or isinstance(value, date | np.datetime64) else pd.NaT
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise InputError(f"{name} is {value!r}. Give a date from {FIRST_YEAR} to {LAST_YEAR}, such as '2024-07-15'.")
    return moment.date()


def whole_number(name: str, value: Any, least: int = 0) -> int:
    number = _number(value)
    if not (number >= least and number.is_integer()):
        raise InputError(f"{name} is {value!r}. Give a whole number, {least} or more.")
    return int(number)


def target(value: Any) -> float | None:
    if value is not None and not 0 <= _number(value) < math.inf:
        raise InputError(
            Message(
                "The target is {value}. Give {target} as a number of fish, 0 or more.",
                value=repr(value),
                target=option("target"),
            )
        )
    return None if value is None else float(value)


def _number(value: Any) -> float:
    """Return the value as a number, or NaN if it is not a number."""
    try:
        return float(value) if isinstance(value, Real | str) and not isinstance(value, bool) else math.nan
    except (ValueError, OverflowError):
        return math.nan


def month_days(value: Any) -> list[MonthDay]:
    """Parse days of the year from "07-01,07-15" or ["07-01", "07-15"]."""
    return [parse_month_day(text) for item in several(value) for text in str(item).split(",")]


def window(name: str, value: Any) -> Window | None:
    if value is None or isinstance(value, Window):
        return value
    if len(days := month_days(value)) != 2:
        raise InputError(f"The {name} is {value!r}. Give its first and last days as MM-DD,MM-DD, such as 05-20,10-31.")
    return Window(*days)


def efficiency(value: Any) -> tuple[Efficiency, ...] | None:
    """Parse efficiencies: 0.9, "0.9,0.05" with a CV, "2024=0.9,0.05" from a season on, an `Efficiency`, or a list."""
    spans = []
    for given in several(value):
        match = re.fullmatch(r"(?:(\d{4})=)?(\d*\.?\d+)(?:,(\d*\.?\d+))?", str(given).replace(" ", ""))
        if not (match or isinstance(given, Efficiency)):
            raise InputError(
                f"The efficiency is {given!r}. Give it as 0.9, or with a season and a CV as 2024=0.9,0.05."
            )
        spans.append(Efficiency(float(match[2]), float(match[3] or 0), int(match[1] or 0) or None) if match else given)
    if len({span.since for span in spans}) < len(spans):
        raise InputError("Two efficiencies apply to the same seasons. Give the first season of each, as in 2024=0.9.")
    return tuple(spans) or None

"""Numbers and dates for the reader of this request, rounded to what is known."""

import math
from datetime import date, datetime

from flask_babel import format_date, format_decimal

from forecasts.core.messages import Message
from forecasts.core.rounding import percent, round_fish
from jobs.text.summary import Spread
from jobs.text.translation import local_date
from service.pages.display.language import current, local

NOTHING = "\N{EN DASH}"
MILLION = 1_000_000


def number(value: float | None) -> str:
    """Format a figure that is known exactly, such as a count."""
    return NOTHING if value is None or math.isnan(value) else format_decimal(value, "#,##0.##")


def amount(value: float | None) -> str:
    """Format a number of whole fish, or of millions to three figures."""
    if value is None or math.isnan(value):
        return NOTHING
    if abs(value) < MILLION:
        return number(round(value))
    millions = number(round_fish(value) / MILLION)
    return local(Message("{n} million", n=millions))


def quantity(value: float, unit: str) -> str:
    """Format an amount with its unit, such as "1,363 spawners". French joins millions to their noun differently."""
    n = amount(value)
    if unit == "eggs":
        return Message("{millions} eggs", millions=n) if value >= MILLION else Message("{n} eggs", n=n)
    return Message("{n} spawners", n=n) if unit == "spawners" else Message("{n} fish", n=n)


def likely(spread: Spread) -> str:
    return amount(spread.rounded().middle)


def between(spread: Spread) -> str:
    low, middle, high = map(amount, spread.rounded())
    if low == high:
        return middle
    return local(Message("{low} to {high}", low=low, high=high)).replace(" ", "\N{NO-BREAK SPACE}")


def chance(value: float | None, closed: bool = False) -> str:
    """Format a chance as a percentage. It is 0% or 100% only if the season has `closed`."""
    if value is None:
        return NOTHING
    sign, whole = percent(value, settled=closed and value in (0, 1))
    return sign + share(whole / 100)


def share(value: float | None) -> str:
    return NOTHING if value is None else local(Message("{share:,.0%}", share=value))


def change(now: float | None, before: float | None) -> str:
    """The move between two chances, in percentage points."""
    if now is None or before is None:
        return NOTHING
    points = percent(now)[1] - percent(before)[1]
    if not points:
        return Message("no change")
    size = Message("{n} {n:point|points}", n=abs(points))
    return Message("up {points}", points=size) if points > 0 else Message("down {points}", points=size)


def age(day: date, today: date) -> str:
    days = (today - day).days
    if days > 1:
        return Message("{n:,} days ago", n=days)
    return Message("yesterday") if days == 1 else Message("today")


def month_day(day: date) -> str:
    return local_date(day, current(), year=False)


def weekday(day: date) -> str:
    return f"{format_date(day, 'EEE')} {month_day(day)}"


def moment(stamp: str | None) -> str:
    return local(datetime.fromisoformat(stamp)) if stamp else NOTHING


def capital(text: str) -> str:
    text = local(text)
    return text[:1].upper() + text[1:]

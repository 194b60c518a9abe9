"""A forecast in plain words."""

from collections.abc import Iterator

from forecasts.core.messages import Message
from forecasts.core.result import Forecast
from jobs.text.harvest import chance_text
from jobs.text.translation import size_class_label
from service.pages.display import formats
from service.pages.display.forecast_summary import ForecastSummary

LIKELY, UNLIKELY = 0.75, 0.25


def headline(now: ForecastSummary) -> str:
    run = {"n": formats.likely(now.returns), "fish": size_class_label(now.size_class), "season": now.season}
    if not now.closed:
        size = Message("About {n} {fish} are expected in {season}", **run)
    elif now.returns.low == now.returns.high:
        size = Message("In {season}, {n} {fish} returned", **run)
    else:
        size = Message("In {season}, about {n} {fish} returned", **run)
    if now.chance is None:
        return Message("{size}.", size=size)
    if now.closed and now.chance == 1:
        return Message("{size}, and the target was met.", size=size)
    if now.closed and now.chance == 0:
        return Message("{size}, and the target was missed.", size=size)
    return Message("{size}, and the chance of meeting the target is {p}.", size=size, p=chance_text(now.chance))


def verdict(now: ForecastSummary) -> tuple[str, str]:
    """A style and its words. The style has a shape as well as a colour."""
    if now.chance is None:
        return "none", Message("No target")
    if now.closed and now.chance in (0, 1):
        return ("good", Message("Target met")) if now.chance else ("bad", Message("Target missed"))
    if now.chance >= LIKELY:
        return "good", Message("Likely")
    return ("bad", Message("Unlikely")) if now.chance <= UNLIKELY else ("open", Message("Uncertain"))


def quantity(value: float, unit: str) -> str:
    """Such as "1,363 spawners". French joins millions to their noun differently."""
    n = formats.amount(value)
    if unit == "eggs" and value >= formats.MILLION:
        return Message("{millions} eggs", millions=n)
    if unit == "eggs":
        return Message("{n} eggs", n=n)
    return Message("{n} spawners", n=n) if unit == "spawners" else Message("{n} fish", n=n)


def context(forecast: Forecast) -> Iterator[str]:
    """How far along the run is, and how such forecasts have done."""
    if forecast.closed:
        return
    if timing := forecast.timing:
        low, middle, high = map(formats.chance, timing.share_passed)
        if timing.share_passed[1] < 0.005:
            yield Message("The run has hardly begun.")
        elif timing.share_passed[1] >= 0.995:
            yield Message("Nearly all of the run has passed.")
        else:
            yield Message("About {share} of the run has passed ({low} to {high}).", share=middle, low=low, high=high)
        if timing.days_late:
            low, middle, high = map(_lateness, timing.days_late)
            yield Message("Its timing looks {likely} (from {low} to {high}).", likely=middle, low=low, high=high)
    if record := forecast.record:
        yield Message(
            "On this date in {n} earlier seasons, the forecast was off by {error:.0%} on average, and its 80% range "
            "held the run {held:.0%} of the time.",
            n=record.seasons,
            error=record.typical_error,
            held=record.coverage_80,
        )


def _lateness(days: float) -> str:
    whole = abs(round(days))
    if not whole:
        return Message("on time")
    span = Message("1 day") if whole == 1 else Message("{n} days", n=whole)
    return Message("{days} late", days=span) if days > 0 else Message("{days} early", days=span)

"""The one wording of a forecast, for the command line, the pages, the alerts and Python."""

from collections.abc import Iterator
from datetime import date

from forecasts.core.messages import Message
from forecasts.core.rounding import percent
from jobs.text.summary import ForecastSummary, Spread
from jobs.text.translation import SIZE_CLASSES

SIMULATED = Message("These counts are simulated. They show how runcast works, and say nothing about the real river.")
LIKELY, UNLIKELY = 0.75, 0.25  # a judgement: the chances that a verdict calls by these names


def is_named_simulated(file_name: str) -> bool:
    """A file named as the sample is holds simulated counts, and is labelled so wherever it shows."""
    return file_name.lower().startswith("simulated-")


def headline(forecast: ForecastSummary) -> Message:
    """The size of the run."""
    low, middle, high = forecast.returns.rounded()
    run = {"season": forecast.season, "fish": _fish(forecast), "middle": middle}
    if forecast.closed:
        return Message("The {season} run was {middle:,} {fish}.", **run)
    return Message(
        "The {season} run is forecast at about {middle:,} {fish}, with an 80% chance of {low:,} to {high:,}.",
        **run,
        low=low,
        high=high,
    )


def _fish(forecast: ForecastSummary) -> Message:
    return SIZE_CLASSES.get(forecast.size_class) or Message("{size_class} fish", size_class=forecast.size_class)


def chance_text(chance: float, settled: bool = False) -> Message:
    """Such as "37%" or "over 99%". Only a `settled` outcome is 0% or 100%."""
    bound, whole = percent(chance, settled=settled and chance in (0, 1))
    if bound == "<":
        return Message("under {chance:.0%}", chance=whole / 100)
    if bound == ">":
        return Message("over {chance:.0%}", chance=whole / 100)
    return Message("{chance:.0%}", chance=whole / 100)


def event(forecast: ForecastSummary, name: str) -> Message:
    """What a chance is the chance of. `name` is one of the forecast's `references`."""
    figures = {"number": forecast.references[name].level, "fish": _fish(forecast)}
    if name == "exceeds_last_year":
        return Message("beating last year's {number:,.0f} {fish}", **figures)
    if name == "exceeds_five_year_mean":
        return Message("beating the five-year mean of {number:,.0f} {fish}", **figures)
    return {
        "returns": Message("meeting the target for {fish} ({number:,.0f} returns)", **figures),
        "spawners": Message("meeting the target for {fish} ({number:,.0f} spawners)", **figures),
        "eggs": Message("meeting the target for {fish} ({number:,.0f} eggs)", **figures),
    }[forecast.unit]


def chance_sentence(forecast: ForecastSummary, name: str) -> Message:
    """The chance for one of the forecast's `references`, or the outcome once it is known."""
    chance, what = forecast.references[name].chance, event(forecast, name)
    if forecast.closed and chance == 1:
        return Message("The season ended up {event}.", event=what)
    if forecast.closed and chance == 0:
        return Message("The season ended without {event}.", event=what)
    return Message("The chance of {event} is {chance}.", event=what, chance=chance_text(chance))


def verdict(forecast: ForecastSummary) -> tuple[str, Message]:
    """The target in a word or two, after the name of the style that shows it."""
    if forecast.chance is None:
        return "none", Message("No target")
    if forecast.closed and forecast.chance in (0, 1):
        return ("good", Message("Target met")) if forecast.chance else ("bad", Message("Target missed"))
    if forecast.chance >= LIKELY:
        return "good", Message("Likely")
    return ("bad", Message("Unlikely")) if forecast.chance <= UNLIKELY else ("open", Message("Uncertain"))


def counts_run_to(day: date | None) -> Message:
    return Message("The counts run to {day}.", day=day) if day else Message("Nothing has been counted yet this season.")


def count_so_far(forecast: ForecastSummary) -> Message:
    if forecast.data_through is None:
        return counts_run_to(None)
    count = {"day": forecast.data_through, "n": forecast.count_to_date}
    if estimated := forecast.estimated_to_date:
        return Message(
            "The count to {day} is {n:,.0f}, and about {estimated:,} more are estimated.", **count, estimated=estimated
        )
    return Message("The count to {day} is {n:,.0f}.", **count)


def context(forecast: ForecastSummary) -> Iterator[Message]:
    """How far along the run is, and how such forecasts have done. Nothing once the season has closed."""
    if forecast.closed:
        return
    if timing := forecast.get("timing"):
        yield _share_passed(Spread.from_json(timing["share_passed"]))
        if timing["days_late"]:
            low, middle, high = map(_lateness, Spread.from_json(timing["days_late"]))
            yield Message("Its timing looks {likely} (from {low} to {high}).", likely=middle, low=low, high=high)
    if record := forecast.get("record"):
        error = record["typical_error"]
        yield Message(
            "On this date in {n} earlier seasons, the forecast was off by {error} on average, and its 80% range "
            "held the run {held:.0%} of the time.",
            n=record["seasons"],
            error=Message("{chance:.0%}", chance=error) if error > 0.005 else chance_text(0),
            held=record["coverage_80"],
        )
    if week := forecast.get("first_useful_week"):
        yield Message("Counts have improved on the pre-season forecast from standard week {week}.", week=week)


def _share_passed(share: Spread) -> Message:
    bound, _ = percent(share.middle)
    if bound == "<":
        return Message("The run has hardly begun.")
    if bound == ">":
        return Message("Nearly all of the run has passed.")
    low, middle, high = map(chance_text, share)
    return Message("About {share} of the run has passed ({low} to {high}).", share=middle, low=low, high=high)


def _lateness(days: float) -> Message:
    whole = abs(round(days))
    if not whole:
        return Message("on time")
    span = Message("1 day") if whole == 1 else Message("{n} days", n=whole)
    return Message("{days} late", days=span) if days > 0 else Message("{days} early", days=span)

"""The sentences about a forecast that the command line, the pages, the alerts and Python all share."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import reduce

from forecasts.core.calendar import standard_week
from forecasts.core.messages import Message, Remedy
from forecasts.core.rounding import percent
from jobs.text.change import listed, why_it_moved
from jobs.text.summary import ForecastSummary, Spread
from jobs.text.translation import SIZE_CLASSES

SIMULATED = Message(
    "These counts are simulated. They show how runcast works, and say nothing about the real river."
).coded("simulated")
ZONES = {"critical": Message("critical"), "cautious": Message("cautious"), "healthy": Message("healthy")}
GOAL_RANGE = {"below": Message("below"), "within": Message("within"), "above": Message("above")}
MONTHS = (
    Message("January"),
    Message("February"),
    Message("March"),
    Message("April"),
    Message("May"),
    Message("June"),
    Message("July"),
    Message("August"),
    Message("September"),
    Message("October"),
    Message("November"),
    Message("December"),
)
LIKELY, UNLIKELY = 0.75, 0.25  # a judgement: the chances at which a verdict says "likely" and "unlikely"


def is_named_simulated(file_name: str) -> bool:
    """Whether a file's name marks it as simulated, as the sample's does. Its counts are then labelled as such."""
    return file_name.lower().startswith("simulated-")


def joined(*sentences: Message) -> Message:
    return reduce(lambda first, second: Message("{first} {second}", first=first, second=second), sentences)


def headline(forecast: ForecastSummary) -> Message:
    """The sentence that gives the size of the run."""
    low, middle, high = forecast.returns.rounded()
    run = {"season": forecast.season, "fish": _fish(forecast.size_class), "middle": middle}
    if forecast.are_returns_known or (low == high and forecast.has_ended):
        return Message("The {season} run was {middle:,} {fish}.", **run)
    if low == high:
        return Message("The {season} run is forecast at about {middle:,} {fish}.", **run)
    if forecast.has_ended:
        return Message("The {season} run is estimated at {low:,} to {high:,} {fish}.", **run, low=low, high=high)
    return Message(
        "The {season} run is forecast at about {middle:,} {fish}, with an 80% chance of {low:,} to {high:,}.",
        **run,
        low=low,
        high=high,
    )


def since_last_week(forecast: ForecastSummary) -> list[Message]:
    """The sentence that says why the forecast has moved, if it has been compared with an earlier forecast."""
    change = forecast.record.since_last_week
    return [why_it_moved(forecast.size_class, forecast.returns, change)] if change else []


def _fish(size_class: str) -> Message:
    return SIZE_CLASSES.get(size_class) or Message("{size_class} fish", size_class=size_class)


def chance_text(chance: float, settled: bool = False) -> Message:
    """Write a chance as "37%" or "over 99%". Only a `settled` outcome is 0% or 100%."""
    bound, whole = percent(chance, settled=settled and chance in (0, 1))
    if bound == "<":
        return Message("under {chance:.0%}", chance=whole / 100)
    if bound == ">":
        return Message("over {chance:.0%}", chance=whole / 100)
    return Message("{chance:.0%}", chance=whole / 100)


def event(forecast: ForecastSummary, name: str) -> Message:
    """The phrase that follows "the chance of", for one of the forecast's `references`."""
    figures = {"number": forecast.references[name].level, "fish": _fish(forecast.size_class)}
    if name == "exceeds_last_year":
        return Message("beating last year's {number:,.0f} {fish}", **figures)
    if name == "exceeds_five_year_mean":
        return Message("beating the five-year mean of {number:,.0f} {fish}", **figures)
    if name == "exceeds_target":
        return meeting("target", forecast.references[name].level, forecast.unit, forecast.size_class)
    points = forecast.record.reference_points
    assert points
    return meeting(name.removeprefix("exceeds_"), forecast.references[name].level, points.on, points.size_class)


def meeting(level_name: str, number: float, unit: str, size_class: str) -> Message:
    """A phrase such as "meeting the target for salmon (1,400 returns)", for the target or a reference point."""
    figures = {"number": number, "fish": _fish(size_class)}
    if level_name == "target":
        return {
            "returns": Message("meeting the target for {fish} ({number:,.0f} returns)", **figures),
            "spawners": Message("meeting the target for {fish} ({number:,.0f} spawners)", **figures),
            "eggs": Message("meeting the target for {fish} ({number:,.0f} eggs)", **figures),
        }[unit]
    figures["amount"] = _amount(number, unit)
    return {
        "limit": Message("meeting the limit reference point for {fish} ({amount})", **figures),
        "upper": Message("meeting the upper stock reference for {fish} ({amount})", **figures),
        "ceiling": Message("passing the top of the goal range for {fish} ({amount})", **figures),
    }[level_name]


def _amount(number: float, unit: str) -> Message:
    return {
        "returns": Message("{number:,.0f} returns", number=number),
        "spawners": Message("{number:,.0f} spawners", number=number),
        "eggs": Message("{number:,.0f} eggs", number=number),
    }[unit]


def status_sentences(forecast: ForecastSummary) -> Iterator[Message]:
    """Yield the chances of the three zones and of the goal range. With one point, yield the chance of meeting it."""
    points = forecast.points
    if {"limit", "upper"} <= points.keys():
        yield _zones(forecast)
    else:
        yield from (chance_sentence(forecast, f"exceeds_{name}") for name in points if name != "ceiling")
    if "ceiling" in points:
        yield _goal_range(forecast)


def _zones(forecast: ForecastSummary) -> Message:
    zones, fish = forecast.record.zones or {}, _fish_of_points(forecast)
    if certain := _certain(forecast, zones):
        return Message("The season ended in the {zone} zone for {fish}.", zone=ZONES[certain], fish=fish)
    return Message(
        "For {fish}, the chance of ending in the critical zone is {critical}, in the cautious zone {cautious}, and in "
        "the healthy zone {healthy}.",
        fish=fish,
        **{name: chance_text(chance) for name, chance in zones.items()},
    )


def _goal_range(forecast: ForecastSummary) -> Message:
    chances, fish = forecast.record.goal_range or {}, _fish_of_points(forecast)
    if certain := _certain(forecast, chances):
        return Message("The season ended {where} the goal range for {fish}.", where=GOAL_RANGE[certain], fish=fish)
    return Message(
        "The chance of ending within the goal range for {fish} is {within}. The chance of ending below it is {below}, "
        "and above it {above}.",
        fish=fish,
        **{name: chance_text(chance) for name, chance in chances.items()},
    )


def _fish_of_points(forecast: ForecastSummary) -> Message:
    return _fish((forecast.record.reference_points or forecast).size_class)


def _certain(forecast: ForecastSummary, chances: Mapping[str, float]) -> str | None:
    return next((name for name, chance in chances.items() if forecast.closed and chance == 1), None)


def record_sentences(forecast: ForecastSummary) -> Iterator[Message]:
    """How many of the last five seasons met the target and points of their own time."""
    for name, record in (forecast.record.last_five_seasons or {}).items():
        yield seasons_met(name, record.met, record.of)


def seasons_met(level_name: str, met: int, judged: int) -> Message:
    what = {
        "target": Message("The target was met"),
        "limit": Message("The limit reference point was met"),
        "upper": Message("The upper stock reference was met"),
        "ceiling": Message("The top of the goal range was passed"),
    }[level_name]
    figures = {"what": what, "met": met or Message("none"), "n": judged}
    if judged == 5 and not met:
        return Message("{what} in none of the last 5 seasons.", what=what)
    if judged == 5:
        return Message("{what} in {met} of the last 5 seasons.", **figures)
    return Message(
        "{what} in {met} of {n} recent {n:season|seasons}. The rest of the last five cannot be judged.", **figures
    )


def sites_added(names: Sequence[str]) -> Message:
    return Message(
        "The run is the sum of these sites: {sites}. If the same fish pass two of them, they are counted twice. In "
        "that case, mark one site as upstream of the other.",
        sites=" + ".join(names),
    ).coded("sites_added", "grave", Remedy("page", "sites"))


def chance_sentence(forecast: ForecastSummary, name: str) -> Message:
    """The chance for one of the forecast's `references`, or the outcome once it is known."""
    chance, what = forecast.references[name].chance, event(forecast, name)
    if forecast.closed and chance == 1:
        return Message("The season ended up {event}.", event=what)
    if forecast.closed and chance == 0:
        return Message("The season ended without {event}.", event=what)
    return Message("The chance of {event} is {chance}.", event=what, chance=chance_text(chance))


def verdict(forecast: ForecastSummary) -> tuple[str, Message]:
    """Return a style's name, and a word or two on whether the target will be met."""
    if forecast.chance is None:
        return "none", Message("No target")
    if forecast.is_settled:
        return ("good", Message("Target met")) if forecast.chance else ("bad", Message("Target missed"))
    if forecast.chance >= LIKELY:
        return "good", Message("Likely")
    return ("bad", Message("Unlikely")) if forecast.chance <= UNLIKELY else ("open", Message("Uncertain"))


def outlook(forecast: ForecastSummary) -> tuple[str, Message]:
    """Return a style's name, and the verdict as a whole sentence. With no target, it gives the size of the run."""
    style, fish = verdict(forecast)[0], _fish(forecast.size_class)
    if forecast.is_settled:
        if forecast.chance:
            return style, Message("{fish} met the target", fish=fish)
        return style, Message("{fish} missed the target", fish=fish)
    if forecast.chance is None:
        return style, _without_a_target(forecast)
    if forecast.has_ended:
        return style, {
            "good": Message("{fish} probably met the target", fish=fish),
            "open": Message("{fish} may have missed the target", fish=fish),
            "bad": Message("{fish} probably missed the target", fish=fish),
        }[style]
    return style, {
        "good": Message("{fish} are likely to meet the target", fish=fish),
        "open": Message("{fish} may or may not meet the target", fish=fish),
        "bad": Message("{fish} are unlikely to meet the target", fish=fish),
    }[style]


def _without_a_target(forecast: ForecastSummary) -> Message:
    run = {"n": forecast.returns.rounded().middle, "fish": _fish(forecast.size_class)}
    if forecast.has_ended:
        return Message("the run came to about {n:,} {fish}", **run)
    return Message("about {n:,} {fish} are expected", **run)


def counts_run_to(day: date | None) -> Message:
    return Message("The counts run to {day}.", day=day) if day else Message("Nothing has been counted yet this season.")


def count_so_far(forecast: ForecastSummary) -> Message:
    if forecast.data_through is None:
        return counts_run_to(None)
    count = {"day": forecast.data_through, "n": forecast.count_to_date}
    sentence = Message("The count to {day} is {n:,.0f}.", **count)
    if (estimated := forecast.estimated_to_date) < 0:
        sentence = Message(
            "The count to {day} is {n:,.0f}, which is estimated to be about {extra:,} too high.",
            **count,
            extra=-estimated,
        )
    elif estimated:
        sentence = Message(
            "The count to {day} is {n:,.0f}, and about {estimated:,} more {estimated:is|are} estimated to have passed "
            "uncounted.",
            **count,
            estimated=estimated,
        )
    caught = forecast.record.catch_below
    below = [Message("The run also includes {n:,.0f} fish caught below the census.", n=caught)] if caught else []
    return joined(sentence, *sum_of_sites(forecast), *below)


def sum_of_sites(forecast: ForecastSummary) -> list[Message]:
    """The sentence that says which sites the count adds up, if it adds any."""
    names = [site.name for site in forecast.record.sites_added]
    return [Message("That is the total from {sites}.", sites=listed(names))] if names else []


def context(forecast: ForecastSummary) -> Iterator[Message]:
    """Yield sentences on how much of the run has passed, and on the track record, until the season has closed."""
    if forecast.closed:
        return
    if timing := forecast.record.timing:
        yield _share_passed(Spread.from_json(timing.share_passed))
        if timing.days_late:
            low, middle, high = map(_lateness, Spread.from_json(timing.days_late))
            yield (
                Message("Its timing looks {likely}.", likely=middle)
                if low == high
                else Message("Its timing looks {likely} (from {low} to {high}).", likely=middle, low=low, high=high)
            )
    if record := forecast.record.record:
        error = record.typical_error
        yield Message(
            "On this date in {n} earlier {n:season|seasons}, the forecast was off by {error} on average, and the run "
            "ended within its 80% range {held:.0%} of the time.",
            n=record.seasons,
            error=Message("{chance:.0%}", chance=error) if error > 0.005 else chance_text(0),
            held=record.coverage_80,
        )
    if week := forecast.record.first_useful_week:
        yield Message("On this river, counts start to improve the forecast in {when}.", when=_part_of_month(week))


def _part_of_month(week: int) -> Message:
    """The middle of a standard week, as "mid-July"."""
    day = standard_week(2001, week)[0] + timedelta(3)
    month = MONTHS[day.month - 1]
    if day.day <= 10:
        return Message("early {month}", month=month)
    return Message("mid-{month}", month=month) if day.day <= 20 else Message("late {month}", month=month)


def _share_passed(share: Spread) -> Message:
    bound, _ = percent(share.middle)
    if bound == "<":
        return Message("The run has hardly begun.")
    if bound == ">":
        return Message("Nearly all of the run has passed.")
    low, middle, high = map(chance_text, share)
    if low == high:
        return Message("About {share} of the run has passed.", share=middle)
    return Message("About {share} of the run has passed ({low} to {high}).", share=middle, low=low, high=high)


def _lateness(days: float) -> Message:
    whole = abs(round(days))
    if not whole:
        return Message("on time")
    span = Message("{n} {n:day|days}", n=whole)
    return Message("{days} late", days=span) if days > 0 else Message("{days} early", days=span)

"""The wording of questions, for the service and for the commands that have nobody to ask."""

from datetime import date

from forecasts.core.messages import Message
from jobs.text.translation import size_class_label

COUNT_CHOICES = {"confirm": Message("It is right: use it"), "discard": Message("It is wrong: leave it out")}
LOW_COUNT_CHOICES = {"confirm": COUNT_CHOICES["confirm"], "discard": Message("It is wrong: treat it as not counted")}
ABSENT_DAY_CHOICES = {"zero": Message("No fish passed"), "missing": Message("Nobody counted")}


def is_the_count_right(site: str, size_class: str, start: date, end: date, count: float) -> Message:
    about = {"count": count, "fish": size_class_label(size_class), "site": site, "day": end}
    if start == end:
        return Message("Is the count of {count:,} {fish} at {site} on {day} right?", **about)
    return Message("Is the count of {count:,} {fish} at {site} from {first} to {day} right?", **about, first=start)


def did_no_fish_pass(site: str, size_class: str, start: date, end: date) -> Message:
    about = {"fish": size_class_label(size_class), "site": site, "day": end}
    if start == end:
        return Message("Is it right that {site} had zero {fish} on {day}?", **about)
    return Message("Is it right that {site} had zero {fish} from {first} to {day}?", **about, first=start)


def is_the_catch_right(fishery: str | None, size_class: str, day: date, kept: float, released: float) -> Message:
    fish = size_class_label(size_class)
    if kept and released:
        catch = Message("{kept:,.0f} {fish} kept and {released:,.0f} released", kept=kept, released=released, fish=fish)
    elif kept:
        catch = Message("{kept:,.0f} {fish} kept", kept=kept, fish=fish)
    else:
        catch = Message("{released:,.0f} {fish} released", released=released, fish=fish)
    if fishery:
        return Message("Is the report of {catch} in {fishery} on {day} right?", catch=catch, fishery=fishery, day=day)
    return Message("Is the report of {catch} on {day} right?", catch=catch, day=day)


def is_the_figure_right(year: int, size_class: str, quantity: str, value: float) -> Message:
    about = {"year": str(year), "fish": size_class_label(size_class), "value": value}
    return {
        "returns": Message("Are the returns of {value:,.0f} {fish} in {year} right?", **about),
        "spawners": Message("Are the {value:,.0f} spawners ({fish}) in {year} right?", **about),
        "eggs": Message("Are the {value:,.0f} eggs ({fish}) in {year} right?", **about),
        "outside": Message("Is the agency's forecast of {value:,.0f} {fish} for {year} right?", **about),
    }[quantity]


def what_absent_days_mean(site: str) -> Message:
    return Message("On the days that {site} does not list, did no fish pass, or did nobody count?", site=site)

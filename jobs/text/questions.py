"""The wording of questions, for the service and for the commands that have nobody to ask."""

from datetime import date

from forecasts.core.messages import Message
from jobs.text.translation import size_class_label

COUNT_CHOICES = {"confirm": Message("It is right: use it"), "discard": Message("It is wrong: leave it out")}
ABSENT_DAY_CHOICES = {"zero": Message("No fish passed"), "missing": Message("Nobody counted")}


def is_the_count_right(site: str, size_class: str, start: date, end: date, count: float) -> Message:
    about = {"count": count, "fish": size_class_label(size_class), "site": site, "day": end}
    if start == end:
        return Message("Is the count of {count:,} {fish} at {site} on {day} right?", **about)
    return Message("Is the count of {count:,} {fish} at {site} from {first} to {day} right?", **about, first=start)


def what_absent_days_mean(site: str) -> Message:
    return Message("On the days that {site} does not list, did no fish pass, or did nobody count?", site=site)

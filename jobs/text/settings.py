"""The settings in people's words, for the forms and for the record of changes."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

from forecasts.core.messages import Message
from jobs.settings.written import HIDDEN, Difference, Place

# A key that is not here is set in the file alone, and goes by its name there.
LABELS = {
    "above": Message("Level to reach"),
    "absent_days": Message("Days that are not listed"),
    "also_called": Message("Other names in files"),
    "archived": Message("Archive this river"),
    "breaks": Message("Seasons in which its share of the run changed"),
    "catch_in_run": Message("The catch below the census is part of the run"),
    "ceiling": Message("Top of the goal range"),
    "chance": Message("Chance needed"),
    "cv": Message("Error of the share"),
    "closed": Message("The fishery is closed"),
    "deaths": Message("Deaths in a whole season"),
    "earlier": Message("Earlier seasons"),
    "early_run_until": Message("Last day of the early run"),
    "efficiency": Message("Efficiency"),
    "eggs_per_fish": Message("Eggs per spawner"),
    "email": Message("E-mail address"),
    "expected_removals": Message("Removals expected"),
    "fisheries": Message("Fisheries"),
    "from": Message("First day"),
    "kind": Message("Kind of site"),
    "language": Message("Language"),
    "limit": Message("Limit reference point"),
    "location": Message("Where it fishes"),
    "max_removal_rate": Message("Highest removal rate"),
    "measures": Message("Measures"),
    "name": Message("Name"),
    "of_last": Message("Out of the last"),
    "on": Message("Unit"),
    "origin": Message("Fish that count"),
    "people": Message("Recipients of alerts"),
    "publish": Message("Publish a public page"),
    "publish_forecast": Message("The forecast on the public page"),
    "read": Message("Reading options"),
    "reference_points": Message("Reference points"),
    "release_mortality": Message("Released fish that die"),
    "risk": Message("Accepted risk of missing the target"),
    "role": Message("Census or index"),
    "season": Message("Season"),
    "share": Message("Share of the fish counted"),
    "silent_after": Message("Days before it is overdue"),
    "since": Message("First season"),
    "sites": Message("Sites"),
    "size_class": Message("Size class"),
    "size_classes": Message("Size classes"),
    "steps": Message("Agreed raises"),
    "targets": Message("Targets"),
    "timezone": Message("Time zone"),
    "timing_from": Message("Borrow the run timing of"),
    "until": Message("Last season"),
    "upper": Message("Upper stock reference"),
    "upstream_of": Message("Upstream of"),
    "usual_dates": Message("Usual dates of the run"),
    "warm_water": Message("Warm water"),
    "years_met": Message("Recent seasons that reached it"),
}


def joined(texts: Iterable[str]) -> str:
    return reduce(lambda first, second: Message("{first}, {second}", first=first, second=second), texts)


def setting_name(place: Place) -> str:
    """A setting's name in people's words. The name of a stock's setting leaves out the stock's id."""
    steps = place[2:] if place[0] == "stocks" and len(place) > 2 else place
    return joined(str(step + 1) if isinstance(step, int) else LABELS.get(step, _value(step)) for step in steps)


def change_line(change: Difference) -> Message:
    setting = setting_name(change.place)
    if change.is_hidden:
        return Message("{setting}: changed. Its value is not shown.", setting=setting)
    if change.old is None:
        return Message("{setting}: set to {new}.", setting=setting, new=_value(change.new))
    if change.new is None:
        return Message("{setting}: removed. It was {old}.", setting=setting, old=_value(change.old))
    return Message("{setting}: from {old} to {new}.", setting=setting, old=_value(change.old), new=_value(change.new))


def follows_a_change(changes: Sequence[Difference], actor: str | None) -> Message:
    """The sentence that tells an alert's readers which settings changed, without showing the values."""
    what = joined(setting_name(place) for place in dict.fromkeys(change.place[:3] for change in changes))
    if actor is None:
        return Message("This follows a change in the settings file ({what}).", what=what)
    return Message("This follows a change of the settings by {who} ({what}).", who=actor, what=what)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "(" + ", ".join(f"{_value(name)} {_value(each)}" for name, each in value.items()) + ")"
    if isinstance(value, list):
        return ", ".join(map(_value, value)) or "()"
    return "..." if HIDDEN in str(value) else str(value).lower() if isinstance(value, bool) else str(value)

"""The settings' labels, for the forms and for the history of changes."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

from forecasts.core.messages import Message
from jobs.settings.written import HIDDEN, Difference, Place

# A key with no label here can only be set in the file, so it is shown by its name there.
LABELS = {
    "above": Message("Level to reach"),
    "absent_days": Message("Days that are not listed in files"),
    "alerts": Message("Alerts"),
    "also_called": Message("Other names in files"),
    "archived": Message("Archive this river"),
    "breaks": Message("Seasons in which the site's share of the run changed"),
    "catch_in_run": Message("Count the catch downstream of the census as part of the run"),
    "ceiling": Message("Top of the goal range"),
    "chance": Message("Chance needed"),
    "cv": Message("Uncertainty of the share"),
    "closed": Message("The fishery is closed"),
    "deaths": Message("Deaths in a whole season"),
    "earlier": Message("Earlier seasons"),
    "early_run_until": Message("Last day of the early run"),
    "efficiency": Message("Efficiency"),
    "eggs_per_fish": Message("Eggs per spawner"),
    "email": Message("E-mail address"),
    "expected_removals": Message("Removals expected"),
    "fisheries": Message("Fisheries"),
    "forecast": Message("Forecast"),
    "from": Message("First day"),
    "kind": Message("Kind of site"),
    "language": Message("Language"),
    "limit": Message("Limit reference point"),
    "location": Message("Location of the fishery"),
    "max_removal_rate": Message("Cap on the removal rate"),
    "measures": Message("Measures"),
    "name": Message("Name"),
    "notify": Message("Recipients of alerts"),
    "of_last": Message("Recent seasons to look at"),
    "on": Message("Unit"),
    "origin": Message("Fish that count toward the target"),
    "people": Message("Recipients of alerts"),
    "publish": Message("Publish a public page"),
    "publish_forecast": Message("Show the forecast on the public page"),
    "read": Message("Reading options"),
    "reference_points": Message("Reference points"),
    "release_mortality": Message("Released fish that die"),
    "risk": Message("Risk you accept of missing the target"),
    "role": Message("Census or index"),
    "season": Message("Season"),
    "share": Message("Share of the fish counted"),
    "silent_after": Message("Days before a report is overdue"),
    "simulated": Message("Simulated"),
    "since": Message("First season"),
    "sites": Message("Sites"),
    "size_class": Message("Size class"),
    "size_classes": Message("Size classes"),
    "steps": Message("Agreed steps"),
    "targets": Message("Targets"),
    "timezone": Message("Time zone"),
    "timing_from": Message("Borrow the run timing of"),
    "until": Message("Last season"),
    "upper": Message("Upper stock reference"),
    "upstream_of": Message("Upstream of"),
    "usual_dates": Message("Usual dates of the run"),
    "warm_water": Message("Warm water"),
    "years_met": Message("Recent seasons that must have reached the level"),
}
# These keys mean something else within a fishery, or within its warm-water rule.
FISHERY_LABELS = {"targets": Message("Pre-season harvest target"), "target": Message("Raise the harvest target to")}
WARM_WATER_LABELS = {
    "above": Message("Lowest temperature of the day is above"),
    "days": Message("Days in a row"),
    "measure": Message("Measure"),
}


def joined(texts: Iterable[str]) -> str:
    return reduce(lambda first, second: Message("{first}, {second}", first=first, second=second), texts)


def setting_name(place: Place) -> str:
    """Name a setting by its labels. The name of a stock's setting leaves out the stock's id."""
    steps = place[2:] if place[0] == "stocks" and len(place) > 2 else place
    labels = LABELS
    if steps[0] == "fisheries":
        labels = LABELS | (WARM_WATER_LABELS if "warm_water" in steps else FISHERY_LABELS)
    return joined(str(step + 1) if isinstance(step, int) else labels.get(step, _value(step)) for step in steps)


def change_line(change: Difference) -> Message:
    setting = setting_name(change.place)
    if change.is_hidden:
        return Message("{setting}: changed. Its value is not shown.", setting=setting)
    if change.old is None:
        return Message("{setting}: set to {new}.", setting=setting, new=_value(change.new))
    if change.new is None:
        return Message("{setting}: removed. It was {old}.", setting=setting, old=_value(change.old))
    return Message(
        "{setting}: changed from {old} to {new}.", setting=setting, old=_value(change.old), new=_value(change.new)
    )


def follows_a_change(changes: Sequence[Difference], actor: str | None) -> Message:
    """The sentence that tells an alert's readers which settings changed, without showing the values."""
    what = joined(setting_name(place) for place in dict.fromkeys(change.place[:3] for change in changes))
    if actor is None:
        return Message("This follows a change in the settings file ({what}).", what=what)
    return Message("This follows a change that {who} made to the settings ({what}).", who=actor, what=what)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "(" + ", ".join(f"{_value(name)} {_value(entry)}" for name, entry in value.items()) + ")"
    if isinstance(value, list):
        return ", ".join(map(_value, value)) or "()"
    return "..." if HIDDEN in str(value) else str(value).lower() if isinstance(value, bool) else str(value)

"""Readable names for what the settings and the store call by a key."""

from collections.abc import Mapping

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message
from forecasts.models import register
from jobs.reading.base.options import KINDS
from jobs.text import people
from jobs.text.translation import size_class_label

UNITS = {"returns": Message("returns"), "spawners": Message("spawners"), "eggs": Message("eggs")}
ROLES = people.ROLES
SITE_KINDS = {"fence": Message("counting fence"), "trap": Message("trap"), "camp": Message("angling camp")}
SITE_ROLES = {"census": Message("census"), "index": Message("index")}
TABLES = KINDS
MODELS = {name: model.label for name, model in register.MODELS.items()}
METHODS = {
    "fence": Message("counting fence"),
    "angling": Message("angling catch"),
    "mark-recapture": Message("mark-recapture"),
    "abundance": Message("abundance model"),
}
LEVELS = {
    "target": Message("Target"),
    "limit": Message("Limit reference"),
    "upper": Message("Upper reference"),
    "ceiling": Message("Top of the range"),
}
OUTCOMES = {"adopted": Message("Adopted"), "declined": Message("Declined"), "set": Message("Set by the manager")}
POLICIES = {"rule": Message("Recommendations"), "fixed": Message("Fixed harvest target")}
JOBS = {
    "ingest": Message("Read new files"),
    "feeds": Message("Check the feeds"),
    "update": Message("Update forecasts"),
    "sites": Message("Look for silent sites"),
    "backup": Message("Back up"),
}
RUN_STATES = {
    "ok": Message("finished"),
    "running": Message("running"),
    "problems": Message("had problems"),
    "interrupted": Message("interrupted"),
}
COLUMNS = {
    "line": Message("Line"),
    "start": Message("From"),
    "end": Message("To"),
    "date": Message("Date"),
    "year": Message("Year"),
    "site": Message("Site"),
    "size_class": Message("Size class"),
    "count": Message("Count"),
    "effort": Message("Rod days"),
    "quantity": Message("Quantity"),
    "name": Message("Name"),
    "value": Message("Value"),
    "fishery": Message("Fishery"),
    "kept": Message("Kept"),
    "released": Message("Released"),
}


def of(names: Mapping[str, str], key: str) -> str:
    return names.get(key, key.replace("_", " "))


def size_choice(name: str) -> str:
    """A size class's label in a list of classes, where their sum is called "all sizes" and not "salmon"."""
    return Message("all sizes") if name == ALL else size_class_label(name)

"""The settings' own checks across keys, in the words of a form. Each field has by then been checked alone."""

import re

from forecasts.core.messages import Message
from jobs.settings.toml import BadSetting
from jobs.settings.written import Place
from jobs.text.settings import setting_name
from service.pages.admin.forms.form import Form

# By the end of the key at fault, with the numbers of its rows left out. The first that fits is taken.
FAULTS = {
    r"reference_points\.upper\..+": Message("The upper reference must not be below the limit."),
    r"reference_points\.ceiling\..+": Message("The top of the range must not be below the target or the other points."),
    r"eggs_per_fish": Message(
        "A figure in eggs needs the eggs per spawner of each size class. Set them under Targets."
    ),
    r"earlier\.until": Message("Another entry has this last season. Put both in one."),
    r"sites\..+\.upstream_of": Message("Sites cannot be upstream of each other, or of one that is removed."),
    r"sites\..+\.efficiency": Message(
        "Only a census can have an efficiency, and each figure needs its own first season."
    ),
    r"usual_dates": Message("The three dates must be in order."),
    r"fisheries\..+\.targets": Message("Give harvest targets by size class or for all sizes, and not both."),
    r"steps\.size_class": Message("A raise needs a size class that has a pre-season harvest target."),
    r"steps\.target": Message("A raise must be above the pre-season harvest target."),
    r"measures\.name": Message("Give each measure a name of its own."),
    r"measures\.above": Message("A measure with a condition needs a level that is set for the river."),
    r"measures\.size_class": Message("A measure's level must be set for its size class."),
    r"measures\.deaths": Message(
        "A closed measure has no deaths. Give any others by size class or for all sizes, as the harvest targets are."
    ),
    r"warm_water\.measure": Message("Give the name of one of this fishery's measures."),
    r"measures\.years_met": Message("This cannot be more than the seasons that are looked at."),
    r"measures": Message("This would never be reached, as a measure before it has no condition. Change the order."),
}


def blame(form: Form, fault: BadSetting, within: Place) -> str | None:
    """Mark the field at fault in the form for the table at `within`. If it has none, return what to say instead."""
    key = ".".join(step for step in fault.place if isinstance(step, str))
    text = next((text for pattern, text in FAULTS.items() if re.search(rf"\.{pattern}$", key)), None)
    text = text or Message("This does not fit the river's other settings. {cause}", cause=fault.complaint)
    if fault.place[: len(within)] == within and (field := form.field_at(fault.place[len(within) :])):
        form.errors[field.name] = text
        return None
    return Message("{name}: {value}", name=setting_name(fault.place), value=text)

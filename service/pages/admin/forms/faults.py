"""The wording, for a form, of errors that involve several settings. Each field has already been checked alone."""

import re

from forecasts.core.messages import Message
from jobs.settings.toml import BadSetting
from jobs.settings.written import Place
from jobs.text.settings import setting_name
from service.pages.admin.forms.form import Form

# Each pattern matches the end of the invalid key's name, without its row numbers. The first match is used.
FAULTS = {
    r"reference_points\.upper\..+": Message("The upper stock reference must not be below the limit reference point."),
    r"reference_points\.ceiling\..+": Message(
        "The top of the goal range must not be below the target or the other reference points."
    ),
    r"eggs_per_fish": Message(
        "A target or reference point in eggs needs the eggs per spawner of each size class. Set them under Targets."
    ),
    r"earlier\.until": Message("Another entry ends in the same season. Combine the two entries."),
    r"sites\..+\.upstream_of": Message(
        "Two sites cannot each be upstream of the other, and no site can be upstream of a site that is being removed."
    ),
    r"sites\..+\.efficiency": Message(
        "Only a census site can have an efficiency, and each entry needs a different first season."
    ),
    r"usual_dates": Message("The three dates must be in order."),
    r"fisheries\..+\.targets": Message("Give harvest targets either by size class or for all sizes, but not both."),
    r"steps(\.size_class)?": Message("A step needs a pre-season harvest target for its size class."),
    r"steps\.target": Message("A step must be above the pre-season harvest target."),
    r"measures\.name": Message("Give each measure a different name."),
    r"measures\.above": Message(
        "Choose a level that is set for this river, under Targets or Reference points. A chance, a size class or "
        "a number of recent seasons needs a level."
    ),
    r"measures\.size_class": Message(
        "The chosen level is not set for this size class. Choose another size class or level."
    ),
    r"measures\.deaths": Message(
        "Leave the deaths blank if the fishery is closed. Otherwise, give them in the same way as the harvest "
        "targets: by size class or for all sizes."
    ),
    r"warm_water\.measure": Message("Give the name of one of this fishery's measures."),
    r"measures\.years_met": Message("This cannot be more than the number of recent seasons to look at."),
    r"measures": Message(
        "This measure would never apply, because an earlier measure has no conditions. Move that measure to the end."
    ),
}


def blame(form: Form, fault: BadSetting, within: Place) -> str | None:
    """Put an error beside its field, in the form for the table at `within`. If it has no field, return its text."""
    key = ".".join(step for step in fault.place if isinstance(step, str))
    text = next((text for pattern, text in FAULTS.items() if re.search(rf"\.{pattern}$", key)), None)
    text = text or Message("This conflicts with the river's other settings. {cause}", cause=fault.complaint)
    if fault.place[: len(within)] == within and (field := form.field_at(fault.place[len(within) :])):
        form.errors[field.name] = text
        return None
    return Message("{name}: {value}", name=setting_name(fault.place), value=text)

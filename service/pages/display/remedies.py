"""A message as a page words it: with the forms' labels for flags and keys, and days for lines."""

import re
from collections.abc import Iterator
from dataclasses import replace

from forecasts.core.messages import Bilingual, Message
from jobs.reading.base.flags import Flag, flags_in, reworded
from jobs.reading.base.options import OPTIONS
from jobs.text.settings import LABELS
from jobs.text.translation import template_in

# A flag is given, and its words on a form are chosen.
VERBS = {"give": "choose", "Give": "Choose", "indiquez": "choisissez", "Indiquez": "Choisissez"}
VERB = re.compile(rf"\b({'|'.join(VERBS)})(?= --)")
# A setting's key, where it is no field of the template and cannot be a plain word.
KEY = re.compile(rf"(?<![{{\w])({'|'.join(key for key in LABELS if '_' in key)})(?![}}\w])")
MEANINGS = {
    "site": Message("the site"),
    "part": Message("parts of one count"),
    "direction": Message("the direction"),
    "large": Message("large salmon"),
    "returns": Message("returns"),
    "week": Message("the week"),
    "julian": Message("the day of the year"),
    "length (cm)": Message("the length in cm"),
    "cumulative effort": Message("effort to date"),
}


def for_a_page(text: Message) -> Message:
    """Only the template is reworded, so users' text is left as it is, and a stored message is worded like a new one."""
    if "page" in text.values:
        chosen = text.values["page"]
        return for_a_page(chosen) if isinstance(chosen, Message) else Message("{terminal}", terminal=chosen)
    values = {name: for_a_page(one) if isinstance(one, Message) else one for name, one in text.values.items()}

    def as_field(words: str) -> str:
        values[name := f"label{len(values)}"] = Message("“{label}”", label=words)
        return f"{{{name}}}"

    def template_for(language: str) -> str:
        template = VERB.sub(lambda verb: VERBS[verb[0]], template_in(text, language))
        template = reworded(template, lambda flag: as_field(label(_filled(flag, text))))
        return KEY.sub(lambda key: as_field(LABELS[key[0]]), template)

    names_nothing = "--" not in text.template and not KEY.search(text.template)
    if names_nothing and all(values[name] is one for name, one in text.values.items()):
        return text
    return Bilingual(template_for("en"), template_for("fr"), **values)


def advised(text: str) -> Iterator[Flag]:
    """The reading options that a message names, with their values."""
    if isinstance(text, Message):
        yield from (_filled(flag, text) for flag in flags_in(text.template))
        for value in text.values.values():
            yield from advised(value)


def _filled(flag: Flag, text: Message) -> Flag:
    return replace(flag, value=flag.value and flag.value.format(**text.values))


def label(flag: Flag) -> str:
    """What the form calls an option, or the button that gives it this value."""
    if flag.key not in OPTIONS:
        return LABELS.get(flag.key, flag.key)
    option, value = OPTIONS[flag.key], flag.value
    if value is None:
        return option.label
    name, _, wanted = value.partition("=")
    if flag.is_pattern:
        return Message("{name}: {value}", name=option.label, value=value)
    if flag.key == "column" and wanted == "ignore":
        return Message("Leave out the column {name}", name=name)
    if flag.key == "column":
        return Message("Read {name} as {meaning}", name=name, meaning=MEANINGS.get(wanted, wanted))
    if flag.key == "where":
        return Message("Only the rows whose {name} is {value}", name=name, value=wanted)
    if flag.key == "sum_of_others":
        return Message("None is a total") if value == "none" else Message("{name} is a total", name=value)
    return Message("{name}: {value}", name=option.label, value=option.choices.get(value, value))

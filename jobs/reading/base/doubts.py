"""Describe, as data, the options that would settle a warning or a refusal.

A message names an option through a field whose value comes from `option`. A terminal shows that value as a flag, Python
shows it as a keyword, and a page shows it as a label. A page also makes a button for each of the message's remedies.
"""

from collections.abc import Iterable
from itertools import islice

from forecasts.core.messages import Message, Remedy
from jobs.reading.base.meanings import MEANINGS
from jobs.reading.base.options import OPTIONS, ReadOptions, as_arguments

MOST_CHOICES = 20  # a judgement


def option(key: str, value: str | None = None, *, among: Iterable[str] | None = None) -> Message:
    """Return a message that names an option of any command, with a remedy for each value offered.

    With `among`, those are the values offered, and `value` is only an example.
    """
    flag, keyword = "--" + key.replace("_", "-"), f"{key}="
    if value in ("true", "false"):
        flag, keyword = flag if value == "true" else f"--no-{flag[2:]}", keyword + value.title()
    elif value is not None:
        plain = key not in OPTIONS or OPTIONS[key].choices or value == "none" or (among == () and " " not in value)
        flag += f"={value}" if key == "not_counted" else f" {value}" if plain else f' "{value}"'
        keyword += f'"{value}"'
    values: list[str | None] = [value] if among is None else [*islice(among, MOST_CHOICES)] or [None]
    on_a_page = Message("“{label}”", label=label(Remedy("option", key, value)))
    on_a_page = Message("a button below") if value is None and values[0] else on_a_page
    remedies = (Remedy("option", key, choice) for choice in values)
    return Message("{terminal}", terminal=flag, python=keyword, page=on_a_page).coded("option", "ordinary", *remedies)


def read_as(address: str, meaning: str) -> Message:
    """Return a message that names the option that gives one column a meaning."""
    return option("column", f"{address}={meaning}")


def in_words(options: ReadOptions) -> str:
    """Return a message that names all the options that are set."""
    words: str = ""
    for key, texts in as_arguments(options.given()).items():
        for text in texts:
            named = option(key, text, among=[])
            words = Message("{first} {second}", first=words, second=named) if words else named
    return words


def label(remedy: Remedy) -> str:
    """Return a form's label for an option, or for the button that gives the option this value."""
    if remedy.name not in OPTIONS:
        return remedy.name
    about, value = OPTIONS[remedy.name], remedy.value
    if value is None:
        return about.label
    if remedy.name == "column":
        name, _, meaning = value.rpartition("=")
        if meaning == "ignore":
            return Message("Leave out the column {name}", name=name)
        return Message("Read {name} as {meaning}", name=name, meaning=MEANINGS.get(meaning, meaning))
    if remedy.name == "count_column":
        return Message("Read {name} as the count", name=value)
    if remedy.name == "where":
        name, _, wanted = value.partition("=")
        return Message("Only the rows whose {name} is {value}", name=name, value=wanted)
    if remedy.name == "sum_of_others":
        return Message("None of them is a total") if value == "none" else Message("{name} is a total", name=value)
    return Message("{name}: {value}", name=about.label, value=about.choices.get(value, value))

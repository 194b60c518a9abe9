"""A message as a page words it: with the forms' labels for options and settings, and days for lines."""

import re

from forecasts.core.messages import Bilingual, Message
from jobs.text.settings import LABELS
from jobs.text.translation import template_in

# A setting's key, where it is no field of the template and cannot be a plain word.
KEY = re.compile(rf"(?<![{{\w])({'|'.join(key for key in LABELS if '_' in key)})(?![}}\w])")


def for_a_page(text: Message) -> Message:
    """Reword a message for a page.

    Only the template changes, so users' text is left alone, and a stored message is worded like a new one.
    """
    if "page" in text.values:
        chosen = text.values["page"]
        return for_a_page(chosen) if isinstance(chosen, Message) else Message("{terminal}", terminal=chosen)
    values = {name: for_a_page(value) if isinstance(value, Message) else value for name, value in text.values.items()}

    def as_label(key: re.Match[str]) -> str:
        values[name := f"label{len(values)}"] = Message("“{label}”", label=LABELS[key[0]])
        return f"{{{name}}}"

    if not KEY.search(text.template) and all(values[name] is value for name, value in text.values.items()):
        return text
    return Bilingual(KEY.sub(as_label, text.template), KEY.sub(as_label, template_in(text, "fr")), **values)

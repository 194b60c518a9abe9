"""Replace the keys of settings in a message with the labels that the forms give them."""

import re
from collections.abc import Callable

from forecasts.core.messages import Bilingual, Message
from jobs.text.settings import LABELS
from jobs.text.translation import template_in

# A setting's key, unless it is a field of the template. A key with no underscore could be a plain word, so it is left.
KEY = re.compile(rf"(?<![{{\w])({'|'.join(key for key in LABELS if '_' in key)})(?![}}\w])")


def with_labels(text: Message, reword: Callable[[Message], Message] | None = None) -> Message:
    """Return the message with each setting named by its label. `reword` handles the messages nested within it.

    Only the template changes, so users' text is left alone, and a stored message is worded like a new one.
    """
    reword = reword or with_labels
    values = {name: reword(value) if isinstance(value, Message) else value for name, value in text.values.items()}

    def as_label(key: re.Match[str]) -> str:
        values[name := f"label{len(values)}"] = Message("“{label}”", label=LABELS[key[0]])
        return f"{{{name}}}"

    if not KEY.search(text.template) and all(values[name] is value for name, value in text.values.items()):
        return text
    labelled = Bilingual(KEY.sub(as_label, text.template), KEY.sub(as_label, template_in(text, "fr")), **values)
    return labelled.coded(text.code, text.gravity, *text.remedies)

"""Reword a message for a page, which names options and settings by their labels, and gives days in place of lines."""

from forecasts.core.messages import Message
from jobs.text.labelled import with_labels


def for_a_page(text: Message) -> Message:
    if "page" in text.values:
        chosen = text.values["page"]
        return for_a_page(chosen) if isinstance(chosen, Message) else Message("{terminal}", terminal=chosen)
    return with_labels(text, for_a_page)

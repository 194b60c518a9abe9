"""Fit an alert to a channel: to its length, such as the 160 characters of an SMS, and to its markup."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass

from forecasts.core.messages import Message
from jobs.text.labelled import with_labels
from jobs.text.translation import translate

SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-ZÀ-Ý])")


@dataclass(frozen=True)
class Letter:
    """An alert as it is sent. `brief` is what to say where `lines` do not fit, the most important first."""

    title: str
    lines: Sequence[str]
    brief: Sequence[str]
    link: str

    def translated(self, language: str) -> "Letter":
        """Return the alert in a recipient's language, with each setting named by its label."""
        lines, brief = (
            [translate(with_labels(line) if isinstance(line, Message) else line, language) for line in texts]
            for texts in (self.lines, self.brief)
        )
        return Letter(" ".join(translate(self.title, language).split()), lines, brief, self.link)


def in_full(letter: Letter, markup: str) -> str:
    """Write the whole body as "text", "html" or "markdown". Only the link is marked up, and users' text is escaped."""
    link = letter.link
    if markup == "html":
        link = f'<a href="{html.escape(link)}">{html.escape(link)}</a>'
    elif markup == "markdown":
        link = f"[{escaped(link, markup)}]({link})"
    between = {"html": "<br>\n", "markdown": "\n\n"}.get(markup, "\n")
    return between.join([*(escaped(line, markup) for line in letter.lines), link])


def escaped(text: str, markup: str) -> str:
    if markup == "html":
        return html.escape(text, quote=False)
    return re.sub(r"([\\`*_\[\]<>#~|&])", r"\\\1", text) if markup == "markdown" else text


def in_short(letter: Letter, limit: int) -> str:
    """Write a short message: the title, as many whole sentences as fit, and the link.

    A figure is never cut in two, and never sent without the sentences before it, which may cast doubt on it.
    """
    link = letter.link.partition("?")[0]
    kept = [f"{letter.title}."]
    if len(f"{kept[0]} {link}") > limit:
        return kept[0] if len(kept[0]) <= limit else f"{kept[0][: limit - 3]}..."
    for sentence in (sentence for line in letter.brief for sentence in SENTENCE_END.split(line)):
        if len(" ".join([*kept, sentence, link])) > limit:
            break
        kept.append(sentence[:1].upper() + sentence[1:])
    return " ".join(" ".join([*kept, link]).split())  # a no-break space would put an SMS in a costlier alphabet

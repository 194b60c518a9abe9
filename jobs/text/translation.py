"""Put messages into English or French, with the Canadian form of dates and numbers.

The catalogue is read from its .po file at run time, so there is nothing to compile. docs/developing.md has the rest.
"""

from datetime import date
from functools import cache
from importlib.resources import files
from numbers import Real
from typing import Any

from babel.dates import format_date
from babel.messages.pofile import read_po

from forecasts.core.evidence import ALL
from forecasts.core.messages import Bilingual, Message, PluralFormatter

LANGUAGES = ("en", "fr")
CATALOGUE = files("jobs.text") / "french.po"

FRENCH_MARKS = str.maketrans({",": "\N{NO-BREAK SPACE}", ".": ",", "%": "\N{NO-BREAK SPACE}%"})
SIZE_CLASSES = {"small": Message("small salmon"), "large": Message("large salmon"), ALL: Message("salmon")}


def translate(text: str, language: str) -> str:
    """Put a `Message` into that language. Any other text is returned unchanged.

    A number is grouped only where its field asks for it, as `{fish:,.0f}` does, so years and ids stay whole.
    """
    if not isinstance(text, Message):
        return text
    return _LocalFormatter(language).vformat(template_in(text, language), (), text.values)


def template_in(text: Message, language: str) -> str:
    if language != "fr":
        return text.template
    return text.french if isinstance(text, Bilingual) else _french().get(text.template, text.template)


def local_date(day: date, language: str, *, year: bool = True) -> str:
    if language == "fr":
        pattern = "d'er' MMMM" if day.day == 1 else "d MMMM"
        return format_date(day, f"{pattern} y" if year else pattern, "fr_CA")
    return format_date(day, "MMMM d, y" if year else "MMMM d", "en_CA")


def size_class_label(name: str) -> str:
    """A plural noun for the fish of a size class. A class of the user's own keeps its name."""
    return SIZE_CLASSES.get(name, name)


class _LocalFormatter(PluralFormatter):
    def __init__(self, language: str) -> None:
        self.language = language

    def is_singular(self, number: float) -> bool:
        return abs(round(number)) < 2 if self.language == "fr" else super().is_singular(number)

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" in format_spec:
            return super().format_field(value, format_spec)
        if isinstance(value, date):
            return local_date(value, self.language)
        if isinstance(value, str):
            return format(translate(value, self.language), format_spec)
        text = format(value, format_spec)
        return text.translate(FRENCH_MARKS) if isinstance(value, Real) and self.language == "fr" else text


@cache
def _french() -> dict[str, str]:
    with CATALOGUE.open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}

"""Text for users that can be translated later, and the errors that carry it."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from string import Formatter
from typing import Any, Literal, Self

# A grave warning may make the answer wrong. A minor one only says how the data were used.
Gravity = Literal["grave", "ordinary", "minor"]


@dataclass(frozen=True)
class Remedy:
    """One way to settle a warning or a refusal: an option to give, with its value, or a page to open."""

    kind: Literal["option", "page"]
    name: str
    value: str | None = None


class PluralFormatter(Formatter):
    """As `str.format`, but a field such as `{n:day|days}` gives the word that agrees with its number."""

    def is_singular(self, number: float) -> bool:
        return abs(round(number)) == 1

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" in format_spec:
            singular, plural = format_spec.split("|")
            return singular if self.is_singular(value) else plural
        return format(value, format_spec)


class Message(str):
    """An English sentence that remembers its template and values, so a page or an alert can translate it.

    The template is a literal with `{name}` fields, which is how the catalogue finds it. Values are text, numbers,
    dates or other messages; users' text goes in as a value, never into the template. A word that follows a
    number is written in both its forms: "{n:,} {n:day|days}".
    """

    template: str
    values: Mapping[str, Any]
    code: str = ""
    gravity: Gravity = "ordinary"
    remedies: tuple[Remedy, ...] = ()

    def __new__(cls, template: str, /, **values: Any) -> Self:
        text = PluralFormatter().vformat(template, (), values) if "|" in template else template.format(**values)
        message = super().__new__(cls, text)
        message.template, message.values = template, values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str, ...], dict[str, Any]]:
        return (self.template,), dict(self.values)

    def with_values(self, **values: Any) -> "Message":
        """The same message, with some of its values replaced."""
        arguments, current = self.__getnewargs_ex__()
        return type(self)(*arguments, **current | values).coded(self.code, self.gravity, *self.remedies)

    def coded(self, code: str, gravity: Gravity = "ordinary", *remedies: Remedy) -> Self:
        """The same sentence as a warning or a refusal. Programs go by its code, so its words are free to change."""
        message = copy(self)
        message.code, message.gravity, message.remedies = code, gravity, remedies
        return message


class Bilingual(Message):
    """A message that carries its own French, so that a model's file needs no entry in the catalogue."""

    french: str

    def __new__(cls, template: str, french: str, /, **values: Any) -> Self:
        message = super().__new__(cls, template, **values)
        message.french = french
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str, ...], dict[str, Any]]:
        return (self.template, self.french), dict(self.values)


def either(*, terminal: str, page: str) -> Message:
    """A message with one wording for terminals and another for pages, which name no file lines or setting keys."""
    return Message("{terminal}", terminal=terminal, page=page)


def remedies_in(text: str) -> list[Remedy]:
    """A message's remedies, together with the remedies of the messages inside it."""
    if not isinstance(text, Message):
        return []
    return [*text.remedies, *(remedy for value in text.values.values() for remedy in remedies_in(value))]


class RuncastError(Exception):
    """A failure that the user can fix. Its one argument names the cause and the remedy."""

    @property
    def message(self) -> str:
        return self.args[0]


class InputError(RuncastError, ValueError):
    """A file, setting or argument is wrong."""


class NotEnoughData(RuncastError):
    """The input is sound but cannot support an answer. The message says what is needed."""

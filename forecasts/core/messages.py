"""Text for users that can be translated later, and the errors that carry it."""

from collections.abc import Mapping
from typing import Any, Self


class Message(str):
    """An English sentence that remembers its template and values, so a page or an alert can translate it.

    The template is a literal with `{name}` fields, which is how the catalogue finds it. Values are text, numbers,
    dates or other messages; users' text goes in as a value, never into the template.
    """

    template: str
    values: Mapping[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        message = super().__new__(cls, template.format(**values))
        message.template, message.values = template, values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str, ...], dict[str, Any]]:
        return (self.template,), dict(self.values)


class Bilingual(Message):
    """A message that carries its own French, so that a model's file needs no entry in the catalogue."""

    french: str

    def __new__(cls, template: str, french: str, /, **values: Any) -> Self:
        message = super().__new__(cls, template, **values)
        message.french = french
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str, ...], dict[str, Any]]:
        return (self.template, self.french), dict(self.values)


class RuncastError(Exception):
    """A failure that the user can mend. Its one argument names the cause and the remedy."""

    @property
    def message(self) -> str:
        return self.args[0]


class InputError(RuncastError, ValueError):
    """A file, setting or argument is wrong."""


class NotEnoughData(RuncastError):
    """The input is sound but cannot support an answer. The message says what is needed."""

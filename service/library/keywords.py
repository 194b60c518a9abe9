"""Reword messages for Python users, with keywords in place of flags."""

from collections.abc import Iterator
from contextlib import contextmanager

from forecasts.core.messages import Message, RuncastError


def with_keywords(text: str) -> str:
    if not isinstance(text, Message):
        return text
    if "python" in text.values:
        return str(text.values["python"])
    values = {
        name: with_keywords(value) if isinstance(value, Message) else value for name, value in text.values.items()
    }
    return text.with_values(**values)


@contextmanager
def keywords_in_errors() -> Iterator[None]:
    try:
        yield
    except RuncastError as error:
        error.args = (with_keywords(error.message),)
        raise

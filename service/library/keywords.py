"""Messages as Python words them: with keywords in the place of flags."""

from collections.abc import Iterator
from contextlib import contextmanager

from forecasts.core.messages import RuncastError
from jobs.reading.base.flags import Flag, reworded


def with_keywords(text: str) -> str:
    return reworded(text, _keyword)


def _keyword(flag: Flag) -> str:
    if flag.value is None:
        return f"{flag.key}="
    return f"{flag.key}={flag.value.title()}" if flag.value in ("true", "false") else f'{flag.key}="{flag.value}"'


@contextmanager
def keywords_in_errors() -> Iterator[None]:
    try:
        yield
    except RuncastError as error:
        error.args = (with_keywords(error.message),)
        raise

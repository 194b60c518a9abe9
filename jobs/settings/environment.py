"""Fill `${VARIABLE}` in a URL when it is used, so that a secret is never held in the settings or the store."""

import os
import re
from urllib.parse import quote

from forecasts.core.messages import InputError, Message

VARIABLE = re.compile(r"\$\{(\w+)\}")
CREDENTIALS = re.compile(r"[\w+.-]+://([^/?#]*)@")  # user:password, before the host
ALREADY_ESCAPED = re.compile(r"([\w.~!$'()*,;=-]|%[0-9A-Fa-f]{2})*", re.ASCII)


def expand(url: str) -> str:
    """Return the URL with each `${VARIABLE}` replaced by its value in the environment.

    A variable that stands for a user name, a password or a query value may hold any character, so it is escaped. Any
    other variable may hold several parts of the URL, or all of it, so it is inserted unchanged.
    """
    credentials = CREDENTIALS.match(url)

    def filled(variable: re.Match[str]) -> str:
        name = variable[1]
        if name not in os.environ:
            raise InputError(
                Message("The environment variable {name} is not set. Set it, then restart runcast.", name=name)
            )
        value = os.environ[name]
        if credentials and variable[0] == credentials[1]:  # it may be both the user and the password
            return ":".join(map(_escaped, value.split(":", 1)))
        in_credentials = credentials and variable.end() <= credentials.end()
        in_argument = re.search(r"[?&][^?&=]*=[^&]*$", url[: variable.start()])
        return _escaped(value) if in_credentials or in_argument else value

    return VARIABLE.sub(filled, url)


def _escaped(value: str) -> str:
    return value if ALREADY_ESCAPED.fullmatch(value) else quote(os.fsencode(value), safe="")

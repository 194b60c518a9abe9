"""Fill `${VARIABLE}` in a URL when it is used, so that a secret is never held in the settings or the store."""

import os
import re

from forecasts.core.messages import InputError, Message


def expand(text: str) -> str:
    def value(match: re.Match[str]) -> str:
        if match[1] not in os.environ:
            raise InputError(Message("The environment variable {name} is not set. Set it and restart.", name=match[1]))
        return os.environ[match[1]]

    return re.sub(r"\$\{(\w+)\}", value, text)

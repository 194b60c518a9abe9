"""Find the host and the secrets in a URL."""

import os
import re
from functools import lru_cache
from ipaddress import ip_address
from urllib.parse import parse_qsl, unquote, urlsplit

from jobs.settings.environment import VARIABLE, expand

SECRET_NAMES = re.compile("auth|key|pass|pwd|secret|sig|token", re.IGNORECASE)


@lru_cache(256)
def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False


@lru_cache(256)
def hostname(address: str) -> str:
    """Return the host name in a URL or a Host header, or "" if it is malformed."""
    try:
        return urlsplit(address if "//" in address else f"//{address}").hostname or ""
    except ValueError:
        return ""


def secrets_in(written: str) -> set[str]:
    """Return the secrets in a URL from the settings.

    They are its password, its query values with names like "key", and any variables in its path or query.
    """
    url = expand(written)
    passwords = re.findall(r"^\w+://[^/?#:]*:([^/?#]*)@", url)
    keys = [value for name, value in parse_qsl(url.partition("?")[2]) if SECRET_NAMES.search(name)]
    after_host = re.sub(r"^(\w+://)?[^/?]*", "", written)
    return {*map(unquote, passwords), *keys, *(os.environ[name] for name in VARIABLE.findall(after_host))} - {""}

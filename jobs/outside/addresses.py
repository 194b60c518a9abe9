"""What an address gives away, and to whom."""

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
    """Of a URL or a Host header. Empty if it is malformed."""
    try:
        return urlsplit(address if "//" in address else f"//{address}").hostname or ""
    except ValueError:
        return ""


def secrets_in(written: str) -> set[str]:
    """Of a URL in the settings: its password, its arguments that are named like keys, and the variables in its path
    and arguments.
    """
    url = expand(written)
    passwords = re.findall(r"^\w+://[^/?#:]*:([^/?#]*)@", url)
    keys = [value for name, value in parse_qsl(url.partition("?")[2]) if SECRET_NAMES.search(name)]
    after_host = re.sub(r"^(\w+://)?[^/?]*", "", written)
    return {*map(unquote, passwords), *keys, *(os.environ[name] for name in VARIABLE.findall(after_host))} - {""}

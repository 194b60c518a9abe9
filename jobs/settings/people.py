"""`people`: recipients who are given by their e-mail address, and are reached through the `mail` channel."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import AfterValidator

from forecasts.core.keys import REQUIRED, MustBe, TomlTable, key

Language = Literal["en", "fr"]
# Narrower than the standard. Apprise would read o'neil@example.org as neil@example.org, and a comma as two addresses.
EMAIL_ADDRESS = re.compile(r"[a-z0-9][\w-]*([.+][\w-]+)*@([a-z0-9]+(-+[a-z0-9]+)*\.)+[a-z]{2,}", re.ASCII | re.I)
LONGEST_ADDRESS = 254  # RFC 5321


def is_email_address(text: str) -> bool:
    return len(text) <= LONGEST_ADDRESS and EMAIL_ADDRESS.fullmatch(text) is not None


def _email_address(text: str) -> str:
    if not is_email_address(text):
        raise MustBe("one address such as name@example.org, with no accent or apostrophe")
    return text


@dataclass(frozen=True)
class Person(TomlTable):
    email: Annotated[str, AfterValidator(_email_address)] = key(REQUIRED, "Their e-mail address.")
    language: Language = key(None, "The language of their alerts.", unset="that of their list")
